using System.Text;
using Wend.Client;

namespace Wend.Tests.Http;

/// <summary>What the public interface promises, checked on the embedded database and through a server.</summary>
public abstract class DatabaseContractTests : IAsyncLifetime
{
    private TestServer _server = null!;

    private static CancellationToken Cancellation => Repository.Cancellation;

    private IWendDatabase Db => this is Remote ? _server.Client : _server.Database;

    public async ValueTask InitializeAsync() => _server = await TestServer.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await _server.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Each_write_makes_a_version_that_the_next_read_sees()
    {
        Assert.Equal(1, await Db.PutAsync("a/../b é?#%2F.json", """{"$ref": "/t.xml#x"}""", Cancellation));
        Assert.Empty(await Db.AskAsync("$ref->"));
        Assert.Equal(2, await Db.PutAsync("t.xml", "<?xml version='1.0' encoding='ISO-8859-1'?><t id='x'>é</t>", Cancellation));

        var result = Db.Query(new Query("$ref->") { Pairs = true });
        var row = Assert.Single(await result.ToListAsync(Cancellation));

        Assert.Equal(("a/../b é?#%2F.json", "t.xml#/t[1]", "é"), (row.From, row.Node, row.Value));
        Assert.Equal((2, 1), (result.Summary.Version, result.Summary.Count));
        Assert.Equal("""{"$ref": "/t.xml#x"}""", await Db.TextOfAsync(row.From!));
        Assert.Equal(3, await Db.DeleteAsync("t.xml", Cancellation));
        Assert.Equal([new SourceInfo(row.From!, "json", 20, 1)], await Db.ListAsync("", Cancellation).ToListAsync(Cancellation));
    }

    [Fact]
    public async Task A_bad_source_fails_its_whole_batch()
    {
        await RefusedAsync(WendError.BadInput, "bad.json:1:2", () => Db.PutAllAsync(("good.json", "1"), ("bad.json", "[")));
        await RefusedAsync(WendError.BadInput, "occurs twice", () => Db.PutAllAsync(("a.json", "1"), ("a.json", "2")));
        await RefusedAsync(WendError.NotFound, "no source named 'x'", () => Db.DeleteAsync("x", Cancellation));
        await RefusedAsync(WendError.NotFound, "no source named 'x'", () => Db.TextOfAsync("x"));
        await RefusedAsync(WendError.BadInput, "query:1:3", () => Db.AskAsync("a..b"));
        Assert.Equal(0, (await Db.DescribeAsync(Cancellation)).Version);
    }

