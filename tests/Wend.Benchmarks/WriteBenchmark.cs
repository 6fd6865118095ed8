using System.Diagnostics;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Durable writes through a real <c>wend serve</c> on SQLite, with its default settings.</summary>
internal static class WriteBenchmark
{
    private const int Writers = 16;
    private const int Replacements = 20_000;

    public static async Task RunAsync(string[] options)
    {
        if (options.Wants("one")) await OneWriterAsync();
        if (options.Wants("many")) await ManyWritersAsync();
        if (options.Wants("rmat")) await LargeLoadAsync(withPeer: !options.Contains("--no-peers"));
    }

    private static long MegabytesIn(string folder) => new DirectoryInfo(folder).EnumerateFiles().Sum(file => file.Length) >> 20;

    private static async Task OneWriterAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        var filler = string.Concat(Enumerable.Range(0, 100).Select(item => $"<item n='{item}'>{Guid.NewGuid()}</item>"));
        List<double> times = [];
        List<long> sizes = [];
        for (var done = 1; done <= Replacements; done++)
        {
            var started = Stopwatch.GetTimestamp();
            await server.Client.PutAsync("one.xml", $"<list version='{done}'>{filler}</list>");
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            if (done % (Replacements / 4) == 0) sizes.Add(MegabytesIn(folder.Folder));
        }
        Console.WriteLine($"replacing a 5 kB document: median {times.Percentile(0.5):F2} ms, p99 {times.Percentile(0.99):F1} ms; "
            + $"MB on disk after each {Replacements / 4}: {string.Join(", ", sizes)}");
    }

    private static async Task ManyWritersAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        foreach (var (phase, seconds) in ((string, int)[])[("cold", 15), ("warm", 8)])
        {
            var clock = Stopwatch.StartNew();
            var counts = await Task.WhenAll(Enumerable.Range(0, Writers).Select(async writer =>
            {
                var count = 0;
                for (; clock.Elapsed.TotalSeconds < seconds; count++)
                {
                    await server.Client.PutAsync($"{writer}/{count % 100}.json", $$"""{"n": {{count}}}""");
                }
                return count;
            }));
            Console.WriteLine($"{Writers} writers, {phase}: {counts.Sum() / clock.Elapsed.TotalSeconds:F0} commits/s");
        }
    }

    private static async Task LargeLoadAsync(bool withPeer)
    {
        var workload = Workload.Named("rmat-plus");
        var peer = withPeer
            ? Peers.Run([workload], "kuzu").Single(result => result.LoadSeconds is not null).LoadSeconds
            : null;
        using var folder = new Scratch();
        var clock = Stopwatch.StartNew();
        await ServerProcess.RunAsync("load", Datasets.PathOf("rmat", "edges.csv"), "--format", "edges", "--db", folder.Folder);
        Console.WriteLine(
            $"loading rmat, whole process: {clock.Elapsed.TotalSeconds:F1} s (Kuzu {peer} s); "
                + $"{MegabytesIn(folder.Folder)} MB on disk");

        for (var run = 0; run < 4; run++)
        {
            clock.Restart();
            await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
            var query = new Query(workload.Query) { From = [workload.Start!], Count = true };
            var count = (await server.Client.Query(query).CompleteAsync()).Count;
            if (count != workload.Count) throw new InvalidOperationException($"{workload.Id} gave {count} after reopening.");
            Console.WriteLine($"reopening it, from launch to the first answer: {clock.Elapsed.TotalSeconds:F2} s");
            await server.StopAsync();
        }
    }
}
