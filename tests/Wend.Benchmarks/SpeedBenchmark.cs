namespace Wend.Benchmarks;

/// <summary>Queries behind a durable <c>wend serve</c>, against the best peer on each, with every count checked.</summary>
internal static class SpeedBenchmark
{
    private static readonly string[] Sets = ["known", "ordinary", "unseen"];
    private static readonly string[] GraphPeers = ["limit", "duckdb", "kuzu", "oxigraph", "virtuoso"];
    private static readonly string[] XPathPeers = ["basex", "libxml2"];

    /// <param name="options">They may name sets of workloads, or datasets, or both.</param>
    public static async Task RunAsync(string[] options)
    {
        var (sets, datasets) = (options.Intersect(Sets).ToArray(), options.Except(Sets).ToArray());
        var chosen = Sets.Where(set => sets.Wants(set))
            .SelectMany(Workload.SetNamed, (set, workload) => (Set: set, Workload: workload))
            .Where(row => datasets.Wants(row.Workload.Dataset));
        List<(string Group, Timing Timing)> timings = [];
        Console.WriteLine("| workload | first, ms | warm, ms | best peer, ms | ratio | `limit`, ms |");
        foreach (var rows in chosen.GroupBy(row => row.Workload.Dataset))
        {
            var measured = await MeasureAsync(rows.Key, [.. rows.Select(row => row.Workload)], !options.Contains("--no-peers"));
            timings.AddRange(rows.Select(row => $"{row.Set} {(rows.Key == "cldr" ? "XPath" : "paths")}").Zip(measured));
        }

        foreach (var group in timings.Where(row => row.Timing.Ratio is not null).GroupBy(row => row.Group, row => row.Timing))
        {
            var mean = Math.Exp(group.Average(one => Math.Log(one.Ratio!.Value)));
            Console.WriteLine(
                $"{group.Key}: {group.Count()} queries, geometric mean {mean:F1}, "
                + $"least {group.Min(one => one.Ratio):F1}; first runs over both 30 ms and the peer's warm run: "
                + group.Count(one => one.FirstMs > Math.Max(30, one.PeerMs!.Value)));
        }
    }

    private static async Task<List<Timing>> MeasureAsync(string dataset, Workload[] workloads, bool withPeers)
    {
        var peers = withPeers ? Peers.Run(workloads, dataset == "cldr" ? XPathPeers : GraphPeers) : [];
        using var folder = new Scratch();
        await LoadAsync(folder.Folder, dataset, peers);

        // Each first run has a server of its own, which has answered nothing yet.
        List<double> firsts = [];
        foreach (var workload in workloads)
        {
            await using var fresh = await ServerProcess.StartAsync("--db", folder.Folder);
            firsts.Add(await fresh.Client.TimeOneCountAsync(workload.ToQuery(), workload.Count));
        }

        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        List<Timing> timings = [];
        foreach (var (index, workload) in workloads.Index())
        {
            var ms = await server.Client.TimeCountAsync(workload.ToQuery(), workload.Count, seconds: index == 0 ? 2 : 0.6);
            var own = peers.Where(peer => peer.Workload == $"{index}" && peer.ComparableMs is not null)
                .ToLookup(peer => peer.Peer == "limit");
            var best = own[false].MinBy(peer => peer.ComparableMs);
            timings.Add(new Timing(firsts[index], ms, best?.ComparableMs));
            Console.WriteLine(
                $"| `{workload.Id ?? workload.Query}` | {firsts[index]:F0} | {ms:G3} | {best?.ComparableMs:G4} {best?.Peer} "
                + $"| {timings[^1].Ratio:F1} | {own[true].SingleOrDefault()?.Ms:G3} |");
        }
        Console.WriteLine($"{dataset}: resident after the queries, now and at most: {server.Megabytes} MB");
        return timings;
    }

    private static async Task LoadAsync(string folder, string dataset, PeerResult[] peers)
    {
        // As for the peers, the clock starts once the server is up.
        await using var server = await ServerProcess.StartAsync("--db", folder);
        var batch = dataset == "cldr" ? Datasets.DocumentsOf(dataset) : Datasets.GraphOf(dataset);
        var seconds = await Bench.SecondsAsync(() => server.Client.WriteAsync(batch), runs: 1);
        var others = peers.Where(peer => peer.LoadSeconds is not null)
            .Select(peer => $"{peer.Peer} {peer.LoadSeconds} s and {peer.PeakRssMb} MB");
        Console.WriteLine(
            $"{dataset}: loaded durably in {seconds:F2} s and {server.Megabytes.Peak} MB; {string.Join(", ", others)}");

        // A site stores its index once it has been quiet for three seconds.
        await Task.Delay(TimeSpan.FromSeconds(7));
    }

    private sealed record Timing(double FirstMs, double WarmMs, double? PeerMs)
    {
        public double? Ratio => PeerMs / WarmMs;
    }
}
