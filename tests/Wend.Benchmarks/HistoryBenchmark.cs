using System.Diagnostics;
using System.IO.Compression;
using System.Text;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>The same edits to the pages of <c>jdk</c>, in a database that keeps its history and in one that does not.</summary>
internal static class HistoryBenchmark
{
    private const int CommitCount = 10_000;
    private const int CommitsPerTurn = 250;

    private static readonly Query[] Queries =
    [
        new("(_*.a.@href=>)*") { From = ["index.html"] },
        new("//a[contains(@href, 'String.html')]"),
        new("html.head.title") { From = ["index.html"] },
    ];

    public static async Task RunAsync()
    {
        using var folder = new Scratch();
        var (jdk, kept, plain) = (Datasets.PathOf("jdk", "docs"), folder["kept"], folder["plain"]);
        await ServerProcess.RunAsync("load", jdk, "--base", "", "--db", kept, "--history", "all");
        await ServerProcess.RunAsync("load", jdk, "--base", "", "--db", plain);
        var firstCopy = Bench.MegabytesIn(kept) - Bench.MegabytesIn(plain);
        Console.WriteLine($"before the edits: {await OpeningAsync(kept)}; the history has {firstCopy:F0} MB");

        var changed = await EditAsync(jdk, kept, plain);
        Console.WriteLine($"after them: {await OpeningAsync(kept)}; with no history, {await OpeningAsync(plain)}");

        foreach (var back in (int[])[10, 1000, CommitCount]) await CompareAsync(kept, back);

        // The dead data of two databases differ by when their snapshots fell, so one is measured with and without.
        var withHistory = Bench.MegabytesIn(kept);
        await ServerProcess.RunAsync("load", "--db", kept, "--history", "none");
        var grown = withHistory - Bench.MegabytesIn(kept) - firstCopy;
        Console.WriteLine($"the history grew by {grown:F0} MB, for {changed:F0} MB of pages in gzip: {grown / changed:F2} times");
    }

    /// <summary>Returns the megabytes of the pages that it put, each compressed.</summary>
    private static async Task<double> EditAsync(string jdk, string kept, string plain)
    {
        var (pages, random) = (Directory.GetFiles(jdk, "*.html", SearchOption.AllDirectories).Order().ToArray(), new Random(24));
        await using ServerProcess with = await ServerProcess.StartAsync("--db", kept),
            without = await ServerProcess.StartAsync("--db", plain);
        List<double> msWith = [], msWithout = [];
        var packedBytes = 0L;

        // The two take turns, so that they meet the same machine.
        foreach (var turn in Enumerable.Range(0, CommitCount).Chunk(CommitsPerTurn))
        {
            (string Name, string Text)[] edits =
            [
                .. from commit in turn
                   let page = pages[random.Next(pages.Length)]
                   let text = File.ReadAllText(page).Replace("</body>", $"<p>Edit {commit}</p></body>")
                   select (Path.GetRelativePath(jdk, page), text),
            ];
            packedBytes += edits.Sum(edit => PackedLengthOf(edit.Text));
            foreach (var (server, times) in ((ServerProcess, List<double>)[])[(with, msWith), (without, msWithout)])
            {
                foreach (var (name, text) in edits)
                {
                    times.Add(1000 * await Bench.SecondsAsync(() => server.Client.PutAsync(name, text), runs: 1));
                }
            }
        }
        var (median, usual) = (msWith.Percentile(0.5), msWithout.Percentile(0.5));
        Console.WriteLine(
            $"a write: median {median:F2} ms against {usual:F2}, {median / usual:F2} times; "
            + $"mean {msWith.Average():F2} against {msWithout.Average():F2}");
        await with.StopAsync();
        await without.StopAsync();
        return packedBytes / 1e6;
    }

    private static long PackedLengthOf(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal, leaveOpen: true))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }
        return packed.Length;
    }

    private static async Task<string> OpeningAsync(string database)
    {
        var seconds = await Bench.SecondsAsync(
            () => ServerProcess.RunAsync("query", "html.head.title", "--from", "index.html", "--db", database), runs: 5);
        await using var server = await ServerProcess.StartAsync("--db", database);
        return $"a command takes {seconds:F2} s, and an idle server {server.PrivateMegabytes} MB";
    }

    private static async Task CompareAsync(string database, int commitsBack)
    {
        await using var server = await ServerProcess.StartAsync("--db", database);
        var at = new VersionOrTime(1 + CommitCount - commitsBack);
        foreach (var query in Queries)
        {
            var clock = Stopwatch.StartNew();
            var count = (await server.Client.Query(query with { At = at, Count = true }).CompleteAsync()).Count;
            var first = clock.Elapsed.TotalMilliseconds;
            var now = await server.Client.TimeCountAsync(query, count, seconds: 1);
            var then = await server.Client.TimeCountAsync(query with { At = at }, count, seconds: 1);
            Console.WriteLine(
                $"{commitsBack} commits back, {query.Text}: first {first:F0} ms, "
                + $"warm {then:G3} ms against {now:G3} now, {then / now:F2} times; {server.PrivateMegabytes} MB");
        }
    }
}
