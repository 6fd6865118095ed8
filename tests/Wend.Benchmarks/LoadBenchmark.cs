using Wend.Client;
using Wend.Cluster;

namespace Wend.Benchmarks;

/// <summary>The figures that include reading files, writing rows or starting a process.</summary>
internal static class LoadBenchmark
{
    private const string Reachable = "(_*.a.@href=>)*";

    public static async Task RunAsync(string[] options)
    {
        var withPeer = !options.Contains("--no-peers");
        if (options.Wants("graph")) await InMemoryAsync(withPeer);
        if (options.Wants("site")) await SiteAsync(withPeer);
        if (options.Wants("small")) await SmallFileAsync();
        if (options.Wants("rows")) await MillionRowsAsync();
    }

    private static async Task InMemoryAsync(bool withPeer)
    {
        foreach (var dataset in (string[])["rmat-0.1", "rmat"])
        {
            var seconds = await Bench.SecondsAsync(() => ServerProcess.RunAsync(
                "query", "a", Datasets.PathOf(dataset, "edges.csv"), "--format", "edges", "--from", "0", "--count"));
            var before = HeapBytes();
            await using var database = Database.InMemory(new DatabaseSettings());
            var embedded = await Bench.SecondsAsync(() => database.WriteAsync(Datasets.GraphOf(dataset)), runs: 1);

            // A site keeps a write's edge list for a few seconds, for views that are behind.
            await Task.Delay(TimeSpan.FromSeconds(5));
            var perEdge = (HeapBytes() - before) / (dataset == "rmat" ? 1e7 : 1e6);
            Console.WriteLine(
                $"{dataset} in memory: {embedded:F2} s, or {seconds:F2} s as a whole process; {perEdge:F1} bytes an edge");
        }

        if (!withPeer) return;
        var peerSeconds = Peers.Run([Workload.Named("rmat-plus")], "duckdb").Max(peer => peer.LoadSeconds);
        Console.WriteLine($"DuckDB loads rmat in {peerSeconds} s");
    }

    private static async Task SiteAsync(bool withPeer)
    {
        var (pages, expected) =
            (Datasets.PathOf("jdk", "docs"), Workload.Named("jdk-from-index").Count);
        var (query, rowCount) = (new Query(Reachable) { From = ["jdk/index.html"] }, 0);
        var seconds = await Bench.SecondsAsync(async () =>
        {
            // Some links lead to files that are no pages.
            var rows = await ServerProcess.RunAsync("query", query.Text, pages, "--base", "jdk/", "--from", query.From[0]);
            (rowCount, var count) = (rows.AsSpan().Count('\n'), rows.AsSpan().Count(".html\"}"));
            if (count != expected) throw new InvalidOperationException($"{count} pages are reachable, not {expected}.");
        });
        const string Extract = "import links, pathlib, sys; links.extract(pathlib.Path(sys.argv[1]))";
        var peer = withPeer
            ? await Bench.SecondsAsync(() =>
                Task.FromResult(Bench.Run("env", "-C", Peers.Folder, "/usr/bin/python3", "-B", "-c", Extract, pages)))
            : 0;
        Console.WriteLine($"jdk from HTML to the reachable pages, whole process: {seconds:F1} s; lxml's links {peer:F1} s");

        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await ServerProcess.RunAsync("load", pages, "--base", "jdk/", "--server", $"{server.Url}");
        var ms = await server.Client.TimeCountAsync(query, rowCount, seconds: 3);
        var filtered = await server.Client.TimeCountAsync(query with { Text = Reachable + "[html]" }, expected);
        Console.WriteLine($"the same once loaded: {ms:F1} ms; with the condition [html]: {filtered:F1} ms");
    }

    private static async Task SmallFileAsync()
    {
        const int BookCount = 10_800;
        using var folder = new Scratch();
        static string BookOf(int number) =>
            $"<book><title>Title number {number}</title><author>Author {number % 977}</author>"
                + $"<review>{(number % 3 == 0 ? "good" : "poor")}</review></book>\n";
        static string BooksOf(int count) => $"<books>{string.Concat(Enumerable.Range(0, count).Select(BookOf))}</books>";
        var (query, file) = (new Query("/books/book[review=\"good\"]/title"), Path.Join(folder.Folder, "books.xml"));
        await File.WriteAllTextAsync(file, BooksOf(30));
        var seconds = await Bench.SecondsAsync(() => ServerProcess.RunAsync("query", query.Text, file), runs: 9);
        Console.WriteLine($"a query on a small file, whole process: {seconds:F2} s");

        await using var server = await ServerProcess.StartAsync("--db", Path.Join(folder.Folder, "db"));
        await server.Client.PutAsync("books.xml", BooksOf(BookCount));
        var ms = await server.Client.TimeCountAsync(query, BookCount / 3);
        Console.WriteLine($"good books in {BooksOf(BookCount).Length / 1e6:F2} MB: {ms:F3} ms");
    }

    private static async Task MillionRowsAsync()
    {
        var workload = Workload.Named("grid-corner");
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await server.Client.WriteAsync(Datasets.GraphOf(workload.Dataset));
        var seconds = await Bench.SecondsAsync(
            async () =>
            {
                var count = await server.Client.Query(new Query(workload.Query) { From = [workload.Start!] }).CountAsync();
                if (count != workload.Count) throw new InvalidOperationException($"{count} rows came, not {workload.Count}.");
            },
            runs: 7);
        Console.WriteLine($"a million rows as JSON Lines, to the client's last row: {seconds:F2} s");
    }

    private static long HeapBytes()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return GC.GetTotalMemory(forceFullCollection: false);
    }
}