    [Fact]
    public async Task A_slow_reader_keeps_its_version_while_writes_go_on()
    {
        await Db.PutAllAsync(
            Enumerable.Range(0, 8)
                .Select(number => ($"{number}.json", $"[{string.Join(',', Enumerable.Repeat("\"old\"", 20_000))}]")));
        var count = 0;
        await foreach (var row in Db.Query(new Query("item") { Strategy = QueryStrategy.Frontier }))
        {
            if (count++ == 0) await Db.PutAllAsync(Enumerable.Range(0, 8).Select(number => ($"{number}.json", "[\"new\"]")));
            Assert.EndsWith("\"old\"}", row.ToString());
        }
        Assert.Equal(160_000, count);
    }

    [Fact]
    public async Task Conditions_and_keys_make_retries_safe()
    {
        Task<WriteResult> Put(string text, WriteConditions conditions) =>
            Db.WriteAsync(new WriteBatch { Put = [SourcePut.OfText("a.json", text)] }, conditions, Cancellation);
        await Db.PutAsync("a.json", "1", Cancellation);
        await Db.PutAsync("other.json", "1", Cancellation);

        var once = new WriteConditions { IfUnchangedSince = 1, IdempotencyKey = "clé 1" };
        Assert.Equal(3, (await Put("2", once)).Version);
        Assert.Equal(3, (await Put("2", once)).Version);
        await RefusedAsync(WendError.Conflict, "different write", () => Put("3", once));
        await RefusedAsync(WendError.Conflict, "is not as it was", () => Put("3", new() { IfUnchangedSince = 2 }));
        await RefusedAsync(WendError.Conflict, "not at version 2", () => Put("3", new() { IfVersion = 2 }));
        Assert.Equal(4, (await Put("3", new() { IfVersion = 3 })).Version);
    }

    [Fact]
    public async Task Concurrent_json_patches_all_take_effect()
    {
        await Db.PutAsync("a.json", """{"n": 1.50, /* gone */ "list": []}""", Cancellation);

        await Task.WhenAll(Enumerable.Range(0, 8).Select(item =>
            Db.PatchAsync("a.json", $$"""[{"op": "add", "path": "/list/-", "value": {{item}}}]""", null, Cancellation)));

        Assert.Equal(["0", "1", "2", "3", "4", "5", "6", "7"], (await Db.AskAsync("list")).Order());
        Assert.StartsWith("""{"n":1.50,"list":[""", await Db.TextOfAsync("a.json"));
        await RefusedAsync(WendError.Conflict, "operation 2", () => Db.PatchAsync(
            "a.json", """[{"op": "remove", "path": "/list"}, {"op": "test", "path": "/n", "value": 2}]""", null, Cancellation));
        foreach (var malformed in (string[])["""{"add": []}""", "null", "[null]"])
        {
            await RefusedAsync(WendError.BadInput, "JSON Patch", () => Db.PatchAsync("a.json", malformed, null, Cancellation));
        }
        Assert.Equal(8, (await Db.AskAsync("list")).Length);
    }

    [Fact]
    public async Task A_graph_patch_changes_only_what_its_source_holds()
    {
        await Db.PutAllAsync(
            ("a.ttl", "@prefix x: <http://x/> . x:s x:p x:o, 'one'@EN, [] ."),
            ("b.nt", "<http://x/s> <http://x/p> <http://x/o> ."));

        await Db.PatchAsync("a.ttl", """
            {"remove": [["http://x/s", "http://x/p", "<http://x/o>"], ["http://x/s", "http://x/p", "\"one\"@EN"]],
             "add": [["_:b", "http://x/q", "\"a\\nb\""]]}
            """, null, Cancellation);

        Assert.Equal(["_:-1@a.ttl", "http://x/o"], (await Db.AskAsync("p")).Order(StringComparer.Ordinal));
        var text = await Db.TextOfAsync("a.ttl");
        Assert.Equal(
            ["", "<http://x/s> x:p _:anonymous-1 .", "@prefix x: <http://x/> .", "_:b <http://x/q> \"a\\nb\" ."],
            text.Split('\n').Order(StringComparer.Ordinal));
        await Db.PutAsync("copy.ttl", text, Cancellation);
        Assert.Equal(["a\nb"], await Db.AskAsync("q"));
    }

    [Fact]
    public async Task A_source_can_use_only_the_dtds_sent_with_it()
    {
        using var files = new Scratch();
        var onDisk = files.Write("a.dtd", "<!ENTITY e 'secret'>");
        var batch = new WriteBatch
        {
            Put = [SourcePut.OfText("d/a.xml", "<!DOCTYPE a SYSTEM '../a.dtd'><a>&e;</a>")],
            Read = new ReadSettings
            {
                Dtds = new Dictionary<string, byte[]> { ["a.dtd"] = Encoding.UTF8.GetBytes("<!ENTITY e 'sent'>") },
            },
        };

        await Db.WriteAsync(batch, null, Cancellation);

        Assert.Equal(["sent"], await Db.AskAsync("a"));
        await RefusedAsync(WendError.BadInput, "undeclared entity", () =>
            Db.PutAsync(files["b.xml"], $"<!DOCTYPE a SYSTEM '{onDisk}'><a>&e;</a>", Cancellation));
    }

    [Fact]
    public async Task Restore_needs_an_empty_database_or_leave_and_a_whole_backup()
    {
        await Db.PutAllAsync(("a.json", "1"), ("g.edges", "x,\"y,z\""));
        var bytes = await Db.BackupBytesAsync();
        await Db.PutAllAsync(("a.json", "2"), ("b.json", "3"));

        await RefusedAsync(WendError.Conflict, "not empty", () => Db.RestoreAsync(new MemoryStream(bytes), false, Cancellation));
        await RefusedAsync(
            WendError.BadInput, "cut short", () => Db.RestoreAsync(new MemoryStream(bytes[..^6]), true, Cancellation));
        await RefusedAsync(
            WendError.BadInput, "not a Wend backup", () => Db.RestoreAsync(new MemoryStream([1, 2]), true, Cancellation));
        await Db.RestoreAsync(new MemoryStream(bytes), true, Cancellation);

        Assert.Equal(["1", "x", "y,z"], (await Db.AskAsync("()")).Order());
        Assert.Equal("source,label,target\nx,edge,\"y,z\"\n", await Db.TextOfAsync("g.edges"));
    }

    [Fact]
    public async Task Of_writers_that_each_want_a_name_to_be_free_one_wins()
    {
        var free = new WriteConditions { IfAbsent = true };
        Task Put(int number) =>
            Db.WriteAsync(new WriteBatch { Put = [SourcePut.OfText("a.json", $"{number}")] }, free, Cancellation);
        Task Create(int number) => Db.CreateViewIfAsync("v", new Query($"label{number}"), free, Cancellation);

        foreach (var write in (Func<int, Task>[])[Put, Create])
        {
            var failures = await Task.WhenAll(
                Enumerable.Range(0, 8).Select(number => Record.ExceptionAsync(() => write(number)).AsTask()));

            Assert.Single(failures, failure => failure is null);
            Assert.All(failures.OfType<Exception>(), failure => Assert.EndsWith("exists already", failure.Message));
        }
        await RefusedAsync(WendError.Conflict, "exists already", () => Db.PatchAsync("a.json", "[]", free, Cancellation));
    }

    [Fact]
    public async Task A_view_is_redefined_or_dropped_only_if_its_conditions_hold()
    {
        Task<long> Create(string query, WriteConditions conditions) =>
            Db.CreateViewIfAsync("v", new Query(query), conditions, Cancellation);
        Task<long> Drop(WriteConditions conditions) => Db.DropViewIfAsync("v", conditions, Cancellation);

        await RefusedAsync(WendError.Conflict, "is absent", () => Create("a", new() { IfUnchangedSince = 0 }));
        var first = await Create("a", new() { IfVersion = 0 });
        await Db.PutAsync("a.json", "1", Cancellation);
        var second = await Create("b", new() { IfUnchangedSince = first });

        await RefusedAsync(WendError.Conflict, "not as it was", () => Create("c", new() { IfUnchangedSince = first }));
        await RefusedAsync(WendError.Conflict, "not as it was", () => Create("c", new() { IfUnchangedSince = second + 1 }));
        await RefusedAsync(WendError.Conflict, "not at version", () => Create("c", new() { IfVersion = first }));
        await RefusedAsync(WendError.Conflict, "not as it was", () => Drop(new() { IfUnchangedSince = first }));
        Assert.Equal(["v: b"], await ViewsAsync());
        await Drop(new() { IfUnchangedSince = second });
        Assert.Empty(await ViewsAsync());
    }

    [Fact]
    public async Task A_repeated_write_to_a_view_takes_effect_once()
    {
        Task<long> Create(string query) =>
            Db.CreateViewIfAsync("v", new Query(query), new() { IdempotencyKey = "create", IfAbsent = true }, Cancellation);
        Task<long> Drop() => Db.DropViewIfAsync("v", new() { IdempotencyKey = "drop" }, Cancellation);

        var created = Assert.Single((await Task.WhenAll(Create("a"), Create("a"), Create("a"))).Distinct());
        await RefusedAsync(WendError.Conflict, "different write", () => Create("b"));
        var dropped = await Drop();
        Assert.Equal(created, await Create("a"));
        Assert.Empty(await ViewsAsync());

        await Db.CreateViewAsync("v", new Query("later"), Cancellation);
        Assert.Equal((created, dropped), (await Create("a"), await Drop()));
        Assert.Equal(["v: later"], await ViewsAsync());
    }

    [Fact]
    public async Task A_repeated_restore_takes_effect_once_and_leaves_later_writes_alone()
    {
        await Db.PutAsync("a.json", "1", Cancellation);
        await Db.CreateViewAsync("dropped", new Query("a"), Cancellation);
        await Db.CreateViewAsync("redefined", new Query("a"), Cancellation);
        var backup = await Db.BackupBytesAsync();
        var version = await Db.CreateViewAsync("earlier", new Query("a"), Cancellation);
        Task<WriteResult> Restore(byte[] bytes, WriteConditions conditions) =>
            Db.RestoreIfAsync(new MemoryStream(bytes), replace: true, conditions, Cancellation);
        var once = new WriteConditions { IdempotencyKey = "once", IfVersion = version };

        var restored = await Restore(backup, once);
        Assert.Equal(["dropped: a", "redefined: a"], await ViewsAsync());
        await Db.PutAsync("b.json", "2", Cancellation);
        await Db.DropViewAsync("dropped", Cancellation);
        await Db.CreateViewAsync("redefined", new Query("b"), Cancellation);
        var last = await Db.CreateViewAsync("later", new Query("c"), Cancellation);

        Assert.Equal(restored.Version, (await Restore(backup, once)).Version);
        await RefusedAsync(WendError.Conflict, "different write", async () => await Restore(await Db.BackupBytesAsync(), once));
        await RefusedAsync(WendError.Conflict, "not at version", () => Restore(backup, new() { IfVersion = version }));
        await RefusedAsync(WendError.BadInput, "names no source", () => Restore(backup, new() { IfAbsent = true }));
        Assert.Equal(["1", "2"], await Db.AskAsync("()"));
        Assert.Equal(["later: c", "redefined: b"], await ViewsAsync());
        Assert.Equal(last, (await Db.DescribeAsync(Cancellation)).Version);
    }

    private async Task<string[]> ViewsAsync() =>
        await Db.ListViewsAsync(Cancellation).Select(view => $"{view.Name}: {view.Query}").ToArrayAsync(Cancellation);

    private static async Task RefusedAsync(WendError kind, string message, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<WendException>(call);
        Assert.Equal(kind, error.Error);
        Assert.Contains(message, error.Message);
    }

    public sealed class Embedded : DatabaseContractTests;

    public sealed class Remote : DatabaseContractTests;
}
