using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>What all the benchmarks use to run programs and to take times.</summary>
internal static class Bench
{
    public static JsonSerializerOptions Json { get; } = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    public static string Cache => Environment.GetEnvironmentVariable("WEND_BENCH_CACHE")
        ?? Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache/wend-bench");

    public static string Checkout => Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "../../../.."));

    public static string WendProgram =>
        Environment.GetEnvironmentVariable("WEND_PROGRAM") ?? Path.Join(AppContext.BaseDirectory, "wend");

    /// <summary>Whether the command line names this part, or names none.</summary>
    public static bool Wants(this string[] options, string part) =>
        options.Contains(part) || options.All(option => option.StartsWith('-'));

    /// <summary>Runs a program, and returns its output.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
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

    /// <summary>The median seconds of a whole process, and its greatest resident size. Its status is not looked at.</summary>
    public static async Task<(double Seconds, int Megabytes)> TimeProcessAsync(
        string[] command, string folder, int runs = 3, string output = "/dev/null")
    {
        using var scratch = new Scratch();
        const string Timed = """out=$1; shift; /usr/bin/time --quiet --format %M --output "$0" "$@" > "$out" 2> /dev/null""";
        var start = new ProcessStartInfo("sh", ["-c", Timed, scratch["kB"], output, .. command]) { WorkingDirectory = folder };
        async Task RunOnceAsync()
        {
            using var process = Process.Start(start)!;
            await process.WaitForExitAsync();
        }
        var seconds = await SecondsAsync(RunOnceAsync, runs);
        return (seconds, int.Parse(await File.ReadAllTextAsync(scratch["kB"]), CultureInfo.InvariantCulture) >> 10);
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

    public static double MegabytesIn(string folder) =>
        new DirectoryInfo(folder).EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Length) / 1e6;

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
