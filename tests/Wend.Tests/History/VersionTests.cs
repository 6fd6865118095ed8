using Microsoft.Data.Sqlite;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Journal;
using static Wend.Tests.History.Past;

namespace Wend.Tests.History;

public class VersionTests
{
    private static Query Numbers => new("n");

    [Fact]
    public async Task History_is_off_until_it_is_asked_for_and_then_begins_with_the_present_and_takes_no_version()
    {
        await using var server = await TestServer.StartAsync();
        var database = server.Client;
        await database.InAsync(2001, ("a.json", """{"n": 1}"""), ("g.edges", "x e y\n"));
        await database.InAsync(2002, ("a.json", """{"n": 2}"""));
        Assert.Contains("keeps no history", await RefusalAsync(() => database.JsonAsync(Numbers with { At = new(1) })));

        await database.KeepHistoryAsync(HistoryLength.All, Cancellation);
        Assert.Equal(3, await database.InAsync(2003, ("a.json", null), ("g.edges", null)));

        Assert.Equal(["3 2003 -a.json -g.edges", "2 2002 +a.json +g.edges"], await database.LogLinesAsync());
        Assert.Equal("""{"n": 2}""", await database.TextAtAsync(2, "a.json"));
        Assert.Single(await database.JsonAsync(new("e") { At = new(Year(2002)) }));
        Assert.Equal(
            "version 1 is not kept; the oldest that is kept is version 2, of 2002-01-01T00:00:00Z",
            await RefusalAsync(() => database.JsonAsync(Numbers with { At = new(1) })));
        Assert.Contains("is version 2", await RefusalAsync(() => database.JsonAsync(Numbers with { Since = new(Year(2001)) })));
        Assert.Contains("the latest is 3", await RefusalAsync(() => database.JsonAsync(Numbers with { At = new(4) })));

        await database.KeepHistoryAsync(HistoryLength.None, Cancellation);
        Assert.Contains("keeps no history", await RefusalAsync(() => database.LogLinesAsync()));
        Assert.Equal(0, BlockCountOf(server));
    }

    [Fact]
    public async Task A_time_that_goes_back_is_refused_and_a_clock_that_does_leaves_the_log_in_order()
    {
        await using var server = await ServerAsync();
        var database = server.Client;
        await database.InAsync(2990, ("a.json", """{"n": 1}"""));

        Assert.Equal(
            "the time 2989-01-01T00:00:00Z is before that of version 1, which is 2990-01-01T00:00:00Z",
            await RefusalAsync(() => database.InAsync(2989, ("refused.json", "{}"))));
        await database.PutAsync("a.json", """{"n": 2}""", Cancellation);

        Assert.Equal(["2 2990 +a.json", "1 2990 +a.json"], await database.LogLinesAsync());
        Assert.Empty(await database.JsonAsync(Numbers with { At = new(Year(2989)) }));
        Assert.Equal(2, BlockCountOf(server));
    }

    [Fact]
    public async Task The_time_that_the_log_shows_names_its_version()
    {
        await using var server = await ServerAsync();
        var batch = new WriteBatch { Put = [SourcePut.OfText("a.json", """{"n": 1}""")], Time = Year(2001).AddSeconds(0.7) };
        await server.Client.WriteAsync(batch, null, Cancellation);

        Assert.Single(await server.Client.JsonAsync(Numbers with { At = VersionOrTime.Parse("2001-01-01T01:00:00+01:00") }));
        Assert.Empty(await server.Client.JsonAsync(Numbers with { At = VersionOrTime.Parse("2001-01-01T00:00:00.5Z") }));
    }

    [Fact]
    public async Task What_has_expired_goes_and_what_was_current_since_stays()
    {
        await using var server = await ServerAsync();
        var database = server.Client;
        await database.InAsync(2001, ("a.json", """{"n": 1}"""), ("kept.json", """{"n": 7}"""), ("gone.json", "{}"));
        await database.InAsync(2002, ("a.json", """{"n": 2}"""), ("gone.json", null));
        await database.InAsync(2990, ("a.json", """{"n": 3}"""));

        await database.KeepHistoryAsync(HistoryLength.Parse("90d"), Cancellation);

        Assert.Equal(["3 2990 +a.json", "2 2002 +a.json +kept.json"], await database.LogLinesAsync());
        Assert.Contains("is version 2", await RefusalAsync(() => database.JsonAsync(Numbers with { At = new(1) })));
        Assert.Equal(2, (await database.JsonAsync(Numbers with { At = new(2) })).Length);
        Assert.Equal(["2990 2"], await database.CellsAsync("select T, Old from <changed T from Old>n"));
        Assert.Empty(await database.CellsAsync("select T from <created T>"));
        Assert.Equal(3, BlockCountOf(server));
    }

