using System.Diagnostics;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Three real members and a PostgreSQL on loopback, with the settings of <c>cluster-config/local.conf</c>.</summary>
internal static class ClusterBenchmark
{
    public static async Task RunAsync(string[] options)
    {
        using var postgres = new Postgres();
        if (options.Wants("rmat")) await LargeGraphAsync(postgres.NewDatabase(), withPeer: !options.Contains("--no-peers"));
        if (options.Wants("strategies")) await StrategiesAsync(postgres);
        if (options.Wants("flow")) await FlowAsync(postgres.NewDatabase());
    }

    private static async Task FlowAsync(string database)
    {
        const int PageCount = 2000;
        await using var cluster = new LocalCluster(database);
        await cluster.StartAsync(0, 1, 2);
        await cluster.SettleAsync(0, 1, 2);
        var (client, random) = (cluster[1].Client, new Random(1));
        SourcePut Page(int number) => SourcePut.OfText(
            $"{number}.html",
            string.Concat(Enumerable.Range(0, 5).Select(_ => $"<a href='{random.Next(PageCount)}.html'>a</a>")));
        await client.WriteAsync(new WriteBatch { Put = [.. Enumerable.Range(0, PageCount).Select(Page)] });

        foreach (var view in (string[])
        [
            "select P, n: count(H) from _*.a.@href H, H=> P group by P",
            "into(P, count(H)) :- _ {a.@href} H, H {=>} P. ?- into(P, N).",
        ])
        {
            var version = await client.CreateViewAsync("links", new Query(view));
            await using var subscriber = client.WatchAsync("links", version).GetAsyncEnumerator();
            List<double> lags = [];
            using var pace = new PeriodicTimer(TimeSpan.FromMilliseconds(100));
            while (lags.Count < 100 && await pace.WaitForNextTickAsync())
            {
                var write = new WriteBatch { Put = [Page(random.Next(PageCount))] };
                lags.Add(await ViewBenchmark.TimeAsync(async () => (await client.WriteAsync(write)).Version, subscriber));
            }
            Console.WriteLine($"{view}: {ViewBenchmark.Spread(lags[50..])}");
            await client.DropViewAsync("links");
        }
    }

    private static async Task<QueryStats> AskAsync(
        ServerProcess member, Workload workload, QueryStrategy strategy = QueryStrategy.Auto)
    {
        var query = new Query(workload.Query) { From = [workload.Start!], Count = true, Strategy = strategy };
        var summary = await member.Client.Query(query).CompleteAsync();
        return summary.Count == workload.Count
            ? summary.Stats
            : throw new InvalidOperationException($"{workload.Id} gave {summary.Count}.");
    }

    private static async Task LargeGraphAsync(string database, bool withPeer)
    {
        var workload = Workload.Named("rmat-plus");
        var peer = withPeer ? Peers.Run([workload], "duckdb").Min(result => result.Ms) : null;
        await ServerProcess.RunAsync("load", Datasets.PathOf("rmat", "edges.csv"), "--format", "edges", "--db", database);
        await using var cluster = new LocalCluster(database);
        await cluster.StartAsync(0);
        await cluster.StartAsync(1, 2);
        await cluster.SettleAsync(0, 1, 2);

        var sites = (await cluster[0].Client.DescribeAsync()).Sites;
        static long BytesOf(IEnumerable<SiteInfo> some) => some.Sum(site => site.Bytes + site.SegmentBytes);
        var shares = sites.GroupBy(site => site.Member).Select(held => $"{100.0 * BytesOf(held) / BytesOf(sites):F1}%");
        Console.WriteLine($"rmat takes {BytesOf(sites) >> 20} MB, of which the members hold {string.Join(", ", shares)}");

        // Three members compile their code on the same cores, which takes them some dozens of queries.
        async Task<double> TimeAsync() => (await AskAsync(cluster[1], workload)).Ms;
        var early = await Bench.WarmMedianAsync(TimeAsync, seconds: 4);
        var warm = await Bench.WarmMedianAsync(TimeAsync, seconds: 10);
        Console.WriteLine($"rmat-plus: {warm:F1} ms, but {early:F1} ms in the first 8 s (DuckDB {peer:F1} ms)");

        await cluster[0].KillAsync();
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(AskAsync(cluster[1], workload), cluster[2].Client.PutAsync("after.json", "1"));
        Console.WriteLine(
            $"from SIGKILL of the oldest member to an answer and an acknowledged write: {clock.Elapsed.TotalSeconds:F1} s");
    }

    private static async Task StrategiesAsync(Postgres postgres)
    {
        Console.WriteLine("| Workload | Delay | Strategy | Rounds | kB via the coordinator | kB between workers | ms |");
        foreach (var workload in Workload.Known.Where(workload => workload.Id is "wn-hyponyms" or "rmat-plus" or "grid-corner"))
        {
            var database = postgres.NewDatabase();
            await ServerProcess.RunAsync(
                "load", Datasets.PathOf(workload.Dataset, "edges.csv"), "--format", "edges", "--db", database);
            using var relay = new Relay();
            await using var cluster = new LocalCluster(database, relay);
            await cluster.StartAsync(0, 1, 2);
            await cluster.SettleAsync(0, 1, 2);
            var first = await AskAsync(cluster[1], workload, QueryStrategy.Closure);
            Console.WriteLine($"{workload.Id}, the first closure: {(first.Bytes + first.PeerBytes) >> 10} kB, {first.Ms:F0} ms");
            foreach (var delay in (int[])[0, 5])
            {
                relay.Delay = TimeSpan.FromMilliseconds(delay);
                foreach (var strategy in (QueryStrategy[])[QueryStrategy.Closure, QueryStrategy.Frontier, QueryStrategy.Auto])
                {
                    // Auto buys summaries only once its rounds have cost as much.
                    var seconds = strategy == QueryStrategy.Auto ? 12 : 3;
                    var stats = await MedianAsync(() => AskAsync(cluster[1], workload, strategy), seconds);
                    Console.WriteLine(
                        $"| {workload.Id} | {delay} | {strategy} | {stats.Rounds} | {stats.Bytes >> 10} "
                        + $"| {stats.PeerBytes >> 10} | {stats.Ms:F0} |");
                }
            }
        }
    }

    // Some of these take many seconds each, so one run after warming up has to do.
    private static async Task<QueryStats> MedianAsync(Func<Task<QueryStats>> run, int seconds)
    {
        List<QueryStats> runs = [];
        for (var clock = Stopwatch.StartNew(); runs.Count < 2 || clock.Elapsed.TotalSeconds < seconds;) runs.Add(await run());
        var warm = runs[(runs.Count / 2)..];
        return warm.OrderBy(stats => stats.Ms).ElementAt(warm.Count / 2);
    }
}
