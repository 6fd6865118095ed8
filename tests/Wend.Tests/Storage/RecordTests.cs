namespace Wend.Tests.Storage;

public sealed class RecordTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.jsonl", "{\"id\": 1, \"name\": \"x\"}\r\n\r\n{\"id\": \"b c\", \"name\": \"é\"}")]
    [InlineData("a.json", "[{\"id\": 1, \"name\": \"x\"}, {\"id\": \"b c\", \"name\": \"é\"}]")]
    [InlineData("a.csv", "\uFEFFid;name\n1;x\n\"b c\";é\n")]
    [InlineData("a.yaml", "id: 1\nname: x\n---\n---\nid: b c\nname: é\n")]
    public async Task Each_record_is_a_source_named_by_its_key(string file, string text)
    {
        Assert.Equal("version 1: 2 loaded, 0 unchanged", (await LoadAsync(file, text)).Succeeded().Output.Trim());

        var names = await RunAsync("query", "name", "--output", "jsonl");
        Assert.Equal(
            [($"{file}/1#/name", "x"), ($"{file}/b c#/name", "é")],
            names.Rows.Select(row => (row.Text("node"), row.Text("value"))));
    }

    [Fact]
    public async Task Loading_again_writes_only_what_differs()
    {
        static string Lines(IEnumerable<int> ids, int changed = -1) =>
            string.Concat(ids.Select(id => $$"""{"id": {{id}}, "tags": [], "n": {{(id == changed ? 1 : 0)}}}""" + "\n"));
        _folder.Write("a.jsonl", Lines(Enumerable.Range(0, 100)));
        (await RunAsync("load", _folder["a.jsonl"], "--base", "")).Succeeded();
        _folder.Write("a.jsonl.json", "{}");
        (await RunAsync("load", _folder["a.jsonl.json"], "--base", "")).Succeeded();

        var split = await LoadAsync("a.jsonl", Lines(Enumerable.Range(0, 100)));
        var edited = await LoadAsync("a.jsonl", Lines([500, .. Enumerable.Range(0, 98).Reverse()], changed: 7));

        Assert.Equal("version 3: 100 loaded, 0 unchanged, 1 deleted", split.Output.Trim());
        Assert.Equal("version 4: 2 loaded, 97 unchanged, 2 deleted", edited.Output.Trim());
        Assert.Equal("""{"id":7,"tags":[],"n":1}""", (await RunAsync("get", "a.jsonl/7")).Output.Trim());
    }

    [Fact]
    public async Task A_long_file_is_split_in_batches_that_lose_no_record()
    {
        var lines = Enumerable.Range(0, 3000)
            .Select(id => $$"""{"id": -1, "id": {{id}}, "cells": [{{string.Join(',', Enumerable.Repeat(id, 100))}}]}""");
        _folder.Write("a.jsonl", string.Join('\n', lines));

        var sum = await WendRun.OfAsync(
            "query", "select s: sum(D.cells), n: count(*) from () D", _folder["a.jsonl"], "--key", "id", "--output", "jsonl");

        Assert.Equal($$"""{"s":{{100 * 2999 * 1500}},"n":3000}""", sum.Succeeded().Output.Trim());
    }

    [Fact]
    public async Task A_key_may_lie_deeper_and_records_link_to_each_other_by_it()
    {
        const string Text = "metadata: {name: web}\nneeds: db\n---\nmetadata: {name: db}\n";
        (await LoadAsync("all.yaml", Text, "metadata.name", "--link", "needs")).Succeeded();

        Assert.Equal(["all.yaml/db"], (await RunAsync("query", "needs=>", "--output", "jsonl")).Nodes);
        var reloaded = await LoadAsync("all.yaml", "metadata: {name: db}\n", "metadata.name", "--link", "needs");
        Assert.Contains("1 deleted", reloaded.Output);
    }

    [Theory]
    [InlineData("{\"id\": 1}\n{\"name\": 2}", "a.jsonl:2: this record has no single text or number under 'id'")]
    [InlineData(
        "{\"id\": 1}\n{\"ID\": 2}",
        "a.jsonl:2: this record has no single text or number under 'id', which --key names; did you mean 'ID'?")]
    [InlineData("{\"id\": 1}\n{\"id\": [2]}", "a.jsonl:2: this record has no single text or number under 'id'")]
    [InlineData("{\"id\": 1}\n{\"id\": \"1\"}", "a.jsonl:2: this record has the key '1', as the one on line 1 has")]
    [InlineData("{\"id\": 1}\n{\"id\": \"../x\"}", "a.jsonl:2: this record has the key '../x', which cannot be part of a name")]
    public async Task A_record_without_a_key_of_its_own_is_refused_or_skipped(string text, string message)
    {
        var refused = await LoadAsync("a.jsonl", text);
        var skipped = await LoadAsync("a.jsonl", text, "id", "--skip-invalid");

        Assert.Equal(2, refused.Status);
        Assert.Contains(message, refused.Errors);
        Assert.Contains($"skipped {message}", skipped.Errors);
        Assert.Equal("version 1: 1 loaded, 0 unchanged", skipped.Output.Trim());
    }

    [Fact]
    public async Task A_file_with_no_length_and_no_records_is_loaded_whole() =>
        Assert.Equal("version 1: 1 loaded, 0 unchanged", (await LoadAsync("a.yaml", "")).Succeeded().Output.Trim());

    [Fact]
    public async Task A_file_that_is_broken_or_empty_deletes_no_record()
    {
        await LoadAsync("d/a.jsonl", string.Concat(Enumerable.Range(0, 20).Select(id => $"{{\"id\": {id}}}\n")));

        _folder.Write("d/a.jsonl", "{\"id\": 1}\n{\"id");
        (await RunAsync("load", _folder["d"], "--base", "", "--key", "id", "--sync", "--skip-invalid")).Succeeded();
        var emptied = await LoadAsync("d/a.jsonl", "");

        Assert.Contains("there is no record in a.jsonl, so --key would delete 20 sources", emptied.Errors);
        Assert.Equal(20, (await RunAsync("ls", "--output", "jsonl")).Rows.Length);
    }

    [Theory]
    [InlineData("""{"a":[],"b":{"c":[],"d":[[]],"e":[]},"f":[],"g":1,"h":[]}""", null)]
    [InlineData("""{"a":[],"b":[{"c":[]}],"a":1,"d":2,"d":[],"e":[]}""", """{"b":[{"c":[]}],"a":1,"d":[],"e":[]}""")]
    public async Task A_copy_keeps_empty_arrays_where_they_were(string json, string? expected)
    {
        var copy =
            await WendRun.OfAsync("query", "select r: copy(D) from () D", _folder.Write("a.json", json), "--output", "jsonl");

        Assert.Equal(expected ?? json, copy.Rows.Single().GetProperty("r").GetRawText());
    }

    private Task<WendRun> RunAsync(params string[] arguments) => WendRun.OfAsync([.. arguments, "--db", _folder["db"]]);

    private Task<WendRun> LoadAsync(string file, string text, string key = "id", params string[] options) =>
        RunAsync(["load", _folder.Write(file, text), "--base", "", "--key", key, .. options]);
}