    [Fact]
    public async Task A_difference_is_counted_and_cut_as_a_whole()
    {
        await using var server = await ServerAsync();
        var database = server.Client;
        await database.InAsync(2001, ("a.json", """{"n": [1, 2, 2]}"""));
        await database.InAsync(2002, ("a.json", """{"n": [2, 3]}"""));
        await database.InAsync(2003, ("a.json", null));
        var between = new Query("select N from n N") { Since = new(1), At = new(2) };

        string[] all = ["""{"change":"removed","N":1}""", """{"change":"removed","N":2}""", """{"change":"added","N":3}"""];
        Assert.Equal(all, await database.JsonAsync(between));
        Assert.Equal([all[1]], await database.JsonAsync(between with { Offset = 1, Limit = 1 }));
        Assert.Equal(3, (await database.Query(between with { Count = true }).CompleteAsync(Cancellation)).Count);
        Assert.Contains("rename", await RefusalAsync(() => database.JsonAsync(between with { Text = "select change: 1" })));
        Assert.Contains("present", await RefusalAsync(() => database.CreateViewAsync("view", between, Cancellation)));
    }

    [Fact]
    public async Task Stored_rules_aliases_and_views_are_read_as_of_the_version()
    {
        await using var server = await ServerAsync();
        var database = server.Client;
        await database.InAsync(
            2001, ("g.edges", "a e b\nb e c\n"), ("far.rules", "far(X, Y) :- X {e.e} Y."), ("index.html", "<a href=about></a>"));
        await database.InAsync(2002, ("far.rules", "far(X, Y) :- X {e} Y."), ("about.html", ""));
        await database.CreateViewAsync("far", new Query("far"), Cancellation);

        foreach (var _ in Enumerable.Range(0, 2))
        {
            Assert.Equal(["b", "c"], await database.AskAsync("far"));
            Assert.Equal(["c"], await database.ReadViewAt(new(1), "far").Select(row => row.Node!).ToArrayAsync(Cancellation));
            Assert.Empty(await database.JsonAsync(new("broken links.")));
            Assert.Single(await database.JsonAsync(new("broken links.") { At = new(1) }));
        }
    }

    [Fact]
    public async Task A_large_version_is_made_in_files_and_a_large_source_is_kept_in_several_blocks()
    {
        await using var server = await ServerAsync();
        var (database, large) = (server.Database, Heavy.Records(90_000));
        await database.InAsync(2001, ("large.json", large), ("a.html", "<a href=large.json></a>"));
        await database.InAsync(2002, ("large.json", null), ("a.html", null));

        var counted = database.Query(new Query("~>.record") { At = new(1), Count = true });
        Assert.Equal(90_000, (await counted.CompleteAsync(Cancellation)).Count);
        Assert.Equal(large, await database.TextAtAsync(1, "large.json"));
    }

    [Fact]
    public async Task A_damaged_copy_gives_an_error_that_names_it()
    {
        await using var server = await ServerAsync();
        await server.Client.InAsync(2001, ("a.json", """{"n": 1}"""));
        await server.Client.InAsync(2002, ("a.json", null));

        Execute(server, "UPDATE wend_past_changes SET packed = substr(packed, 1, length(packed) - 1)");

        var error = await Assert.ThrowsAsync<WendException>(() => server.Client.JsonAsync(Numbers with { At = new(1) }));
        Assert.Contains("'a.json' at version 1 is damaged", error.Message);
    }

    [Theory, InlineData("sqlite"), InlineData("postgres")]
    public async Task No_write_is_lost_to_a_history_that_begins_beside_it(string kind)
    {
        using var store = new TestStore(kind);
        await using var database = await Database.OpenAsync(store.Location, new(), Cancellation);
        await database.PutAllAsync(Enumerable.Range(0, 300).Select(page => ($"{page}.html", "<p>text</p>")));

        Task BeginAsync() => Task.Run(() => database.KeepHistoryAsync(HistoryLength.All, Cancellation), Cancellation);
        var beginning = Task.WhenAll(BeginAsync(), BeginAsync());
        for (var later = 0; later < 20; later += beginning.IsCompleted ? 1 : 0)
        {
            await database.PutAsync($"{Guid.NewGuid()}.json", """{"n": 1}""", Cancellation);
        }
        await beginning;

        await foreach (var entry in database.LogAsync(null, Cancellation))
        {
            var sources = database.ListAtAsync(new(entry.Version), "", Cancellation);
            Assert.Equal(299 + entry.Version, await sources.CountAsync(Cancellation));
        }
    }

    [Theory]
    [InlineData("GET /v1/sources?at=yesterday", null, "neither a version nor a time")]
    [InlineData("POST /v1/query", """{"query": "n", "at": -1}""", "neither a version nor a time")]
    [InlineData("POST /v1/batch", """{"time": "1"}""", "is no time")]
    [InlineData("PUT /v1/history", """{"keep": "0d"}""", "at least 1s")]
    [InlineData("PUT /v1/history", """{"keep": "for ever"}""", "all, none, or a length")]
    public async Task What_is_no_version_time_or_length_is_refused(string request, string? body, string complaint)
    {
        await using var server = await ServerAsync();

        var reply = await server.SendAsync(request, body);

        Assert.Equal(400, reply.Status);
        Assert.Contains(complaint, reply.Body);
    }

    private static long BlockCountOf(TestServer server) => (long)Execute(server, "SELECT count(*) FROM wend_past_changes")!;

    private static object? Execute(TestServer server, string sql)
    {
        using var connection = new SqliteConnection($"Data Source={server.Location}/wend.sqlite;Pooling=false");
        connection.Open();
        using var command = connection.CommandFor(sql);
        return command.ExecuteScalar();
    }
}
