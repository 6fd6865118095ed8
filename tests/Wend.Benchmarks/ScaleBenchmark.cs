using System.IO.Compression;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Many small linked documents, from an archive through <c>wend load</c> into a server.</summary>
internal static class ScaleBenchmark
{
    public static async Task RunAsync()
    {
        foreach (var count in (int[])[20_000, 200_000])
        {
            using var folder = new Scratch();
            WritePages(folder["pages.zip"], count);
            await using var server = await ServerProcess.StartAsync("--db", folder["db"]);
            var loading = await Bench.SecondsAsync(
                () => ServerProcess.RunAsync("load", folder["pages.zip"], "--base", "", "--server", $"{server.Url}"), runs: 1);

            // The sites store their summaries once they are quiet.
            await Task.Delay(TimeSpan.FromSeconds(6));
            var ms = await server.Client.TimeCountAsync(new Query("(_*.a.@href=>)*") { From = ["0.html"] }, count, seconds: 3);
            await Task.Delay(TimeSpan.FromSeconds(10));
            Console.WriteLine(
                $"{count} pages: loaded in {loading:F1} s, all reached in {ms:F0} ms; "
                + $"resident when idle and at most: {server.Megabytes} MB");
        }
    }

    public static string PageOf(int page, int count, Random random) =>
        $"<!doctype html><title>Page {page}</title><p>See <a href={(page + 1) % count}.html>the next</a>"
        + string.Concat(Enumerable.Range(0, 3).Select(_ => $", <a href={random.Next(count)}.html>another</a>"));

    private static void WritePages(string path, int count)
    {
        using var zip = ZipFile.Open(path, ZipArchiveMode.Create);
        var random = new Random(10);
        for (var page = 0; page < count; page++)
        {
            using var text = new StreamWriter(zip.CreateEntry($"{page}.html").Open());
            text.Write(PageOf(page, count, random));
        }
    }
}
