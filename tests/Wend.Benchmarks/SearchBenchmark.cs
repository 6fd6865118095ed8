using System.Diagnostics;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Two-word searches of <c>jdk</c> for their first 20 rows, behind a server that has just opened it.</summary>
internal static class SearchBenchmark
{
    private static readonly string[] Searches =
    [
        "adler checksum", "calendar leap", "ConcurrentHashMap computeIfAbsent", "unicode surrogate", "certificate revocation",
        "socket timeout", "thread interrupt", "font glyph", "string null", "method class", "huffman deflate", "midi tempo",
        "kerberos ticket", "bezier curve", "daemon shutdown", "zip class", "printer garbage",
    ];

    public static async Task RunAsync()
    {
        using var folder = new Scratch();
        await ServerProcess.RunAsync("load", Datasets.PathOf("jdk", "docs"), "--base", "", "--db", folder["db"]);
        await using var server = await ServerProcess.StartAsync("--db", folder["db"]);
        foreach (var (by, within) in ((SearchBy, int?)[])[(SearchBy.Nodes, null), (SearchBy.Links, 1)])
        {
            foreach (var words in Searches)
            {
                var query = new Query(words) { Language = QueryLanguage.Search, By = by, Within = within };
                var first = await TimeAsync(server.Client, query);
                var warm = await Bench.WarmMedianAsync(() => TimeAsync(server.Client, query));
                var all = await server.Client.Query(query with { Count = true }).CompleteAsync();
                Console.WriteLine(
                    $"{words} by {by}: first {first:F0} ms, warm {warm:F1} ms; all {all.Count} counted in {all.Stats.Ms:F0} ms");
            }
        }
    }

    private static async Task<double> TimeAsync(WendClient client, Query query)
    {
        var started = Stopwatch.GetTimestamp();
        await client.Query(query with { Limit = 20 }).CompleteAsync();
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }
}
