using System.Diagnostics;
using System.Text.Json;
using Wend.Client;

namespace Wend.Benchmarks;

internal sealed record Workload(string Id, string Dataset, string Query, string? Start, string Kind, long Count);

/// <summary>One peer's time for a workload, or for loading a dataset.</summary>
internal sealed record PeerResult(
    string? Peer, string? Workload, string? Dataset, string? Status, double? Ms, double? LoadSeconds, double? PeakRssMb,
    string? Form, Dictionary<string, JsonElement>? OtherForms)
{
    /// <summary>
    /// BaseX's <c>count</c> form may answer from statistics without finding a node, so its <c>listed</c> form counts.
    /// </summary>
    public double? ComparableMs => Status != "ok"
        ? null
        : OtherForms?.GetValueOrDefault("listed") is { ValueKind: JsonValueKind.Number } listed ? listed.GetDouble() : Ms;
}

/// <summary>The datasets, workloads and peers of <c>../shared/bench</c>.</summary>
internal static class Bench
{
    private static readonly JsonSerializerOptions Json = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static string Cache => Environment.GetEnvironmentVariable("WEND_BENCH_CACHE")
        ?? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache/wend-bench");

    public static string Checkout => Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../../../.."));

    public static string Folder => Path.GetFullPath(Path.Join(Checkout, "../shared/bench"));

    public static Workload[] Workloads =>
        JsonSerializer.Deserialize<Workload[]>(File.ReadAllText(Path.Join(Folder, "workloads.json")), Json)!;

    /// <summary>Whether the command line names this part, or names none.</summary>
    public static bool Wants(this string[] options, string part) =>
        options.Contains(part) || options.All(option => option.StartsWith('-'));

    public static string DataOf(string dataset, string part)
    {
        var path = Path.Join(Cache, "data", dataset, part);
        if (!Path.Exists(path))
        {
            Run(
                Path.Join(Folder, "prepare.py"),
                dataset.Split('-') is [var name, var scale] ? [name, "--scale", scale] : [dataset]);
        }
        return path;
    }

    /// <summary>Runs a program in the folder of the peers, and returns its output.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var process =
            Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, WorkingDirectory = Folder })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} failed, or a count was wrong.");
    }

    /// <summary>The median seconds of a few runs.</summary>
    public static async Task<double> SecondsAsync(Func<Task> run, int runs = 3)
    {
        List<double> samples = [];
        for (var clock = new Stopwatch(); samples.Count < runs; samples.Add(clock.Elapsed.TotalSeconds))
        {
            clock.Restart();
            await run();
        }

        return samples.Percentile(0.5);
    }

    public static WriteBatch GraphOf(string dataset) =>
        new() { Put = [new SourcePut("graph.edges", () => File.OpenRead(DataOf(dataset, "edges.csv")))] };

    public static WriteBatch DocumentsOf(string dataset) => new()
    {
        Put =
        [
            .. Directory.EnumerateFiles(DataOf(dataset, "docs"))
                .Select(file => new SourcePut(Path.GetFileName(file), () => File.OpenRead(file))),
        ],
    };

    public static PeerResult[] RunPeers(Workload[] workloads, string peers)
    {
        foreach (var workload in workloads) DataOf(workload.Dataset, "facts.json");
        var lines = Run(
            Path.Join(Folder, "peers.py"),
            "--only",
            string.Join(',', workloads.Select(workload => workload.Id)),
            "--peer",
            peers);
        return Array.ConvertAll(lines.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            JsonSerializer.Deserialize<PeerResult>(line, Json)!);
    }

    /// <summary>The warm median of the time that the database reports for counting a query's rows.</summary>
    public static Task<double> TimeCountAsync(this IWendDatabase database, Query query, long expected, double seconds = 2) =>
        WarmMedianAsync(() => database.TimeOneCountAsync(query, expected), seconds);

    public static async Task<double> TimeOneCountAsync(this IWendDatabase database, Query query, long expected)
    {
        var summary = await database.Query(query with { Count = true }).CompleteAsync();
        return summary.Count == expected
            ? summary.Stats.Ms
            : throw new InvalidOperationException($"{query.Text} gave {summary.Count}, not {expected}.");
    }

    public static double Percentile(this IEnumerable<double> samples, double share)
    {
        double[] sorted = [.. samples.Order()];
        return sorted[(int)(share * (sorted.Length - 1))];
    }

    /// <summary>The median of what a run reports, over some seconds of runs after as many of warming up.</summary>
    public static async Task<double> WarmMedianAsync(Func<Task<double>> run, double seconds = 1)
    {
        List<double> samples = [];
        for (var phase = 0; phase < 2; phase++)
        {
            samples.Clear();
            for (var clock = Stopwatch.StartNew(); samples.Count < 5 || clock.Elapsed.TotalSeconds < seconds;)
            {
                samples.Add(await run());
            }
        }
        return samples.Percentile(0.5);
    }
}
