using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Durability;

/// <summary>One owner has a PostgreSQL database, whatever happens to the server or to the owner's connections.</summary>
public class OwnerTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Theory]
    [InlineData("replica")]
    [InlineData("disk")]
    [InlineData("rows")]
    public async Task After_a_lost_tail_later_writes_are_kept_and_no_version_is_used_again(string how)
    {
        using var store = new TestStore("postgres");
        var database = await EmbeddedWend.OpenAsync(store.Location, sites: 4, Cancellation);
        await database.CreateViewAsync("all", new Query("()"), Cancellation);
        await database.PutAsync("a.json", "1", Cancellation);
        using var copy = store.Postgres!.Copy();
        await using (database)
        {
            var lastKept = Postgres.Execute(store.Location, "SELECT max(ordering) FROM journal");
            var lost = await database.PutAsync("b.json", "2", Cancellation);
            if (how == "rows") Postgres.Execute(store.Location, $"DELETE FROM journal WHERE ordering > {lastKept}");
            else store.Postgres.FailOverTo(copy, promotes: how == "replica");

            Assert.InRange(await database.InsistAsync("c.json", "3"), lost + 1, long.MaxValue);
            var last = await database.PutAsync("d.json", "4", Cancellation);
            await using var subscriber = new Subscriber(database, "all", since: lost);
            Assert.Equal($"Snapshot {last} +1 +3 +4", await subscriber.NextAsync());
            var stale = await Assert.ThrowsAsync<WendException>(() =>
                database.PatchAsync("a.json", "[]", new() { IfUnchangedSince = lost }, Cancellation));
            Assert.Equal(WendError.Conflict, stale.Error);
        }

        await using var cold = await EmbeddedWend.OpenAsync(store.Location, null, Cancellation);
        Assert.Equal(["1", "3", "4"], await cold.AskAsync("()"));
    }

    [Fact]
    public async Task A_replica_that_is_promoted_while_Wend_is_down_uses_no_version_again()
    {
        using var store = new TestStore("postgres");
        await PutAsync(store, "a.json");
        using var replica = store.Postgres!.Copy();
        Assert.Equal(2, await PutAsync(store, "b.json"));

        store.Postgres.FailOverTo(replica);

        Assert.InRange(await PutAsync(store, "c.json"), 3, long.MaxValue);
    }

    [Fact]
    public async Task A_restart_that_loses_nothing_keeps_the_epoch_and_the_numbering()
    {
        using var store = new TestStore("postgres");
        await using var database = await EmbeddedWend.OpenAsync(store.Location, sites: 2, Cancellation);
        await database.PutAsync("a.json", "1", Cancellation);
        var epoch = Postgres.Execute(store.Location, "SELECT epoch FROM wend_owner");

        store.Postgres!.Restart();

        Assert.Equal(2, await database.InsistAsync("b.json", "2"));
        Assert.Equal(epoch, Postgres.Execute(store.Location, "SELECT epoch FROM wend_owner"));
    }

    [Fact]
    public async Task A_server_that_thaws_after_another_took_over_acknowledges_nothing_and_says_why()
    {
        using var store = new TestStore("postgres");
        await using var first = await ServerProcess.StartAsync("--db", store.Location, "--sites", "2");
        await first.Client.PutAsync("a.json", "1", Cancellation);
        await first.SignalAsync("STOP");
        store.Postgres!.EndAllConnections();
        await using (var second = (Database)await Postgres.OpenAfterCrashAsync(store.Location))
        {
            second.Announce("http://second");
            Task[] stale = [first.Client.PutAsync("stale.json", "2", Cancellation), first.Client.AskAsync("()")];
            await second.PutAsync("b.json", "3", Cancellation);
            await first.SignalAsync("CONT");

            foreach (var request in stale) await Assert.ThrowsAsync<WendException>(() => request);
            Assert.Equal(3, await first.ExitAsync());
            Assert.Contains("was taken over by the server at http://second", first.Log);
            await second.PutAsync("c.json", "4", Cancellation);
        }

        await using var cold = await EmbeddedWend.OpenAsync(store.Location, null, Cancellation);
        Assert.Equal(["1", "3", "4"], await cold.AskAsync("()"));
    }

    [Fact]
    public async Task A_command_that_finds_the_lock_free_just_after_a_restart_is_told_who_has_the_database()
    {
        using var store = new TestStore("postgres");
        await using var server = await ServerProcess.StartAsync("--db", store.Location, "--sites", "2");
        await server.SignalAsync("STOP");
        store.Postgres!.Restart();

        var second = Task.Run(() => WendRun.OfAsync("load", Repository.Samples, "--db", store.Location));
        const string HasLooked = "SELECT count(*) > 0 FROM pg_locks WHERE locktype = 'advisory'";
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(Postgres.Execute(store.Location, HasLooked) is true));
        await server.SignalAsync("CONT");

        Assert.Equal(3, (await second).Status);
        Assert.Contains($"in use by the server at {server.Url.OriginalString}; add --server", (await second).Errors);
        Assert.Equal(1, await server.Client.InsistAsync("a.json", "1"));
    }

    [Theory]
    [InlineData("id INTEGER", "DEFAULT VALUES")]
    [InlineData("persistence_id TEXT, sequence_number BIGINT, writer_uuid TEXT", "VALUES ('theirs', 7, '')")]
    public async Task A_read_creates_nothing_and_a_table_of_someone_elses_is_never_touched(string columns, string row)
    {
        const string CountObjects = """
            SELECT (SELECT count(*) FROM pg_class) + (SELECT count(*) FROM pg_proc) + (SELECT count(*) FROM pg_trigger)
            """;
        using var store = new TestStore("postgres");
        using var files = new Scratch();
        Postgres.Execute(store.Location, $"CREATE TABLE journal ({columns})");
        var before = Postgres.Execute(store.Location, CountObjects);
        var goodBackup = files.Write("backup", "good");

        foreach (var read in (string[][])[["ls"], ["query", "a"], ["view", "ls"], ["backup", goodBackup]])
        {
            var run = await WendRun.OfAsync([.. read, "--db", store.Location]);
            Assert.Equal(2, run.Status);
            Assert.Contains("there is no database in postgres://wend@", run.Errors);
        }
        Assert.Equal(before, Postgres.Execute(store.Location, CountObjects));
        Assert.Equal("good", await File.ReadAllTextAsync(goodBackup, Cancellation));

        Assert.Equal(1, await PutAsync(store, "a.json"));
        Assert.Equal(2, await PutAsync(store, "b.json"));
        Postgres.Execute(store.Location, $"INSERT INTO journal {row}");
        Assert.Equal(1L, Postgres.Execute(store.Location, "SELECT count(*) FROM journal"));
        Assert.Equal(0L, Postgres.Execute(store.Location, "SELECT count(*) FROM pg_trigger WHERE tgrelid = 'journal'::regclass"));
    }

    private static async Task<long> PutAsync(TestStore store, string name)
    {
        await using var database = await EmbeddedWend.OpenAsync(store.Location, sites: 2, Cancellation);
        return await database.PutAsync(name, "1", Cancellation);
    }
}
