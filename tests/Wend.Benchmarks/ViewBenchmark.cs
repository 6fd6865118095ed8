using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>From sending a write to a subscriber holding its change, through a real <c>wend serve</c> on SQLite.</summary>
internal static class ViewBenchmark
{
    private const int Many = 1000;

    public static async Task RunAsync(string[] options)
    {
        bool IsChosen(string part) => options.All(option => option.StartsWith('-')) || options.Contains(part);
        if (IsChosen("rmat")) await EdgesAsync("rmat-0.1");
        if (IsChosen("rmat")) await EdgesAsync("rmat");
        if (IsChosen("jdk")) await PagesAsync();
        if (IsChosen("many")) await ManyAsync();
    }

    public static string Spread(List<double> times) =>
        $"median {times.Percentile(0.5):F2} ms, p99 {times.Percentile(0.99):F1} ms";

    /// <summary>The time until each subscriber has an event for the write's version, which must change each view.</summary>
    public static async Task<double> TimeAsync(Func<Task<long>> write, params IAsyncEnumerator<ViewEvent>[] subscribers)
    {
        var started = Stopwatch.GetTimestamp();
        var version = await write();
        foreach (var subscriber in subscribers)
        {
            while (await subscriber.MoveNextAsync() && subscriber.Current.Version < version)
            {
            }
            if (subscriber.Current.Kind != ViewEventKind.Change)
            {
                throw new InvalidOperationException($"Version {version} changed no row.");
            }
        }
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }

    private static async Task<IAsyncEnumerator<ViewEvent>> SubscribeAsync(WendClient client, string name, Query query) =>
        client.WatchAsync(name, await client.CreateViewAsync(name, query)).GetAsyncEnumerator();

    // Few random edges change the answer, and only a change is sent at once. So each write also moves a marker edge at the start.
    private static async Task EdgesAsync(string dataset)
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        var client = server.Client;
        await client.WriteAsync(Datasets.GraphOf(dataset));
        var query = new Query("a+") { From = ["1000"] };
        await using var subscriber = await SubscribeAsync(client, "reach", query);

        var random = new Random(1);
        var edges = File.ReadLines(Datasets.PathOf(dataset, "edges.csv")).Skip(1).Where(_ => random.Next(500) == 0).ToArray();
        random.Shuffle(edges);
        List<double> times = [];
        (double Seconds, double Count) warm = default;
        foreach (var (at, edge) in edges.Take(1000).Select(line => $"[\"{line.Replace(",", "\",\"")}\"]").Index())
        {
            if (at == 500) (warm, times) = (await StepTotalsAsync(server), []);
            foreach (var (action, marker) in ((string, string)[])[("remove", "add"), ("add", "remove")])
            {
                var patch = $$"""{"{{action}}": [{{edge}}], "{{marker}}": [["1000", "a", "marker"]]}""";
                times.Add(await TimeAsync(async () => (await client.PatchAsync("graph.edges", patch)).Version, subscriber));
            }
        }

        var total = await StepTotalsAsync(server);
        var step = 1000 * (total.Seconds - warm.Seconds) / (total.Count - warm.Count);
        var again = await Bench.WarmMedianAsync(async () =>
            (await client.Query(query with { Count = true }).CompleteAsync()).Stats.Ms);
        Console.WriteLine(
            $"{dataset}, one edge under a+: {Spread(times)}; maintenance {step:F3} ms on average, counting "
                + $"again {again:F1} ms ({again / step:F0}x)");
    }

    private static async Task<(double Seconds, double Count)> StepTotalsAsync(ServerProcess server)
    {
        using var http = new HttpClient();
        var metrics = await http.GetStringAsync(new Uri(server.Url, "metrics"));
        double Total(string name) => double.Parse(
            Regex.Match(metrics, $@"wend_view_step_duration_seconds_{name}\S* (\S+)").Groups[1].Value,
            CultureInfo.InvariantCulture);
        return (Total("sum"), Total("count"));
    }

    // Each edit adds or takes away a link to an orphan page, with an anchor that the page lacks, which changes both views.
    private static async Task PagesAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        var (client, docs) = (server.Client, Datasets.PathOf("jdk", "docs"));
        await ServerProcess.RunAsync("load", docs, "--base", "", "--server", server.Url.ToString());
        await client.PutAsync("orphan.html", "");
        await using var reachable =
            await SubscribeAsync(client, "reachable", new Query("(_*.a.@href=>)*") { From = ["index.html"] });
        await using var broken = await SubscribeAsync(client, "broken", new Query("_*.a.@href[=> and not ->]"));

        var pages = Directory.GetFiles(docs, "*.html", SearchOption.AllDirectories)
            .Where(path => path.Contains("/java.", StringComparison.Ordinal)).Order().ToArray();
        new Random(1).Shuffle(pages);
        List<double> times = [];
        foreach (var page in pages.Take(400))
        {
            var (name, text) = (Path.GetRelativePath(docs, page), await File.ReadAllTextAsync(page));
            foreach (var edited in (string[])[text.Replace("<main ", "<a href='/orphan.html#none'>new</a><main "), text])
            {
                times.Add(await TimeAsync(() => client.PutAsync(name, edited), reachable, broken));
            }
        }
        var memory = await client.ListViewsAsync().Select(view => $"{view.Name} {view.Memory >> 20} MB").ToListAsync();
        Console.WriteLine($"jdk, one page under two views: {Spread(times[(times.Count / 2)..])}; {string.Join(", ", memory)}");
    }

    private static async Task ManyAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        var (client, written) = (server.Client, 0);
        Task<double> WriteTimeAsync() =>
            Bench.WarmMedianAsync(() => TimeAsync(() => client.PutAsync("a.json", $$"""{"n": {{++written}}}""")), seconds: 4);

        await client.CreateViewAsync("one", new Query("n"));
        var alone = await WriteTimeAsync();
        using var stop = new CancellationTokenSource();
        var subscribers = Enumerable.Range(0, Many)
            .Select(_ => client.WatchAsync("one", null, stop.Token).CountAsync().AsTask()).ToArray();
        var followed = await WriteTimeAsync();
        await stop.CancelAsync();
        await ((Task)Task.WhenAll(subscribers)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        for (var view = 0; view < Many; view++) await client.CreateViewAsync($"other{view}", new Query($"label{view}+"));
        var amongMany = await WriteTimeAsync();
        Console
            .WriteLine(
                $"a write under one view: {alone:F2} ms; with {Many} subscribers {followed:F2} ms ({followed / alone:F2}x); "
            + $"with {Many} unrelated views {amongMany:F2} ms ({amongMany / alone:F2}x)");
    }
}
