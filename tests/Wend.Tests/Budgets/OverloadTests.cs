using Wend.Client;

namespace Wend.Tests.Budgets;

/// <summary>
/// A real server with a small heap, under clients that ask too much. The times are in the benchmark <c>overload</c>.
/// </summary>
public class OverloadTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Fact]
    public async Task Endless_queries_keep_nobody_else_from_an_answer_and_stop_when_their_clients_leave()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartWithHeapAsync(512, "--db", folder.Folder);
        await server.Client.PutAllAsync(("numbers.json", Heavy.Numbers(3000)), ("tiny.json", """{"tiny": 1}"""));
        using var leave = new CancellationTokenSource();
        using var http = new HttpClient();
        Task[] endless = [.. Enumerable.Range(0, 48).Select(_ => Heavy.OutcomeAsync(server.Client, Heavy.Endless, leave.Token))];

        for (var round = 2; round < 10; round++)
        {
            Assert.Equal("live\n", await http.GetStringAsync(new Uri(server.Url, "healthz/live"), Cancellation));
            await server.Client.PutAsync("tiny.json", $$"""{"tiny": {{round}}}""", Cancellation);
            Assert.Equal([$"{round}"], await server.Client.AskAsync("tiny"));
        }
        Assert.DoesNotContain(endless, query => query.IsCompleted);

        await leave.CancelAsync();
        await DatabaseShorthand.EventuallyAsync(server.IsIdleAsync);
    }

    [Fact]
    public async Task Sorts_that_do_not_fit_together_wait_their_turn_or_are_told_to_try_again()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartWithHeapAsync(256, "--db", folder.Folder);
        await server.Client.PutAsync("records.json", Heavy.Records(40_000), Cancellation);

        var outcomes = await Task.WhenAll(Enumerable.Range(0, 12).Select(_ => Heavy.OutcomeAsync(server.Client, Heavy.Sorted)));

        Assert.Equal(["40000 rows"], outcomes.Except(["Busy"]));
    }

    [Fact]
    public async Task A_view_that_outgrows_the_heap_fails_by_name_and_tries_again_when_its_data_changes()
    {
        using var folder = new Scratch();
        string[] options = ["--db", folder.Folder, "--max-query-mb", "100000"];
        await using (var server = await ServerProcess.StartWithHeapAsync(200, options))
        {
            await server.Client.CreateViewAsync("pairs", new Query("select A, B from n A, n B"), Cancellation);
            await using var subscriber = new Subscriber(server.Client, "pairs");
            await subscriber.NextAsync();

            await server.Client.PutAsync("numbers.json", Heavy.Numbers(3000), Cancellation);

            var end = await Assert.ThrowsAsync<WendException>(subscriber.NextAsync);
            Assert.Contains("the view 'pairs' has stopped: out of memory", end.Message);
        }

        await using var restarted = await ServerProcess.StartWithHeapAsync(200, options);
        ValueTask<ViewInfo> ViewAsync() => restarted.Client.ListViewsAsync(Cancellation).SingleAsync(Cancellation);
        await restarted.Client.PutAsync("unrelated.json", """{"other": 1}""", Cancellation);
        await DatabaseShorthand.EventuallyAsync(restarted.IsIdleAsync);
        Assert.Equal(ViewStatus.Failed, (await ViewAsync()).State);

        await restarted.Client.PutAsync("numbers.json", Heavy.Numbers(3), Cancellation);
        await DatabaseShorthand.EventuallyAsync(
            async () => await ViewAsync() is { State: ViewStatus.Live, Rows: 9, Failure: null });
    }

    [Fact]
    public async Task A_full_disk_is_named_and_writes_work_again_once_there_is_room()
    {
        using var store = new TestStore("postgres");
        await using var database = await Cluster.EmbeddedWend.OpenAsync(store.Location, sites: 2, Cancellation);
        await database.PutAsync("a.json", "1", Cancellation);
        Postgres.Execute(store.Location, """
            CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql
              AS $$ BEGIN RAISE disk_full USING MESSAGE = 'no space'; END $$;
            CREATE TRIGGER fill BEFORE INSERT ON journal FOR EACH ROW
              WHEN (NEW.persistence_id LIKE 'site%') EXECUTE FUNCTION fill();
            """);

        var error = await Assert.ThrowsAsync<WendException>(() => database.PutAsync("b.json", "2", Cancellation));

        Assert.Equal(WendError.Unavailable, error.Error);
        Assert.Contains("cannot write to its disk: 53100: no space", error.Message);
        Postgres.Execute(store.Location, "DROP FUNCTION fill CASCADE");
        await database.InsistAsync("c.json", "3");
        Assert.Equal(["1", "3"], await database.AskAsync("()"));
    }
}
