using System.Globalization;
using System.IO.Compression;
using Wend.Client;

namespace Wend.Tests.Storage;

/// <summary>A server is killed as the nth file of a load, a snapshot or a migration appears.</summary>
public class SegmentCrashTests
{
    private static readonly string Format1 = Path.Join(Repository.Root, "tests", "Wend.Tests", "Fixtures", "format-1-arrays");

    private static CancellationToken Cancellation => Repository.Cancellation;

    // A load of two sites makes four names, partial and whole. The snapshots that follow make the later ones.
    [Theory]
    [InlineData("sqlite", new[] { 1, 4, 6, 11 })]
    [InlineData("postgres", new[] { 2, 7 })]
    [InlineData("sqlite", new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 }, Explicit = true)]
    public async Task A_load_or_a_snapshot_that_is_killed_leaves_one_edition_whole(string kind, int[] moments)
    {
        using var store = new TestStore(kind);
        using var cache = new Scratch();
        await Pages.StoreAsync(store.Location, new() { CacheFolder = cache.Folder });
        var (oldest, edition) = (0, 0);
        foreach (var moment in moments)
        {
            await using var server = await ServerProcess.StartAsync("--db", store.Location, "--cache", cache.Folder);
            oldest = await EditionAsync(server.Client, oldest, edition);

            var killing = KillAtAsync(server, cache.Folder, moment);
            var failure =
                await Record.ExceptionAsync(() => server.Client.WriteAsync(Pages.Batch(++edition), null, killing.Killed));
            await killing.Done;
            if (failure is null) oldest = edition;
        }

        await using var last = await ServerProcess.StartAsync("--db", store.Location, "--cache", cache.Folder);
        await EditionAsync(last.Client, oldest, edition);
        (await WendRun.OfAsync("verify", "--server", $"{last.Url}")).Succeeded();
    }

    [Fact]
    public async Task A_migration_that_is_killed_is_done_by_the_next_start()
    {
        using var folder = new Scratch();
        await using (var packed = new GZipStream(File.OpenRead(Path.Join(Format1, "wend.sqlite.gz")), CompressionMode.Decompress))
        await using (var file = File.Create(folder["wend.sqlite"]))
        {
            await packed.CopyToAsync(file, Cancellation);
        }
        using var cache = new Scratch();

        foreach (var moment in (int[])[1, 3])
        {
            await using var server =
                new ServerProcess(["serve", "--listen", "127.0.0.1:0", "--db", folder.Folder, "--cache", cache.Folder]);
            await KillAtAsync(server, cache.Folder, moment).Done;
        }

        await AssertEmptyArraysAsync(folder.Folder);
        var sizes = await WendRun.OfAsync("ls", "--stats", "--db", folder.Folder, "--output", "jsonl");
        Assert.All(sizes.Rows, site => Assert.InRange(site.GetProperty("segments").GetInt32(), 2, 4));
        await AssertEmptyArraysAsync(folder.Folder);
    }

    [Fact]
    public async Task A_backup_of_format_1_gets_its_empty_arrays_from_the_originals()
    {
        using var folder = new Scratch();

        (await WendRun.OfAsync("restore", Path.Join(Format1, "backup.wend"), "--db", folder.Folder)).Succeeded();

        await AssertEmptyArraysAsync(folder.Folder);
    }

    private static async Task AssertEmptyArraysAsync(string database)
    {
        var copies = await WendRun.OfAsync("query", "select r: copy(G) from get G", "--db", database, "--output", "jsonl");
        Assert.Equal(
            Enumerable.Repeat("""{"security":[],"tags":["x"],"servers":[]}""", 6),
            copies.Succeeded().Rows.Select(row => row.GetProperty("r").GetRawText()));
    }

    /// <summary>Checks that all sources are of one edition, and returns it.</summary>
    private static async Task<int> EditionAsync(WendClient database, int oldest, int newest)
    {
        var titles = await database.AskAsync("html.head.title");
        var edition =
            int.Parse(Assert.Single(titles.Select(title => title.Split(' ')[^1]).Distinct()), CultureInfo.InvariantCulture);
        Assert.Equal(Pages.Count, titles.Length);
        Assert.InRange(edition, oldest, newest);
        Assert.Equal([$"{1 + edition}"], await database.AskAsync("next", "0"));
        Assert.Equal(Pages.TextOf(17, edition), await database.TextOfAsync(Pages.NameOf(17)));
        return edition;
    }

    private static (Task Done, CancellationToken Killed) KillAtAsync(ServerProcess server, string cache, int moment)
    {
        var (appeared, killed) = (new TaskCompletionSource(), new CancellationTokenSource());
        var watcher = new FileSystemWatcher(cache)
        {
            IncludeSubdirectories = true,
            NotifyFilter = NotifyFilters.FileName | NotifyFilters.DirectoryName,
        };
        void Count(object sender, FileSystemEventArgs change)
        {
            if (!Directory.Exists(change.FullPath) && Interlocked.Decrement(ref moment) == 0) appeared.SetResult();
        }
        watcher.Created += Count;
        watcher.Renamed += Count;
        watcher.EnableRaisingEvents = true;

        async Task KillAsync()
        {
            // Fewer files may come, where an earlier run has done some of the work.
            await Task.WhenAny(appeared.Task, Task.Delay(TimeSpan.FromSeconds(15), Cancellation));
            await server.KillAsync();
            watcher.Dispose();
            await killed.CancelAsync();
        }
        return (KillAsync(), killed.Token);
    }
}
