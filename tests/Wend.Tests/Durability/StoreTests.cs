using Akka.Actor;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Journal;
using Wend.Cluster.Members;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;

namespace Wend.Tests.Durability;

public class StoreTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task A_stale_writer_is_never_acknowledged_even_after_trimming_and_harms_no_other(string kind)
    {
        using var place = new TestStore(kind);
        using var store = SqlStore.Open(place.Location, sites: 1, create: true);
        using var system = ActorSystems.Journalled(store);
        IActorRef Writer(string id) =>
            system.ActorOf(Cluster.Messages.Actors.Of(() => new ParticipantActor(id, host => new Scribe(host), store, _ => { })));
        Task<long> Write(IActorRef writer) => writer.Ask<long>(new BeginWrite(null), Cancellation);

        var stale = Writer("shared");
        await Write(stale);
        var owner = Writer("shared");
        for (var count = 0; count < 10; count++) await Write(owner);
        await DatabaseShorthand.EventuallyAsync(async () => await Writer("shared").Ask<long>(new BeginRead(), Cancellation) == 1);

        var (staleWrite, staleEnd) = (Write(stale), stale.WatchAsync(Cancellation));
        if (store.IsShared) await Task.WhenAll(Enumerable.Range(0, 8).Select(other => Write(Writer($"other{other}"))));
        await staleEnd;

        Assert.False(staleWrite.IsCompletedSuccessfully);
        await Write(owner);
        Assert.Equal(12, store.LastEventOf("shared"));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Large_sources_survive_snapshots_and_restarts_and_old_blobs_go(string kind)
    {
        using var place = new TestStore(kind);
        static string Noise(int seed, int item) => $"\"{HashCode.Combine(seed, item):x}{HashCode.Combine(item, seed):x}\"";
        static string Large(int seed) => $"[{string.Join(',', Enumerable.Range(0, 40_000).Select(item => Noise(seed, item)))}]";
        for (var round = 0; round < 3; round++)
        {
            await using var database = await EmbeddedWend.OpenAsync(place.Location, sites: 2, Cancellation);
            for (var step = 0; step < 4; step++)
            {
                await database.PutAllAsync(
                    ("big.json", Large(step)),
                    ("g.edges", $"n{round}-{step},a,hub\nhub,b,end"),
                    ("link.json", """{"$ref": "big.json#/7"}"""));
                await database.PatchAsync(
                    "g.edges", """{"add": [["end", "c", "new"]], "remove": [["hub", "b", "end"]]}""", null, Cancellation);
            }
        }

        await using (var database = await EmbeddedWend.OpenAsync(place.Location, null, Cancellation))
        {
            Assert.Equal(Large(3), await database.TextOfAsync("big.json"));
            Assert.Equal(["link.json"], await database.AskAsync("^->.^$ref", "big.json#/7"));
            Assert.Equal(["end", "hub", "n2-3", "new"], (await database.AskAsync("[a|^a|b|c|^c]")).Order());
            var sources = await database.ListAsync("", Cancellation).ToListAsync(Cancellation);
            Assert.Equal([23, 24, 23], sources.Select(source => source.Version));
        }
        using var store = SqlStore.Open(place.Location, null, create: false);
        Assert.InRange(store.BlobsOf(0).Count + store.BlobsOf(1).Count, 2, 8);
    }

    [Fact]
    public void An_event_with_the_number_of_one_being_written_confirms_nothing_until_that_write_has_succeeded()
    {
        var (confirmations, isConfirmed) = (new Confirmations(), false);
        confirmations.Recovered(lastEvent: 7);
        var number = confirmations.BeginWrite();

        confirmations.Found(lastEvent: 8, () => isConfirmed = true);

        Assert.False(isConfirmed);
        Assert.Throws<Graph.ProblemException>(() => confirmations.Found(lastEvent: 9, () => { }));
        confirmations.EndWrite(number);
        Assert.True(isConfirmed);
    }

    [Fact]
    public async Task A_newer_format_is_refused_by_name()
    {
        using var place = new TestStore("sqlite");
        SqlStore.Open(place.Location, null, create: true).Dispose();
        using (var connection = new SqliteConnection($"Data Source={place.Location}/wend.sqlite;Pooling=false"))
        {
            connection.Open();
            using var update = new SqliteCommand("UPDATE wend_settings SET value = '99' WHERE name = 'format'", connection);
            update.ExecuteNonQuery();
        }

        var error = await Assert.ThrowsAsync<WendException>(() => EmbeddedWend.OpenAsync(place.Location, null, Cancellation));

        Assert.Contains("has format 99, and this Wend reads up to format 2", error.Message);
    }

    [Fact]
    public async Task A_backup_moves_between_stores_and_site_counts()
    {
        using TestStore sqlite = new("sqlite"), postgres = new("postgres");
        using var files = new Scratch();
        await WendRun.OfAsync("load", Repository.Samples, "--base", "", "--db", sqlite.Location, "--sites", "3");
        (await WendRun.OfAsync("backup", files["one"], "--db", sqlite.Location)).Succeeded();
        (await WendRun.OfAsync("restore", files["one"], "--db", postgres.Location, "--sites", "5")).Succeeded();
        (await WendRun.OfAsync("backup", files["two"], "--db", postgres.Location)).Succeeded();
        (await WendRun.OfAsync("restore", files["two"], "--db", files["db"], "--sites", "1")).Succeeded();

        foreach (var command in (string[][])
        [
            ["query", "(_|@_|->)*", "--pairs"],
            ["query", "p:has"],
            ["ls"],
            ["get", "bib.xml"],
            ["get", "parts.ttl"],
        ])
        {
            var before = await WendRun.OfAsync([.. command, "--db", sqlite.Location]);
            var after = await WendRun.OfAsync([.. command, "--db", files["db"]]);
            Assert.NotEmpty(before.Output);
            Assert.Equal(LinesWithoutVersions(before), LinesWithoutVersions(after));
        }

        // A restore gives new versions.
        static IEnumerable<string> LinesWithoutVersions(WendRun run) =>
            run.Output.Split('\n').Select(line => line.Split(",\"version\":")[0]).Order();
    }

    [Fact]
    public async Task A_restored_database_uses_no_version_that_the_original_or_an_earlier_restore_reached()
    {
        using var files = new Scratch();
        using var backup = new MemoryStream();
        long reached = 0;
        foreach (var place in (string[])["original", "first", "second"])
        {
            await using var database = await EmbeddedWend.OpenAsync(files[place], sites: 2, Cancellation);
            if (place == "original")
            {
                await database.CreateViewAsync("all", new Query("()"), Cancellation);
                await database.PutAsync("a.json", "1", Cancellation);
                await database.BackupAsync(backup, Cancellation);
            }
            else
            {
                await database.RestoreAsync(new MemoryStream(backup.ToArray()), replace: false, Cancellation);
                var edited = await database.PutAsync("a.json", "2", Cancellation);
                Assert.InRange(edited, reached + 1, 1L << 53);
                await using var subscriber = new Subscriber(database, "all", since: reached);
                Assert.Equal($"Snapshot {edited} +2", await subscriber.NextAsync());
                await Assert.ThrowsAsync<WendException>(() =>
                    database.PatchAsync("a.json", "[]", new() { IfUnchangedSince = reached }, Cancellation));
            }
            for (var count = 0; count < 3; count++) reached = await database.PutAsync("b.json", "3", Cancellation);
        }

        await using var reopened = await EmbeddedWend.OpenAsync(files["second"], null, Cancellation);
        Assert.Equal(reached + 1, await reopened.PutAsync("c.json", "4", Cancellation));
    }

    [Fact]
    public async Task A_view_follows_a_leap_of_the_versions_without_a_gap()
    {
        await using var server = await TestServer.StartAsync();
        using var backup = new MemoryStream();
        await server.Database.PutAsync("a.json", "1", Cancellation);
        await server.Database.BackupAsync(backup, Cancellation);
        await server.Database.DeleteAsync("a.json", Cancellation);
        var created = await server.Database.CreateViewAsync("all", new Query("()"), Cancellation);
        await using var subscriber = new Subscriber(server.Database, "all");
        Assert.Equal($"Snapshot {created}", await subscriber.NextAsync());

        var restored = await server.Database.RestoreAsync(new MemoryStream(backup.ToArray()), replace: false, Cancellation);
        await server.Database.PutAsync("b.json", "2", Cancellation);

        Assert.Equal($"Change {restored.Version} +1", await subscriber.NextAsync());
        Assert.Equal($"Change {restored.Version + 1} +2", await subscriber.NextAsync());
    }

    /// <summary>Journals an event and trims all before it for each write, and tells how many events it recovered.</summary>
    private sealed class Scribe(IParticipantHost host) : IParticipant
    {
        private long _recovered;

        public void Recover(IMessage stored) => _recovered++;

        public void Start() { }

        public void Tick() { }

        public void Receive(object message, Action<object> reply)
        {
            if (message is BeginRead) reply(_recovered);
            else host.Persist(new SequencerEvent { Term = 1 }, () =>
            {
                host.Trim(keptCount: 1);
                reply(0L);
            });
        }
    }
}
