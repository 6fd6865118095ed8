using System.Diagnostics;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>What clients that ask too much do to the others, each on a new <c>wend serve</c> with a heap of 2 GB.</summary>
internal static class OverloadBenchmark
{
    private const string Tiny = """{"tiny": 1}""";

    private static readonly (string Name, Func<ServerProcess, Task<string>> Run)[] Parts =
    [
        ("long", LongQueriesAsync),
        ("sorts", SortsAsync),
        ("stalls", StallsAsync),
        ("slow-view", SlowViewAsync),
        ("large-view", LargeViewAsync),
        ("many-views", ManyViewsAsync),
    ];

    public static async Task RunAsync(string[] options)
    {
        foreach (var (name, run) in Parts.Where(part => options.Wants(part.Name)))
        {
            using var folder = new Scratch();
            await using var server = await ServerProcess.StartWithHeapAsync(2048, "--db", folder.Folder);
            await server.Client.PutAsync("tiny.json", Tiny);
            var outcome = await run(server);
            Console.WriteLine($"{name}: {outcome}; at most {server.Megabytes.Peak} MB resident");
        }
    }

    private static async Task<double> MillisecondsAsync(Func<Task> run) => 1000 * await Bench.SecondsAsync(run, runs: 1);

    /// <summary>The longest waits of other clients until some work is over.</summary>
    private static async Task<string> BystandersAsync(ServerProcess server, Task work)
    {
        using var http = new HttpClient();
        double probe = 0, query = 0, write = 0;
        for (; !work.IsCompleted; await Task.Delay(100))
        {
            probe = Math.Max(probe, await MillisecondsAsync(() => http.GetStringAsync(new Uri(server.Url, "healthz/live"))));
            query = Math.Max(query, await MillisecondsAsync(() => server.Client.Query(new Query("tiny")).CompleteAsync()));
            write = Math.Max(write, await MillisecondsAsync(() => server.Client.PutAsync("tiny.json", Tiny)));
        }
        return $"others waited at most {probe:F0} ms for a probe, {query:F0} for a query and {write:F0} for a write";
    }

    private static async Task<double> SecondsUntilIdleAsync(ServerProcess server)
    {
        var clock = Stopwatch.StartNew();
        while (!await server.IsIdleAsync()) { }
        return clock.Elapsed.TotalSeconds;
    }

    private static async Task<string> LongQueriesAsync(ServerProcess server)
    {
        await server.Client.PutAsync("numbers.json", Heavy.Numbers(5000));
        using var leave = new CancellationTokenSource(TimeSpan.FromSeconds(10));
        var queries =
            Task.WhenAll(Enumerable.Range(0, 48).Select(_ => Heavy.OutcomeAsync(server.Client, Heavy.Endless, leave.Token)));
        var waits = await BystandersAsync(server, queries);
        return $"{waits}; idle {await SecondsUntilIdleAsync(server):F1} s after the clients left";
    }

    private static async Task<string> SortsAsync(ServerProcess server)
    {
        await server.Client.PutAsync("records.json", Heavy.Records(300_000));
        var clock = Stopwatch.StartNew();
        var sorts = Task.WhenAll(Enumerable.Range(0, 40).Select(_ => Heavy.OutcomeAsync(server.Client, Heavy.Sorted)));
        var waits = await BystandersAsync(server, sorts);
        var outcomes = (await sorts).CountBy(outcome => outcome).Select(outcome => $"{outcome.Value} got {outcome.Key}");
        return $"{string.Join(", ", outcomes)}, in {clock.Elapsed.TotalSeconds:F0} s; {waits}";
    }

    private static async Task<string> StallsAsync(ServerProcess server)
    {
        await server.Client.PutAsync("records.json", Heavy.Records(100_000));
        await server.Client.CreateViewAsync("sorted", Heavy.Sorted);
        var clock = Stopwatch.StartNew();
        var stalling = Task.WhenAll(Enumerable.Range(0, 60).Select(_ => Heavy.StallAsync(server.Url, "sorted")));
        var waits = await BystandersAsync(server, stalling);
        foreach (var client in await stalling) client.Dispose();
        return $"all 60 had stalled after {clock.Elapsed.TotalSeconds:F0} s; {waits}";
    }

    private static async Task<string> SlowViewAsync(ServerProcess server)
    {
        await server.Client.CreateViewAsync("slow", new Query("//n[sum(following::n[sum(preceding::n) > 0]) < 0]"));
        await server.Client.PutAsync("numbers.xml", $"<all>{string.Concat(Enumerable.Repeat("<n>1</n>", 100_000))}</all>");
        var (records, count) = (Heavy.Records(100_000), 0);
        ViewInfo view;
        do await server.Client.PutAsync("records.json", records);
        while ((view = await server.Client.ListViewsAsync().SingleAsync()).Failure is null && ++count < 300);
        for (var more = 0; more < 100; more++) await server.Client.PutAsync("records.json", records);
        return $"after {count} writes of 10 MB, {view.Failure}; 100 more went through";
    }

    private static async Task<string> LargeViewAsync(ServerProcess server)
    {
        await server.Client.CreateViewAsync("pairs", new Query("select A, B from n A, n B"));
        await server.Client.PutAsync("numbers.json", Heavy.Numbers(5000));
        var (clock, longestList) = (Stopwatch.StartNew(), 0.0);
        async Task<string> FailureAsync()
        {
            for (ViewInfo? view = null; ; await Task.Delay(100))
            {
                var waited = await MillisecondsAsync(async () => view = await server.Client.ListViewsAsync().SingleAsync());
                longestList = Math.Max(longestList, waited);
                if (view!.Failure is { } failure) return failure;
            }
        }
        var failing = FailureAsync();
        var waits = await BystandersAsync(server, failing);
        return $"after {clock.Elapsed.TotalSeconds:F0} s, {await failing}; the list took at most {longestList:F0} ms; {waits}";
    }

    private static async Task<string> ManyViewsAsync(ServerProcess server)
    {
        var written = 0;
        Task<double> WriteTimeAsync() => Bench.WarmMedianAsync(
            () => MillisecondsAsync(() => server.Client.PutAsync("a.json", $$"""{"n": {{++written}}}""")), seconds: 4);

        var alone = await WriteTimeAsync();
        for (var view = 0; view < 200; view++) await server.Client.CreateViewAsync($"v{view}", new Query($"n[. != {-view}]"));
        var altering = await WriteTimeAsync();
        var last = await server.Client.PutAsync("a.json", """{"n": 1}""");
        var clock = Stopwatch.StartNew();
        while (await server.Client.ListViewsAsync().AnyAsync(view => view.Version < last && view.Failure is null))
        {
            await Task.Delay(50);
        }
        var failed = await server.Client.ListViewsAsync().CountAsync(view => view.Failure is not null);
        return $"a write takes {alone:F1} ms alone, and {altering:F1} ms if it alters 200 views, which caught up "
            + $"{clock.Elapsed.TotalSeconds:F1} s after the last, and of which {failed} failed";
    }
}
