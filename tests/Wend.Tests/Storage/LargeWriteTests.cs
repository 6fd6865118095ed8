using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Storage;

public class LargeWriteTests
{
    private static readonly string Filler = $"<p>{new string('x', 5 << 20)}";

    private static CancellationToken Cancellation => Repository.Cancellation;

    [Theory, InlineData("sqlite"), InlineData("postgres")]
    public async Task A_site_maps_the_segments_that_it_has_and_fetches_the_others(string kind)
    {
        using var store = new TestStore(kind);
        using var caches = new Scratch();
        var (first, second) =
            (new DatabaseSettings { CacheFolder = caches["first"] }, new DatabaseSettings { CacheFolder = caches["second"] });
        async Task<string[]> ReadAsync(DatabaseSettings settings)
        {
            await using var database = await Database.OpenAsync(store.Location, settings, Cancellation);
            return await Pages.ReadAllAsync(database);
        }
        Dictionary<string, DateTime> FilesOf(string cache) => new DirectoryInfo(caches[cache])
            .EnumerateFiles("*", SearchOption.AllDirectories).ToDictionary(file => file.Name, file => file.LastWriteTimeUtc);

        await Pages.StoreAsync(store.Location, first);
        var written = FilesOf("first");

        Assert.Equal(await ReadAsync(first), await ReadAsync(second));
        Assert.Equal(written, FilesOf("first"));
        Assert.Equal(written.Keys.Order(), FilesOf("second").Keys.Order());
    }

    [Fact]
    public async Task A_view_follows_large_writes_and_snapshots_and_the_disk_stays_bounded()
    {
        await using var server = await TestServer.StartAsync(database: new() { Sites = 2 });
        var database = server.Database;
        await database.CreateViewAsync(
            "titles", new Query("(_*.a.@href=>)*.html.head.title") { From = [Pages.NameOf(0)] }, Cancellation);
        await using var subscriber = new Subscriber(database, "titles");

        for (var edition = 0; edition < 6; edition++)
        {
            await database.WriteAsync(Pages.Batch(edition), null, Cancellation);
            await subscriber.UntilAsync(await database.PutAsync(Pages.NameOf(100 + edition), "<title>End</title>", Cancellation));
            Assert.Equal(101 + edition, subscriber.Rows.Count);
        }

        var oneEdition = Pages.Count * (long)Pages.TextOf(0).Length;
        await DatabaseShorthand.EventuallyAsync(async () =>
        {
            var sites = (await database.DescribeAsync(Cancellation)).Sites;
            var onDisk = new DirectoryInfo(Path.Join(server.Location, "segments"))
                .GetFiles().Where(file => file.Exists).Sum(file => file.Length);
            return onDisk == sites.Sum(site => site.SegmentBytes) && onDisk < 4 * oneEdition;
        });
    }

    [Fact]
    public async Task Dead_names_and_labels_go_while_a_server_runs()
    {
        await using var server = await TestServer.StartAsync(database: new() { Sites = 2 });
        var database = server.Database;
        var members =
            string.Join(',', Enumerable.Range(0, 50_000).Select(key => $"\"key{key}\": {{\"$ref\": \"to{key}.json\"}}"));
        await database.PutAllAsync(("wide.json", $"{{{members}}}"), ("kept.json", """{"kept": 1}"""));
        await database.WriteAsync(new WriteBatch { Delete = ["wide.json"] }, null, Cancellation);

        // Of 7 MB, there remain four bytes for each free id below that of kept.json, on its site.
        await DatabaseShorthand.EventuallyAsync(async () =>
            (await database.DescribeAsync(Cancellation)).Sites.Sum(site => site.Bytes + site.SegmentBytes) < 110_000);

        var summary = await database.Query(new Query("key7")).CompleteAsync(Cancellation);
        Assert.Contains(summary.Warnings, warning => warning.Contains("key7", StringComparison.Ordinal));
        await database.PutAsync("new.json", """{"fresh": {"$ref": "kept.json"}}""", Cancellation);
        Assert.Equal(["1"], await database.AskAsync("fresh.$ref=>kept"));
    }

    [Fact]
    public async Task A_bad_source_in_a_late_batch_leaves_nothing_behind()
    {
        await using var server = await TestServer.StartAsync();
        var pages = Enumerable.Range(0, 6).Select(page => ($"{page}.html", Filler));

        await Assert.ThrowsAsync<WendException>(() => server.Database.PutAllAsync([.. pages, ("bad.json", "{")]));

        Assert.Empty(await server.Database.ListAsync("", Cancellation).ToListAsync(Cancellation));
        Assert.Empty(Directory.GetFiles(Path.Join(server.Location, "segments")));
    }

    [Fact]
    public async Task A_link_to_a_source_that_a_later_batch_skips_is_not_broken()
    {
        await using var server = await TestServer.StartAsync();
        SourcePut[] puts =
        [
            SourcePut.OfText("first.html", "<a href=bad.json>skipped</a><a href=absent.json>broken</a>"),
            .. Enumerable.Range(0, 6).Select(page => SourcePut.OfText($"{page}.html", Filler)),
            SourcePut.OfText("bad.json", "{"),
        ];

        var written = await server.Database.WriteAsync(
            new WriteBatch { Put = puts, Read = new() { SkipInvalid = true } }, null, Cancellation);

        var broken = await WendRun.OfAsync("check", "--links", "--server", server.Url, "--output", "jsonl");
        Assert.Equal(["bad.json"], written.Skipped);
        Assert.Contains("absent.json", broken.Rows.Single().Text("reason"));
    }

    [Fact]
    public async Task A_backup_of_segments_restores_whole_and_ls_shows_the_sizes()
    {
        using var folder = new Scratch();
        await Pages.StoreAsync(folder["one"]);
        (await WendRun.OfAsync("backup", folder["backup"], "--db", folder["one"])).Succeeded();
        (await WendRun.OfAsync("restore", folder["backup"], "--db", folder["two"], "--sites", "3")).Succeeded();

        var sizes = (await WendRun.OfAsync("ls", "--stats", "--db", folder["two"], "--output", "jsonl")).Succeeded();

        Assert.Equal(Pages.Count + 1, sizes.Rows.Sum(site => site.GetProperty("sources").GetInt64()));
        Assert.Equal(
            Directory.GetFiles(folder["two/segments"]).Sum(file => new FileInfo(file).Length),
            sizes.Rows.Sum(site => site.GetProperty("disk").GetInt64()));
        await using var one = await Database.OpenAsync(folder["one"], new(), Cancellation);
        await using var two = await Database.OpenAsync(folder["two"], new(), Cancellation);
        Assert.Equal(await Pages.ReadAllAsync(one), await Pages.ReadAllAsync(two));
    }
}
