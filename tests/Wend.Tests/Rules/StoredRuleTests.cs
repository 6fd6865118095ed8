using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Rules;

public class StoredRuleTests
{
    private const string Needs = "needs(P, Q) :- doc(P), P {uses = N}, doc(Q), Q {name = N}.";

    private static readonly (string, string)[] Manifests =
        [("a.json", """{"name": "a", "uses": "b"}"""), ("b.json", """{"name": "b", "uses": "c"}"""),
            ("c.json", """{"name": "c"}""")];

    private static CancellationToken Cancellation => Repository.Cancellation;

    [Fact]
    public async Task A_view_of_a_derived_label_follows_both_the_data_and_the_rules()
    {
        await using var server = await TestServer.StartAsync();
        var client = server.Client;
        await client.PutAllAsync(Manifests);
        var version = await client.CreateViewAsync("all", new Query("needs+") { From = ["a.json"] }, Cancellation);
        await using var events = client.WatchAsync("all", version, Cancellation).Where(news => news.Kind == ViewEventKind.Change)
            .GetAsyncEnumerator(Cancellation);
        async Task<string> ChangeAfterAsync(Task<long> write)
        {
            var written = await write;
            Assert.True(await events.MoveNextAsync());
            Assert.Equal(written, events.Current.Version);
            return string.Join(' ', events.Current.Added.Select(row => "+" + row.Node)
                .Concat(events.Current.Removed.Select(row => "-" + row.Node)).Order(StringComparer.Ordinal));
        }

        Assert.Equal("+b.json +c.json", await ChangeAfterAsync(client.PutAsync("own.rules", Needs, Cancellation)));
        Assert.Equal("-c.json", await ChangeAfterAsync(client.PutAsync("c.json", """{"name": "d"}""", Cancellation)));
        Assert.Equal("+e.json", await ChangeAfterAsync(client.PutAsync("e.json", """{"name": "c"}""", Cancellation)));
        Assert.Equal("-b.json -e.json", await ChangeAfterAsync(client.DeleteAsync("own.rules", Cancellation)));
    }

    [Fact]
    public async Task Programs_outlast_a_restart_a_sync_and_a_backup()
    {
        using var folder = new Scratch();
        foreach (var (name, text) in Manifests) folder.Write("data/" + name, text);
        folder.Write("data/own.rules", "no program");
        string[] load = ["load", folder["data"], "--base", "", "--sync", "--db", folder["db"]];

        (await WendRun.OfAsync(load)).Succeeded();
        var added = await WendRun.OfAsync("rules", "add", "own", folder.Write("needs.txt", Needs), "--db", folder["db"]);
        (await WendRun.OfAsync("rules", "add", "other", folder["needs.txt"], "--db", folder["db"])).Succeeded();
        (await WendRun.OfAsync(load)).Succeeded();
        (await WendRun.OfAsync("backup", folder["backup"], "--db", folder["db"])).Succeeded();
        (await WendRun.OfAsync("restore", folder["backup"], "--db", folder["copy"])).Succeeded();
        (await WendRun.OfAsync("rules", "drop", "other", "--db", folder["copy"])).Succeeded();

        Assert.Equal("version 2: derives needs\n", added.Output);
        Assert.Equal(
            ["own.rules"], (await WendRun.OfAsync("rules", "ls", "--db", folder["copy"])).Rows.Select(row => row.Text("name")));
        Assert.Equal(Needs, (await WendRun.OfAsync("get", "own.rules", "--db", folder["copy"])).Output);
        var asked = await WendRun.OfAsync("query", "^needs+", "--from", "c.json", "--witness", "--db", folder["copy"]);
        Assert.Equal(["a.json", "b.json"], asked.Nodes);
        Assert.Empty(asked.Errors);
    }

    [Fact]
    public async Task A_bad_program_is_not_stored_and_an_endless_view_stops_alone()
    {
        await using var server = await TestServer.StartAsync(
            database: new DatabaseSettings { Limits = Graph.Limits.Default.With(Graph.Limit.Computed, 1000) });
        var client = server.Client;
        var refusal = await Assert.ThrowsAsync<WendException>(() =>
            client.PutAsync("bad.rules", "\np(X, Y) :- doc(X).", Cancellation));
        await client.CreateViewAsync("endless", new Query("n(0) :- doc(_). n(X + 1) :- n(X). ?- n(X)."), Cancellation);
        await client.CreateViewAsync("names", new Query("?- _ {name} N."), Cancellation);

        await client.PutAllAsync(Manifests);

        Assert.StartsWith("bad.rules:2:6: the rule is unsafe", refusal.Message);
        await DatabaseShorthand.EventuallyAsync(async () =>
            await client.ListViewsAsync(Cancellation).ToArrayAsync(Cancellation) is
                [{ Failure: { } failure }, { Failure: null, Rows: 3 }]
                    && failure.Contains("may never end", StringComparison.Ordinal));
    }
}
