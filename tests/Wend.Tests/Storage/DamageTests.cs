using Microsoft.Data.Sqlite;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Journal;
using Wend.Engine.Runtime;
using Wend.Graph.Segments;
using Wend.Graph.Snapshots;

namespace Wend.Tests.Storage;

public sealed class DamageTests : IAsyncLifetime
{
    private readonly Scratch _folder = new();
    private string[] _whole = [];

    private static CancellationToken Cancellation => Repository.Cancellation;

    private string Location => _folder["db"];

    private string[] Files => [.. Directory.GetFiles(_folder["db/segments"]).OrderBy(file => new FileInfo(file).Length)];

    public async ValueTask InitializeAsync()
    {
        await Pages.StoreAsync(Location);
        _whole = await ReadAllAsync();
    }

    public ValueTask DisposeAsync()
    {
        _folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task A_file_that_is_flipped_cut_or_missing_is_fetched_again()
    {
        var random = new Random(1);
        var original = Files.ToDictionary(file => file, File.ReadAllBytes);
        for (var round = 0; round < 6; round++)
        {
            foreach (var (file, bytes) in original)
            {
                File.Delete(file);
                if (Damaged(bytes, random) is { } damaged) await File.WriteAllBytesAsync(file, damaged, Cancellation);
            }

            Assert.Equal(_whole, await ReadAllAsync());
            (await WendRun.OfAsync("verify", "--db", Location)).Succeeded();
            Assert.All(original, file => Assert.True(file.Value.AsSpan().SequenceEqual(File.ReadAllBytes(file.Key))));
        }
    }

    [Fact]
    public void No_flipped_bit_of_a_segment_is_ever_read()
    {
        var random = new Random(2);
        var site =
            new LocalSites(1).Put(Enumerable.Range(0, 20).Select(page => (Pages.NameOf(page), (string?)Pages.TextOf(page))))
            .Put(("a.edges", "a,b")).Compact(storesIndex: true);
        QuerySpec[] queries = [new("_*.p[@id = 'p7'].^_*"), new("(_*.a.@href->|^~>|edge)+") { Pairs = true }];
        string[] AskAll(ISegmentStore store)
        {
            var partition = SnapshotRoot.Open(store.Open(site.Partitions[0].Root!.Name), store, site.Layout, 0);
            return [.. queries.SelectMany(spec => new LocalSites(1) { Partitions = [partition] }.Ask(spec).Lines)];
        }
        var (whole, refusalCount) = (AskAll(site.Segments), 0);

        for (var trial = 0; trial < 200; trial++)
        {
            var victim = random.GetItems([.. site.Partitions[0].Segments], 1)[0].Name;
            string[] rows = [];
            var failure =
                Record.Exception(() => rows = AskAll(new Flipping(site.Segments, victim, random.NextInt64(victim.Length * 8))));

            if (failure is null) Assert.Equal(whole, rows);
            else Assert.Contains(victim.Key, failure.Message);
            refusalCount += failure is null ? 0 : 1;
        }
        Assert.InRange(refusalCount, 100, 200);
    }

    [Fact]
    public async Task A_segment_that_is_damaged_in_both_copies_is_named_and_gives_no_wrong_row()
    {
        var random = new Random(3);
        foreach (var file in Files[^3..])
        {
            var key = Path.GetFileName(file).Split('-')[1];
            var (cached, stored) = (await File.ReadAllBytesAsync(file, Cancellation), ReadBlob(key));
            WriteBlob(key, Damaged(stored, random) ?? []);

            var verified = await WendRun.OfAsync("verify", "--db", Location, "--output", "jsonl");
            Assert.Equal(1, verified.Status);
            Assert.Equal(key, verified.Rows.Single(row => row.Text("state") == "damaged").Text("segment"));
            Assert.Equal(_whole, await ReadAllAsync());

            var flipped = cached.Select((value, at) => at % 4096 == 0 && at < cached.Length - 70_000 ? (byte)~value : value);
            await File.WriteAllBytesAsync(file, [.. flipped], Cancellation);
            Assert.Contains(key, (await Assert.ThrowsAsync<WendException>(ReadAllAsync)).Message);
            WriteBlob(key, stored);
        }
        Assert.Equal(_whole, await ReadAllAsync());
    }

    [Fact]
    public async Task Verify_repairs_a_file_under_a_running_database()
    {
        await using var database = await Database.OpenAsync(Location, new(), Cancellation);
        await Pages.ReadAllAsync(database);
        using (var file = File.OpenHandle(Files[^1], FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete))
        {
            RandomAccess.Write(file, "damage"u8, 1000);
        }

        var states = await database.Verify().Select(row => row.Json.Text("state")).ToListAsync(Cancellation);

        Assert.Equal(["repaired"], states.Where(state => state != "whole"));
        Assert.Equal(_whole, await Pages.ReadAllAsync(database));
    }

    [Fact]
    public async Task A_disk_that_takes_no_file_refuses_a_large_write_and_is_still_read()
    {
        var settings = new DatabaseSettings { CacheFolder = _folder.Write("no folder", "") };
        await using (var database = await Database.OpenAsync(Location, settings, Cancellation))
        {
            var refusal =
                await Assert.ThrowsAsync<WendException>(() => database.WriteAsync(Pages.Batch(edition: 1), null, Cancellation));

            Assert.Equal(WendError.Unavailable, refusal.Error);
            Assert.Contains("cannot write to its disk", refusal.Message);
            Assert.Equal(_whole, await Pages.ReadAllAsync(database));
        }
        Assert.Equal(_whole, await ReadAllAsync());
    }

    /// <summary>Null for a missing file.</summary>
    private static byte[]? Damaged(byte[] bytes, Random random)
    {
        byte[] flipped = [.. bytes];
        flipped[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(8));
        return random.Next(4) switch { 0 => null, 1 => bytes[..random.Next(bytes.Length / 2)], _ => flipped };
    }

    private async Task<string[]> ReadAllAsync()
    {
        await using var database = await EmbeddedWend.OpenAsync(Location, sites: null, Cancellation);
        return await Pages.ReadAllAsync(database);
    }

    private byte[] ReadBlob(string key)
    {
        using var connection = Connect();
        return connection.Query("SELECT bytes FROM wend_blobs WHERE blob_key = @p0", row => row.GetFieldValue<byte[]>(0), key)
            .Single();
    }

    private void WriteBlob(string key, byte[] bytes)
    {
        using var connection = Connect();
        connection.Execute("UPDATE wend_blobs SET bytes = @p1 WHERE blob_key = @p0", key, bytes);
    }

    private SqliteConnection Connect()
    {
        var connection = new SqliteConnection($"Data Source={_folder["db/wend.sqlite"]};Pooling=False");
        connection.Open();
        return connection;
    }

    private sealed class Flipping(MemorySegments store, SegmentName victim, long bit) : ISegmentStore
    {
        public ISegmentSink Create() => throw new NotSupportedException();

        public Segment Open(SegmentName name)
        {
            if (name != victim) return store.Open(name);
            byte[] bytes = [.. store.BytesOf(name)];
            bytes[bit / 8] ^= (byte)(1 << (int)(bit % 8));
            return new Segment(name, new Region(bytes, 0), durable: null);
        }
    }
}
