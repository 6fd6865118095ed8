using System.IO.Compression;
using Microsoft.Extensions.Logging.Abstractions;
using Wend.Client;
using Wend.Cluster;
using Wend.Server;

namespace Wend.Tests.Durability;

/// <summary>
/// What each format version stored of every kind of file, view and stored rule, with the answers that Wend then gave.
/// The script <c>make</c> beside each fixture has the history.
/// </summary>
public class FullFixtureTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Theory]
    [InlineData("format-1-full", "sqlite")]
    [InlineData("format-1-full", "postgres")]
    [InlineData("format-2", "sqlite")]
    [InlineData("format-2", "postgres")]
    public async Task A_released_database_opens_whole_takes_a_write_and_opens_again(string fixture, string kind)
    {
        using var store = new TestStore(kind);
        if (kind == "postgres") Postgres.LoadDump(store.Location, FileOf(fixture, "postgres.sql.gz"));
        else UnpackSqlite(fixture, store.Location);

        await using (var database = await Fixture.OpenAsync(store.Location))
        {
            await AssertAnswersAsync(fixture, database);
            var sources = await database.ListAsync("", Cancellation).ToListAsync(Cancellation);
            Assert.Equal(
                File.ReadLines(FileOf(fixture, "listing.csv")).Skip(1),
                sources.Select(source => $"{source.Name},{source.Format},{source.Bytes},{source.Version}"));

            await using var subscriber = new Subscriber(database, "path", since: 13);
            Assert.Equal("Change 14 +d", await subscriber.NextAsync());
            Assert.Equal("Change 15 -c -d", await subscriber.NextAsync());

            const string Patch = """{"add": [["c", "road", "d"]]}""";
            var repeated = await database.PatchAsync("s/roads.edges", Patch, new() { IdempotencyKey = "once" }, Cancellation);
            Assert.Equal(14, repeated.Version);
            await database.PutAsync("later.edges", "b,road,e", Cancellation);
        }

        await using var reopened = await Fixture.OpenAsync(store.Location);
        Assert.Equal(["b", "e"], (await reopened.AskAsync("road+", "a")).Order());
    }

    [Theory, InlineData("format-1-full"), InlineData("format-2")]
    public async Task A_released_backup_restores_whole(string fixture)
    {
        using var scratch = new Scratch();
        await using var database = await Database.OpenAsync(scratch.Folder, new() { Sites = 2 }, Cancellation);
        await using var backup = File.OpenRead(FileOf(fixture, "backup.wend"));

        await database.RestoreAsync(backup, cancellationToken: Cancellation);

        await AssertAnswersAsync(fixture, database);
    }

    private static string FileOf(string fixture, string name) =>
        Path.Join(Repository.Root, "tests", "Wend.Tests", "Fixtures", fixture, name);

    private static void UnpackSqlite(string fixture, string folder)
    {
        using var content = new GZipStream(File.OpenRead(FileOf(fixture, "wend.sqlite.gz")), CompressionMode.Decompress);
        using var file = File.Create(Path.Join(Directory.CreateDirectory(folder).FullName, "wend.sqlite"));
        content.CopyTo(file);
    }

    // Graph nodes come in no promised order.
    private static string[] SortedLines(string text) =>
        [.. text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order(StringComparer.Ordinal)];

    private static async Task AssertAnswersAsync(string fixture, Database database)
    {
        Assert.Equal(
            ["check", "derived", "path", "rules", "select", "xpath", "xslt"],
            await database.ListViewsAsync(Cancellation).Select(view => view.Name + view.Failure).ToListAsync(Cancellation));

        var settings = new ServerSettings { Listen = TestServer.AnyPort };
        await using var server = await WendServer.StartAsync(database, settings, NullLoggerFactory.Instance, Cancellation);
        var transcript = await File.ReadAllTextAsync(FileOf(fixture, "answers.txt"), Cancellation);
        foreach (var exchange in $"\n{transcript}".Split("\n$ ", StringSplitOptions.RemoveEmptyEntries))
        {
            var commandAndAnswer = exchange.Split('\n', 2);
            var run = await WendRun.OfAsync([.. commandAndAnswer[0].Split('\t'), "--server", server.Url]);
            var status = run.Status == 0 ? "" : $"status {run.Status}";
            Assert.Equal(SortedLines(commandAndAnswer[1]), SortedLines(run.Output + status));
        }
    }
}
