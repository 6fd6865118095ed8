using System.Text.RegularExpressions;
using Wend.Client;
using Wend.Cluster;
using Wend.Graph;

namespace Wend.Tests.Views;

public class SubscriptionTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_view_follows_starts_targets_and_anchors_that_come_and_go(bool isRemote)
    {
        await using var server = await TestServer.StartAsync();
        IWendDatabase database = isRemote ? server.Client : server.Database;
        Assert.Equal(1, await database.CreateViewAsync("a/b", new Query("_*.@href->") { From = ["start.xml"] }, Cancellation));
        await using var subscriber = new Subscriber(database, "a/b");
        Assert.Equal("Snapshot 1", await subscriber.NextAsync());

        await database.PutAsync("start.xml", "<a href='t.xml#x'/>", Cancellation);
        await database.PutAsync("t.xml", "<t id='x'>one</t>", Cancellation);
        await database.PutAsync("t.xml", "<t id='x'>two</t>", Cancellation);
        await database.PutAsync("t.xml", "<t id='y'>two</t>", Cancellation);
        var last = await database.PutAsync("unrelated.json", "1", Cancellation);

        Assert.Equal(
            ["Change 3 +one", "Change 4 +two -one", "Change 5 -two"],
            [await subscriber.NextAsync(), await subscriber.NextAsync(), await subscriber.NextAsync()]);
        Assert.Equal(ViewEventKind.Progress, Assert.Single(await subscriber.UntilAsync(last)).Kind);
        Assert.Equal(("a/b", 0, 6, 0), await database.ListViewsAsync(Cancellation)
            .Select(view => (view.Name, view.Rows, view.Version, view.Lag)).SingleAsync(Cancellation));

        await database.CreateViewAsync("a/b", new Query("t"), Cancellation);
        Assert.Equal(WendError.Conflict, (await Assert.ThrowsAsync<WendException>(subscriber.NextAsync)).Error);
        await using var oldCursor = new Subscriber(database, "a/b", since: last);
        Assert.Equal("Snapshot 7 +two", await oldCursor.NextAsync());
        Assert.Equal(["two"], await database.ReadView("a/b").Select(row => row.Value).ToListAsync(Cancellation));

        await database.DropViewAsync("a/b", Cancellation);
        Assert.Equal("the view 'a/b' was dropped", (await Assert.ThrowsAsync<WendException>(oldCursor.NextAsync)).Message);
    }

    [Fact]
    public async Task A_cursor_resumes_at_the_very_edge_of_the_log_and_gets_a_snapshot_beyond_it()
    {
        // Each change takes about 450 bytes of the log, which therefore keeps two.
        await using var server =
            await TestServer.StartAsync(database: new DatabaseSettings { Limits = Limits.Default.With(Limit.LogSize, 1) });
        await server.Client.CreateViewAsync("v", new Query("a"), Cancellation);
        for (var version = 2; version <= 6; version++)
        {
            await server.Client.PutAsync($"{new string('n', 300)}{version}.json", $$"""{"a": {{version}}}""", Cancellation);
        }
        await DatabaseShorthand.EventuallyAsync(async () =>
            (await server.Client.ListViewsAsync(Cancellation).SingleAsync(Cancellation)).Version == 6);

        await using Subscriber atEdge = new(server.Client, "v", since: 4), beyond = new(server.Client, "v", since: 3), ahead =
            new(server.Client, "v", since: 99);

        Assert.Equal(["Change 5 +5", "Change 6 +6"], (await atEdge.UntilAsync(6)).Select(Subscriber.Describe));
        Assert.Equal("Snapshot 6 +2 +3 +4 +5 +6", await beyond.NextAsync());
        Assert.Equal("Snapshot 6 +2 +3 +4 +5 +6", await ahead.NextAsync());
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task After_sigkill_the_client_resumes_with_no_gap_and_no_repeat(string kind)
    {
        using var store = new TestStore(kind);
        string[] serve = ["serve", "--db", store.Location, "--sites", "3", "--listen", $"127.0.0.1:{ServerProcess.FreePort()}"];
        var server = await new ServerProcess(serve).ReadyAsync();
        try
        {
            var version = await server.Client.CreateViewAsync("v", new Query("n"), Cancellation);
            await using var subscriber = new Subscriber(server.Client, "v");
            await subscriber.NextAsync();
            for (var round = 0; round < 3; round++)
            {
                // The kill comes while the view is still behind the last of these.
                var writes = Enumerable.Range(0, 30)
                    .Select(n => server.Client.PutAsync($"{n % 5}.json", $$"""{"n": "{{round}}-{{n}}"}""", Cancellation));
                version = (await Task.WhenAll(writes)).Max();
                await server.KillAsync();
                server = await new ServerProcess(serve).ReadyAsync();
            }

            await using var fromStart = new Subscriber(server.Client, "v", since: 1);
            var (live, replayed) = (await subscriber.UntilAsync(version), await fromStart.UntilAsync(version));
            Assert.Equal(
                Enumerable.Range(2, 90).Select(number => (ViewEventKind.Change, (long)number)),
                live.Select(news => (news.Kind, news.Version)));
            Assert.Equal(live.Select(Subscriber.Describe), replayed.Select(Subscriber.Describe));
            Assert.Equal(
                (await server.Client.ReadView("v").Select(row => row.ToString()).ToListAsync(Cancellation)).Order(),
                subscriber.Rows.Order());
        }
        finally
        {
            await server.DisposeAsync();
        }
    }

    [Fact]
    public async Task A_write_during_a_stalled_snapshot_is_seen_once_and_nobody_else_waits()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAsync("big.json", $"[{string.Join(',', Enumerable.Range(0, 300_000))}]", Cancellation);
        await server.Client.CreateViewAsync("v", new Query("item"), Cancellation);
        using var stalled =
            await server.Http.GetAsync("/v1/views/v/changes", HttpCompletionOption.ResponseHeadersRead, Cancellation);
        using var lines = new StreamReader(await stalled.Content.ReadAsStreamAsync(Cancellation));
        while (await lines.ReadLineAsync(Cancellation) != "event: snapshot")
        {
        }

        await using var other = new Subscriber(server.Client, "v", since: 2);
        await server.Client.PutAsync("more.json", $"[{string.Join(',', Enumerable.Range(0, 1500))}]", Cancellation);
        Assert.Equal(1500, Assert.Single(await other.UntilAsync(3)).Added.Count);

        List<string> heads = [];
        while (heads.Count < 5 && await lines.ReadLineAsync(Cancellation) is { } line)
        {
            if (line.StartsWith("id", StringComparison.Ordinal) || line == "event: change") heads.Add(line);
            if (line.StartsWith("data: {\"version\":3", StringComparison.Ordinal))
            {
                heads.Add(
                    $"{Regex.Count(line, "more.json")} rows, more {line.EndsWith("\"more\":true}", StringComparison.Ordinal)}");
            }
        }
        Assert.Equal(["id: 2", "event: change", "1000 rows, more True", "event: change", "id: 3"], heads);
    }

    [Fact]
    public async Task A_change_past_the_work_budget_is_found_by_running_the_query_again()
    {
        await using var server = await TestServer.StartAsync();
        await server.Database.PutAsync("g.edges", "s,a,x", Cancellation);
        await using var subscriber = new Subscriber(
            server.Database, "v", await server.Database.CreateViewAsync("v", new Query("a") { From = ["s"] }, Cancellation));

        await server.Database.PutAsync(
            "g.edges", "s,a,y\n" + string.Concat(Enumerable.Repeat("p,b,q\n", 1_000_001)), Cancellation);
        await server.Database.PatchAsync("g.edges", """{"add": [["s", "a", "z"]]}""", null, Cancellation);

        Assert.Equal(["Change 3 +y -x", "Change 4 +z"], [await subscriber.NextAsync(), await subscriber.NextAsync()]);
        Assert.Matches(@"wend_view_recomputations_total\S* [1-9]", (await server.SendAsync("GET /metrics")).Body);
    }

    [Fact]
    public async Task A_view_that_goes_over_a_limit_stops_and_says_why_while_others_go_on()
    {
        await using var server =
            await TestServer.StartAsync(database: new DatabaseSettings { Limits = Limits.Default.With(Limit.QueryMemory, 1) });
        await server.Client.CreateViewAsync("large", new Query("edge*") { Pairs = true }, Cancellation);
        var version = await server.Client.CreateViewAsync("small", new Query("edge") { From = ["0"] }, Cancellation);
        await using Subscriber large = new(server.Client, "large", version), small = new(server.Client, "small", version);

        await server.Client.PutAsync(
            "g.edges", string.Concat(Enumerable.Range(0, 500).Select(at => $"{at},{at + 1}\n")), Cancellation);

        Assert.Contains("--max-query-mb", (await Assert.ThrowsAsync<WendException>(large.NextAsync)).Message);
        Assert.Equal("Change 3 +1", await small.NextAsync());

        await Assert.ThrowsAsync<WendException>(() =>
            server.Client.CreateViewAsync("small", new Query("edge*") { Pairs = true }, Cancellation));
        Assert.Equal("1", (await server.Client.ReadView("small").SingleAsync(Cancellation)).Node);
    }
}
