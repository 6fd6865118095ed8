using System.Diagnostics;
using System.Text;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Groups, derivations and idle views, through a real <c>wend serve</c>.</summary>
internal static class FlowBenchmark
{
    private const int RecordCount = 1_000_000;
    private const int GroupCount = 1000;
    private const int ViewCount = 1000;

    public static async Task RunAsync(string[] options)
    {
        if (options.Wants("groups")) await GroupsAsync(withPeer: !options.Contains("--no-peers"));
        if (options.Wants("why")) await WhyAsync();
        if (options.Wants("idle")) await IdleViewsAsync();
    }

    private static async Task GroupsAsync(bool withPeer)
    {
        using var folder = new Scratch();
        var csv = new StringBuilder("shop,price\n");
        for (var record = 0L; record < RecordCount; record++)
        {
            csv.AppendLine(FormattableString.Invariant($"s{record * 7919 % GroupCount},{record % 97}"));
        }
        var file = folder.Write("sales.csv", csv.ToString());
        double? peer = null;
        if (withPeer)
        {
            using var duck = new DuckDb();
            await duck.RunAsync($"CREATE TABLE sales AS SELECT * FROM read_csv('{file}')");
            const string Sql =
                "SELECT count(n + total) FROM (SELECT count(*) AS n, sum(price) AS total FROM sales GROUP BY shop)";
            peer = await Bench.WarmMedianAsync(async () => (await duck.RunAsync(Sql)).Ms);
        }

        await using var server = await ServerProcess.StartAsync("--db", Path.Join(folder.Folder, "db"));
        await server.Client.PutAsync("sales.csv", csv.ToString());
        var loaded = server.Megabytes;
        var query = new Query("select S, n: count(*), total: sum(R.price) from row R group by R.shop S");
        var ms = await server.Client.TimeCountAsync(query, GroupCount);
        Console.WriteLine(
            $"group by over {RecordCount:N0} records: {ms:F0} ms (DuckDB {peer:F1} ms); the server has {loaded.Now} MB after "
            + $"loading, {server.Megabytes.Now} MB after the queries, and {server.Megabytes.Peak} MB at most");
    }

    private static async Task WhyAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await server.Client.WriteAsync(Datasets.GraphOf("wordnet"));
        var closure = new Query(RuleBenchmark.Closure) { Without = [QueryOptimisation.Shortcut], Limit = 10 };
        Task<double> TimeAsync(Query query) =>
            Bench.WarmMedianAsync(async () => (await server.Client.Query(query).CompleteAsync()).Stats.Ms, seconds: 3);

        var (plain, explained) = (await TimeAsync(closure), await TimeAsync(closure with { Why = true }));
        Console.WriteLine($"ten rows of the closure: {plain:F0} ms; with --why {explained:F0} ms ({explained / plain:F1}x)");
    }

    private static async Task IdleViewsAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        var written = 0;
        async Task<double> WriteAsync()
        {
            var started = Stopwatch.GetTimestamp();
            await server.Client.PutAsync("a.json", $$"""{"n": {{++written}}}""");
            return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
        }

        var alone = await Bench.WarmMedianAsync(WriteAsync, seconds: 5);
        for (var view = 0; view < ViewCount; view++)
        {
            var rules = $"p(X, Y) :- X {{label{view}}} Y. ?- p(X, Y), not p(Y, X).";
            await server.Client.CreateViewAsync($"view{view}", new Query(rules));
        }
        var beside = await Bench.WarmMedianAsync(WriteAsync, seconds: 3);
        Console.WriteLine($"a write: {alone:F2} ms; beside {ViewCount} rule views {beside:F2} ms ({beside / alone:F2}x)");
    }
}
