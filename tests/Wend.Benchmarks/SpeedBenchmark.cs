using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Every workload behind a durable <c>wend serve</c>, against the best peer on each, with every count checked.</summary>
internal static class SpeedBenchmark
{
    private const string Peers = "duckdb,kuzu,oxigraph,virtuoso,basex,libxml2";

    public static async Task RunAsync(string[] options)
    {
        List<(bool IsXPath, double Ratio)> ratios = [];
        foreach (var workloads in Bench.Workloads.GroupBy(workload => workload.Dataset).Where(group => options.Wants(group.Key)))
        {
            var peers = options.Contains("--no-peers") ? [] : Bench.RunPeers([.. workloads], Peers);
            using var folder = new Scratch();
            await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
            await LoadAsync(server, workloads.Key, peers);
            foreach (var workload in workloads)
            {
                var query = new Query(workload.Query)
                {
                    From = workload.Start is { } start ? [start] : [],
                    Pairs = workload.Kind == "pairs",
                };
                var ms =
                    await server.Client.TimeCountAsync(query, workload.Count, seconds: workload == workloads.First() ? 3 : 1.5);
                var best = peers.Where(peer => peer.Workload == workload.Id && peer.ComparableMs is not null)
                    .MinBy(peer => peer.ComparableMs);
                Console.WriteLine(
                    $"| `{workload.Id}` | {ms:G3} | {best?.ComparableMs:G4} {best?.Peer} | {best?.ComparableMs / ms:F1} |");
                if (best is not null) ratios.Add((workload.Kind == "nodes", best.ComparableMs!.Value / ms));
            }

            await Task.Delay(TimeSpan.FromSeconds(workloads.Key is "rmat" or "cldr" ? 9 : 0));
            Console.WriteLine($"{workloads.Key}: resident after the queries, idle and at most: {server.Megabytes} MB");
            if (workloads.Key == "rmat")
            {
                await LoadBenchmark.InMemoryAsync(
                    peers.FirstOrDefault(peer => peer is { Peer: "duckdb", LoadSeconds: not null }));
            }
        }

        foreach (var kind in ratios.GroupBy(ratio => ratio.IsXPath ? "XPath" : "graph", ratio => Math.Log(ratio.Ratio)))
        {
            Console.WriteLine(
                $"{kind.Key} workloads: geometric mean {Math.Exp(kind.Average()):F1}, least {Math.Exp(kind.Min()):F1}");
        }

        if (options.Wants("site")) await LoadBenchmark.SiteAsync(withPeer: !options.Contains("--no-peers"));
        if (options.Wants("small")) await LoadBenchmark.SmallFileAsync();
        if (options.Wants("rows")) await LoadBenchmark.MillionRowsAsync();
    }

    private static async Task LoadAsync(ServerProcess server, string dataset, PeerResult[] peers)
    {
        // As for the peers, the clock starts once the server is up.
        var batch = dataset == "cldr" ? Bench.DocumentsOf(dataset) : Bench.GraphOf(dataset);
        var seconds = await Bench.SecondsAsync(() => server.Client.WriteAsync(batch), runs: 1);
        var others = peers.Where(peer => peer.LoadSeconds is not null)
            .Select(peer => $"{peer.Peer} {peer.LoadSeconds} s and {peer.PeakRssMb} MB");
        Console.WriteLine(
            $"{dataset}: loaded durably in {seconds:F2} s and {server.Megabytes.Peak} MB; {string.Join(", ", others)}");
    }
}
