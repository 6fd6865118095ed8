using System.Diagnostics;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Benchmarks;

/// <summary>The graph workloads, warm, against the best peer on each, with every count checked.</summary>
internal static class PathBenchmark
{
    public static async Task RunAsync(string[] options)
    {
        string[] datasets = [.. options.Where(option => !option.StartsWith('-'))];
        Workload[] chosen =
            [.. Bench.Workloads.Where(
                workload => workload.Kind != "nodes" && (datasets is [] || datasets.Contains(workload.Dataset)))];
        var peers = options.Contains("--no-peers") ? [] : await Bench.RunPeersAsync(chosen, "duckdb,kuzu,oxigraph,virtuoso");

        foreach (var workloads in chosen.GroupBy(workload => workload.Dataset))
        {
            await using var database = await LoadAsync(workloads.Key);
            foreach (var workload in workloads)
            {
                var query = new Query(workload.Query)
                {
                    From = workload.Start is { } start ? [start] : [],
                    Pairs = workload.Kind == "pairs",
                    Count = true,
                };
                var ms = await Bench.WarmMedianAsync(async () =>
                    await database.Query(query).CompleteAsync() is var summary && summary.Count == workload.Count
                        ? summary.Stats.Ms
                        : throw new InvalidOperationException($"{workload.Id} gave {summary.Count}, not {workload.Count}."));
                var best = peers.Where(peer => peer.Workload == workload.Id && peer.Status == "ok").MinBy(peer => peer.Ms);
                Console.WriteLine($"| {workload.Id} | {ms:G3} | {best?.Ms:G4} {best?.Peer} | {best?.Ms / ms:F1} |");
            }
        }
    }

    private static async Task<Database> LoadAsync(string dataset)
    {
        var clock = Stopwatch.StartNew();
        var database = Database.InMemory(new DatabaseSettings());
        await database.WriteAsync(Bench.GraphOf(dataset));
        var loading = clock.Elapsed;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        Console.WriteLine($"{dataset}: loaded in {loading.TotalSeconds:F2} s; "
            + $"heap {GC.GetTotalMemory(false) >> 20} MB, process {Environment.WorkingSet >> 20} MB");
        return database;
    }
}
