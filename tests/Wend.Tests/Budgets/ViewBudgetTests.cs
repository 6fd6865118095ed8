using System.Net.Sockets;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Messages;
using Wend.Cluster.Views;
using Wend.Graph;

namespace Wend.Tests.Budgets;

public class ViewBudgetTests
{
    /// <summary>On <see cref="Elements"/>, it takes the square of their count in steps, and no memory.</summary>
    private static readonly Query Slow = new("//n[sum(following::n[sum(preceding::n) > 0]) < 0]");

    private static readonly string Elements = $"<all>{string.Concat(Enumerable.Repeat("<n>1</n>", 100_000))}</all>";

    private static CancellationToken Cancellation => Repository.Cancellation;

    [Fact]
    public async Task A_slow_step_is_stopped_by_time()
    {
        var settings = new DatabaseSettings { TimeLimit = new(TimeSpan.FromSeconds(3), "--max-query-seconds") };
        await using var database = Database.InMemory(settings);
        await database.CreateViewAsync("slow", Slow, Cancellation);

        await database.PutAsync("n.xml", Elements, Cancellation);

        Assert.Equal("timed out after 3 s; --max-query-seconds raises that", await FailureAsync(database));
    }

    [Fact]
    public async Task Writes_and_other_views_go_on_beside_a_slow_view_until_it_holds_back_too_much()
    {
        await using var database = Database.InMemory(new() { Limits = Limits.Default.With(Limit.ViewLag, 4) });
        await database.CreateViewAsync("slow", Slow, Cancellation);
        var created = await database.CreateViewAsync("tiny", new Query("tiny"), Cancellation);
        await using var subscriber = new Subscriber(database, "tiny", since: created);
        await database.PutAsync("n.xml", Elements, Cancellation);

        var version = await database.PutAsync("tiny.json", """{"tiny": 1}""", Cancellation);
        Assert.Equal($"Change {version} +1", await subscriber.NextAsync());
        Assert.All(await ViewsAsync(database), view => Assert.Null(view.Failure));
        for (var seed = 0; seed < 6; seed++) await database.PutAsync("records.json", Heavy.Records(10_000, seed), Cancellation);

        Assert.Contains(
            "4 megabytes of old versions that a slow view holds back; --max-view-lag-mb", await FailureAsync(database));
    }

    [Fact]
    public async Task The_list_shows_a_view_that_is_filling_and_a_fill_that_times_out_leaves_the_earlier_view()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAsync("n.xml", Elements, Cancellation);
        await server.Client.CreateViewAsync("view", new Query("all"), Cancellation);

        var filling = server.Client.CreateViewAsync("view", Slow with { Timeout = TimeSpan.FromSeconds(3) }, Cancellation);
        await DatabaseShorthand.EventuallyAsync(async () =>
            await ViewsAsync(server.Client) is [{ State: ViewStatus.Filling, Rows: 0 } view] && view.Query == Slow.Text);

        Assert.Equal(WendError.TimedOut, (await Assert.ThrowsAsync<WendException>(() => filling)).Error);
        await DatabaseShorthand.EventuallyAsync(async () =>
            await ViewsAsync(server.Client) is [{ Query: "all", State: ViewStatus.Live, Rows: 1 }]);
    }

    [Fact]
    public async Task A_subscriber_that_reads_nothing_is_cut_off()
    {
        await using var server =
            await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, MaxStall = TimeSpan.FromSeconds(0.2) });
        var item = $"\"{new string('a', 100_000)}\"";
        await server.Client.PutAsync("long.json", $"[{string.Join(',', Enumerable.Repeat(item, 100))}]", Cancellation);
        await server.Client.CreateViewAsync("items", new Query("item"), Cancellation);

        using var stalled = await Heavy.StallAsync(new Uri(server.Url), "items");

        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(stalled.Client.Poll(0, SelectMode.SelectError)));
    }

    [Fact]
    public async Task Subscribers_that_come_during_a_snapshot_share_the_next()
    {
        var (snapshots, begun, mayEnd) = (new SharedSnapshots(), new TaskCompletionSource(), new TaskCompletionSource());
        var queryCount = 0;
        async IAsyncEnumerable<RowPage> QueryAsync()
        {
            var version = Interlocked.Increment(ref queryCount);
            begun.TrySetResult();
            await mayEnd.Task;
            yield return new RowPage(["{}"u8.ToArray()]) { Version = version };
        }

        using var first = snapshots.Join("view", _ => QueryAsync());
        await begun.Task;
        SharedSnapshots.Share[] later = [.. Enumerable.Range(0, 60).Select(_ => snapshots.Join("view", _ => QueryAsync()))];
        mayEnd.SetResult();

        Assert.Equal(1, (await first.Snapshot).Version);
        foreach (var share in later)
        {
            using var leaving = share;
            Assert.Equal(2, Assert.Single((await share.Snapshot).Parts()).Version);
        }
        Assert.Equal(2, queryCount);
    }

    [Fact]
    public void A_view_that_keeps_failing_waits_twice_as_long_each_time()
    {
        var (backOff, view) = (new BackOff(), new ViewDefinition("name", "", "id", 0));
        int TicksUntilNextTry()
        {
            backOff.NoteFailure(view = view.NewTry(after: 0));
            var ticks = 0;
            for (; !backOff.IsOver(view); ticks++) backOff.Tick();
            return ticks;
        }

        Assert.Equal([8, 16, 32], (int[])[TicksUntilNextTry(), TicksUntilNextTry(), TicksUntilNextTry()]);
    }

    private static ValueTask<ViewInfo[]> ViewsAsync(IWendDatabase database) =>
        database.ListViewsAsync(Cancellation).ToArrayAsync(Cancellation);

    private static async Task<string?> FailureAsync(IWendDatabase database)
    {
        await DatabaseShorthand.EventuallyAsync(async () => (await ViewsAsync(database))[0].State == ViewStatus.Failed);
        return (await ViewsAsync(database))[0].Failure;
    }
}
