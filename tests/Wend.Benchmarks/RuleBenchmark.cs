using System.Diagnostics.Metrics;
using System.Text.Json;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Messages;

namespace Wend.Benchmarks;

/// <summary>Recursive rules in memory, warm, with every count checked.</summary>
internal static class RuleBenchmark
{
    public const string Closure = "above(X, Y) :- X {hypernym} Y. above(X, Z) :- above(X, Y), Y {hypernym} Z. ?- above(X, Y).";
    private const int TreeSize = 2047;
    private const int ChainLength = 200_000;
    private const int PackageCount = 20_000;

    public static async Task RunAsync(string[] options)
    {
        if (options.Wants("closure")) await ClosureAsync(withPeer: !options.Contains("--no-peers"));
        if (options.Wants("generation")) await GenerationAsync(withPeer: !options.Contains("--no-peers"));
        if (options.Wants("chain")) await ChainAsync();
        if (options.Wants("derived")) await DerivedAsync();
    }

    private static Query WithoutShortcut(string program) => new(program) { Without = [QueryOptimisation.Shortcut] };

    private static async Task ClosureAsync(bool withPeer)
    {
        var workload = Workload.Named("wn-pairs");
        var peer = withPeer ? Peers.Run([workload], "duckdb").Min(result => result.Ms) : null;
        await using var database = Database.InMemory(new DatabaseSettings());
        await database.WriteAsync(Datasets.GraphOf("wordnet"));
        var ms = await database.TimeCountAsync(WithoutShortcut(Closure), workload.Count);
        var asPath = await database.TimeCountAsync(new Query(Closure), workload.Count);
        Console.WriteLine($"closure of hypernym: {ms:F0} ms (DuckDB {peer:F0} ms); as a path {asPath:F0} ms");
        await PrintServedAsync(Datasets.GraphOf("wordnet"), WithoutShortcut(Closure), workload.Count);

        List<double> steps = [];
        using var listener = new MeterListener();
        listener.SetMeasurementEventCallback<double>((_, seconds, _, _) => steps.Add(1000 * seconds));
        listener.EnableMeasurementEvents(Instruments.ViewStepTime);
        var version = await database.CreateViewAsync("above", WithoutShortcut(Closure));
        await using var changes = database.WatchAsync("above", version).Where(news => news.Kind == ViewEventKind.Change)
            .GetAsyncEnumerator();

        // An edge that another route repeats changes no row, so each write also moves a marker.
        var edges = File.ReadLines(Datasets.PathOf("wordnet", "edges.csv"))
            .Where(line => line.Contains(",hypernym,", StringComparison.Ordinal)).ToArray();
        new Random(1).Shuffle(edges);
        foreach (var edge in edges.Take(2000).Select(line => $"[\"{line.Replace(",", "\",\"")}\"]"))
        {
            foreach (var (action, marker) in ((string, string)[])[("remove", "add"), ("add", "remove")])
            {
                await database.PatchAsync(
                    "graph.edges", $$"""{"{{action}}": [{{edge}}], "{{marker}}": [["x", "hypernym", "y"]]}""");
                await changes.MoveNextAsync();
            }
        }
        double[] deletions = [.. steps.Where((_, at) => at % 2 == 0).Skip(1000)];
        var view = await database.ListViewsAsync().SingleAsync();
        Console.WriteLine(
            $"one deleted edge under its view ({view.Memory >> 20} MB): median {deletions.Percentile(0.5):F2} ms, "
            + $"mean {deletions.Average():F2} ms ({ms / deletions.Average():F0} times less than counting again)");
    }

    private static async Task GenerationAsync(bool withPeer)
    {
        const string Rules = """
            same(X, Y) :- X {parent} P, Y {parent} P.
            same(X, Y) :- X {parent} P, same(P, Q), Y {parent} Q.
            ?- same(X, Y).
            """;
        const string Sql = "WITH RECURSIVE same AS (SELECT a.s AS x, b.s AS y FROM e a JOIN e b ON a.t = b.t "
            + "UNION SELECT a.s, b.s FROM same JOIN e a ON a.t = x JOIN e b ON b.t = y) SELECT count(*) FROM same";
        var count = Enumerable.Range(1, int.Log2(TreeSize)).Sum(level => 1L << (2 * level));
        double? peer = null;
        if (withPeer)
        {
            using var duck = new DuckDb();
            await duck.RunAsync(
                $"CREATE TABLE e AS SELECT range::INTEGER AS s, (range // 2)::INTEGER AS t FROM range(2, {TreeSize + 1})");
            peer = await Bench.WarmMedianAsync(async () => await duck.RunAsync(Sql) is var reply && reply.Count == count
                ? reply.Ms
                : throw new InvalidOperationException($"DuckDB gave {reply.Count}."));
        }
        await using var database = Database.InMemory(new DatabaseSettings());
        var edges = string.Join('\n', Enumerable.Range(2, TreeSize - 1).Select(node => $"{node},parent,{node / 2}"));
        var tree = new WriteBatch { Put = [SourcePut.OfText("tree.edges", edges)] };
        await database.WriteAsync(tree);
        var ms = await database.TimeCountAsync(new Query(Rules), count);
        Console.WriteLine($"same generation, {count:N0} pairs: {ms:F0} ms (DuckDB {peer:F0} ms)");
        await PrintServedAsync(tree, new Query(Rules), count);
    }

    private static async Task PrintServedAsync(WriteBatch data, Query query, long count)
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await server.Client.WriteAsync(data);
        Console.WriteLine($"  behind wend serve: {await server.Client.TimeCountAsync(query, count):F0} ms");
    }

    private static async Task DerivedAsync()
    {
        // Each package needs the next five, so the first needs all the others.
        static string Manifest(int number, int step) => JsonSerializer.Serialize(new
        {
            dependencies = Enumerable.Range(1, 5).ToDictionary(at => $"p{number + (at * step)}", _ => "1"),
        });
        static string NameOf(int number) => $"node_modules/p{number}/package.json";

        await using var database = Database.InMemory(new DatabaseSettings());
        await database.WriteAsync(new WriteBatch
        {
            Put = [.. Enumerable.Range(0, PackageCount).Select(number => SourcePut.OfText(NameOf(number), Manifest(number, 1)))],
        });
        await database.PutAsync("npm.rules", File.ReadAllText(Path.Join(Bench.Checkout, "docs/samples/npm.rules")));
        var query = new Query("dependsOn+") { From = [NameOf(0)] };
        var afresh = await database.TimeCountAsync(query with { Without = [QueryOptimisation.Indexes] }, PackageCount - 1);
        var kept = await database.TimeCountAsync(query, PackageCount - 1);
        List<double> afterWrites = [];
        foreach (var number in Enumerable.Range(100, 100).Select(at => at * 10))
        {
            await database.PutAsync(NameOf(number), Manifest(number, 2));
            afterWrites.Add(await database.TimeOneCountAsync(query, PackageCount - 1));
        }
        Console.WriteLine(
            $"dependsOn+ over {PackageCount:N0} packages: {afresh:F0} ms derived afresh, {kept:F1} ms kept, "
            + $"{afterWrites.Percentile(0.5):F1} ms after each write but {afterWrites[0]:F0} ms after the first");
    }

    private static async Task ChainAsync()
    {
        const string Rules = "reach(X, Y) :- X {next} Y. reach(X, Z) :- X {next} Y, reach(Y, Z). ";
        await using var database = Database.InMemory(new DatabaseSettings());
        await database.PutAsync(
            "chain.edges", string.Join('\n', Enumerable.Range(0, ChainLength).Select(node => $"{node},next,{node + 1}")));
        foreach (var (goal, count) in ((string, long)[])
        [
            ($"?- reach('{ChainLength - 10}', Y).", 10),
            ($"?- reach(X, '{ChainLength}').", ChainLength),
        ])
        {
            Console.WriteLine(
                $"{goal} {count:N0} rows: {await database.TimeCountAsync(new Query(Rules + goal), count):F1} ms; "
                + $"by magic sets alone {await database.TimeCountAsync(WithoutShortcut(Rules + goal), count):F1} ms");
        }
    }
}
