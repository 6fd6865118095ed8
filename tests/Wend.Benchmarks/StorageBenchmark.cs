using System.Diagnostics;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Databases that are larger than the heap, and what it costs to open and to keep one.</summary>
internal static class StorageBenchmark
{
    private const string Reach = "(_*.a.@href=>)*";

    public static async Task RunAsync(string[] options)
    {
        if (options.Wants("open")) await OpenAsync();
        if (options.Wants("disk")) await DiskAsync();
        if (options.Wants("copies")) await CopiesAsync();
        if (options.Contains("millions")) await MillionsAsync();
    }

    private static async Task OpenAsync()
    {
        using var folder = new Scratch();
        var jdk = Datasets.PathOf("jdk", "docs");
        await ServerProcess.RunAsync("load", jdk, "--base", "", "--db", folder["all"]);
        await ServerProcess.RunAsync("load", Path.Join(jdk, "index.html"), "--base", "", "--db", folder["one"]);
        Task<double> TitleAsync(string database) => Bench.SecondsAsync(
            () => ServerProcess.RunAsync("query", "html.head.title", "--from", "index.html", "--db", folder[database]), runs: 9);

        var (one, all) = (await TitleAsync("one"), await TitleAsync("all"));
        Console.WriteLine($"one page's title: {all:F2} s with jdk stored, {one:F2} s with one page, {all / one:F2} times");
    }

    private static async Task DiskAsync()
    {
        using var folder = new Scratch();
        var cldr = Datasets.PathOf("cldr", "docs");
        await ServerProcess.RunAsync("load", cldr, "--db", folder["db"]);
        Bench.Run(
            "java", $"-Dorg.basex.path={folder["basex"]}/", "-cp", "/usr/share/java/basex.jar", "org.basex.BaseX",
            "-cSET CHOP false", "-cSET INTPARSE true", "-cSET DTD false", $"-cCREATE DB db {cldr}");
        Console.WriteLine(
            $"cldr on disk: {Bench.MegabytesIn(folder["db"]):F0} MB, "
            + $"of which {Bench.MegabytesIn(folder["db/segments"]):F0} MB are the cache; "
            + $"BaseX {Bench.MegabytesIn(folder["basex"]):F0} MB");
    }

    private static async Task CopiesAsync()
    {
        using var folder = new Scratch();
        string[] copies = ["a/", "b/", "c/", "d/"];
        var query = new Query(Reach) { From = [.. copies.Select(copy => copy + "index.html")] };
        await InHeapAsync("four copies of jdk", 400, folder, query, async server =>
        {
            foreach (var copy in copies)
            {
                await ServerProcess.RunAsync("load", Datasets.PathOf("jdk", "docs"), "--base", copy, "--server", $"{server.Url}");
            }
        });
    }

    private static async Task MillionsAsync()
    {
        const int Count = 5_000_000;
        using var folder = new Scratch();
        var random = new Random(10);
        await InHeapAsync($"{Count:N0} pages", 1024, folder, new Query(Reach) { From = ["0.html"] }, async server =>
        {
            foreach (var pages in Enumerable.Range(0, Count).Chunk(100_000))
            {
                var puts = pages.Select(page => SourcePut.OfText($"{page}.html", ScaleBenchmark.PageOf(page, Count, random)));
                await server.Client.WriteAsync(new WriteBatch { Put = [.. puts] });
            }
        });
    }

    /// <summary>Loads into a server, stops it, and asks a new one twice.</summary>
    private static async Task InHeapAsync(
        string what, int heapMegabytes, Scratch folder, Query query, Func<ServerProcess, Task> load)
    {
        var clock = Stopwatch.StartNew();
        await using (var server = await ServerProcess.StartWithHeapAsync(heapMegabytes, "--db", folder["db"]))
        {
            var peak = await PeakPrivateAsync(server, load(server));
            var loaded = clock.Elapsed.TotalSeconds;
            await server.StopAsync();
            Console.WriteLine(
                $"{what} in a heap of {heapMegabytes} MB: loaded in {loaded:F0} s with at most {peak} MB private; "
                + $"indexed and stopped after {clock.Elapsed.TotalSeconds:F0} s; "
                + $"{Bench.MegabytesIn(folder["db"]):F0} MB on disk");
        }

        clock.Restart();
        await using var reopened = await ServerProcess.StartWithHeapAsync(heapMegabytes, "--db", folder["db"]);
        var sources = (await reopened.Client.Query(new Query("()") { From = query.From, Count = true }).CompleteAsync()).Count;
        Console.WriteLine($"  opened, and found {sources} starts, in {clock.Elapsed.TotalSeconds:F1} s");
        foreach (var turn in (string[])["first", "again"])
        {
            var asking = reopened.Client.Query(query with { Count = true }).CompleteAsync();
            var peak = await PeakPrivateAsync(reopened, asking);
            var summary = await asking;
            Console.WriteLine($"  {turn}: reached {summary.Count:N0} in {summary.Stats.Ms:F0} ms with at most {peak} MB private");
        }
    }

    private static async Task<long> PeakPrivateAsync(ServerProcess server, Task work)
    {
        var peak = server.PrivateMegabytes;
        while (await Task.WhenAny(work, Task.Delay(50)) != work) peak = Math.Max(peak, server.PrivateMegabytes);
        await work;
        return Math.Max(peak, server.PrivateMegabytes);
    }
}
