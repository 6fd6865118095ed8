using System.IO.Compression;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Durability;

/// <summary>
/// What earlier releases stored. A fixture is never written again. Format 1's has two sites, one of them trimmed to a snapshot,
/// a document in chunks, a patched graph, a view with a logged change, and an idempotency key.
/// </summary>
public class FixtureTests
{
    private static readonly string Folder = Path.Join(Repository.Root, "tests", "Wend.Tests", "Fixtures", "format-1");

    [Fact]
    public async Task A_database_of_format_1_opens_whole()
    {
        using var scratch = new Scratch();
        await using (var packed = new GZipStream(File.OpenRead(Path.Join(Folder, "wend.sqlite.gz")), CompressionMode.Decompress))
        await using (var file = File.Create(scratch["wend.sqlite"]))
        {
            await packed.CopyToAsync(file, Repository.Cancellation);
        }
        await using var database = await Fixture.OpenAsync(scratch.Folder);

        await AssertContentAsync(database);
        await using var subscriber = new Subscriber(database, "broken", since: 2);
        Assert.Equal("Change 13 +b.html#here -b.html#gone", await subscriber.NextAsync());
        var repeat = new WriteBatch { Put = [SourcePut.OfText("s/b.html", "other")] };
        var error = await Assert.ThrowsAsync<WendException>(() =>
            database.WriteAsync(repeat, new() { IdempotencyKey = "once" }, Repository.Cancellation));
        Assert.Equal(WendError.Conflict, error.Error);
        Assert.Equal(15, await database.PutAsync("new.json", "1", Repository.Cancellation));
    }

    [Fact]
    public async Task A_backup_of_format_1_restores_whole()
    {
        using var scratch = new Scratch();
        await using var database = await EmbeddedWend.OpenAsync(scratch.Folder, sites: 3, Repository.Cancellation);
        await using var backup = File.OpenRead(Path.Join(Folder, "backup.wend"));

        await database.RestoreAsync(backup, cancellationToken: Repository.Cancellation);

        await AssertContentAsync(database);
    }

    private static async Task AssertContentAsync(IWendDatabase database)
    {
        Assert.Equal(
            ["s/a.html", "s/b.html", "s/big.json", "s/c.json", "s/d.xml", "s/e.yaml", "s/f.csv", "s/g.nt", "s/h.edges"],
            await database.ListAsync().Select(source => source.Name).ToArrayAsync());
        Assert.Equal($"\"{new string('x', 1_500_000)}\"", await database.TextOfAsync("s/big.json"));
        Assert.Equal(["é"], await database.AskAsync("_*.a.@href->.a", "s/a.html"));
        Assert.Equal(["1", "two"], await database.AskAsync("_*.@href=>.$ref=>.k", "s/d.xml"));
        Assert.Equal(["2"], await database.AskAsync("_*.i", "s/f.csv"));
        Assert.Equal(["lit"], await database.AskAsync("<urn:p>"));
        Assert.Equal(["c", "d"], (await database.AskAsync("to")).Order());
        Assert.Equal(["b.html#here"], await database.ReadView("broken").Select(row => row.Value!).ToArrayAsync());
    }
}
