using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>
/// From writing or deleting <c>notes.html</c> to a subscriber holding the change, where some pages of a ring link to it as
/// <c>/notes</c>. The time should grow with those links, and not with the ring.
/// </summary>
internal static class AliasBenchmark
{
    public static async Task RunAsync()
    {
        foreach (var (pages, touched) in ((int, int)[])[(2_000, 10), (50_000, 10), (50_000, 1_000)])
        {
            using var folder = new Scratch();
            await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
            var client = server.Client;
            string Page(int page) =>
                $"<a href=/{(page + 1) % pages}>next</a>" + (page < touched ? "<a href=/notes>notes</a>" : "");
            await client.WriteAsync(new WriteBatch
            {
                Put = [.. Enumerable.Range(0, pages).Select(page => SourcePut.OfText($"{page}/index.html", Page(page)))],
            });
            var version = await client.CreateViewAsync("reach", new Query("(~>)*") { From = ["0/index.html"] });
            await using var subscriber = client.WatchAsync("reach", version).GetAsyncEnumerator();

            List<double> times = [];
            for (var turn = 0; turn < 400; turn++)
            {
                times.Add(await ViewBenchmark.TimeAsync(
                    () => turn % 2 == 0 ? client.PutAsync("notes.html", "<p>") : client.DeleteAsync("notes.html"), subscriber));
            }
            Console.WriteLine($"{pages} pages, {touched} links touched: {ViewBenchmark.Spread(times[(times.Count / 2)..])}");
        }
    }
}
