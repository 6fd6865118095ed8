using System.Diagnostics;
using System.Text.Json;

namespace Wend.Benchmarks;

/// <summary>A map beside jq, shapes at two sizes, and how soon a built site follows an edit.</summary>
internal static class ReshapeBenchmark
{
    public static async Task RunAsync(string[] options)
    {
        if (options.Wants("maps")) await DropAKeyAsync();
        if (options.Wants("shapes")) await CountShapesAsync();
        if (options.Wants("build")) await FollowEditsAsync();
    }

    private static async Task DropAKeyAsync()
    {
        using var files = new Scratch();
        var records = Enumerable.Range(0, 230_000).Select(number => new
        {
            id = number,
            name = $"record number {number}",
            tags = (string[])[$"t{number % 97}", $"u{number % 13}"],
            secret = $"k{number}",
            owner = new { login = $"user{number % 5000}", secret = (int[])[number, 1], active = number % 2 == 0 },
            parts = Enumerable.Range(0, 2).Select(part => new { size = part * 1.5, note = (string?)null, secret = part }),
        });
        var size = new FileInfo(files.Write("big.json", JsonSerializer.SerializeToUtf8Bytes(new { records }))).Length / 1e6;
        const string Program = "map public {secret: _} = {}. ?- {doc: public(D)} :- doc(D).";
        const string Filter = """{doc: walk(if type == "object" then del(.secret) else . end)}""";

        var wend = await Bench.TimeProcessAsync([Bench.WendProgram, "query", Program, "big.json"], files.Folder, output: "wend");
        var jq = await Bench.TimeProcessAsync(["jq", "-c", Filter, "big.json"], files.Folder, runs: 1, output: "jq");
        Require(File.ReadAllText(files["wend"]) == File.ReadAllText(files["jq"]), "both give the same text");
        Console.WriteLine($"drop a key in {size:F0} MB: {wend.Seconds:F2} s and {wend.Megabytes} MB; "
            + $"jq {jq.Seconds:F2} s and {jq.Megabytes} MB");
    }

    private static async Task CountShapesAsync()
    {
        // A ring with one mark takes a round for each node, and a random graph splits into nearly as many blocks as nodes.
        var random = new Random(1);
        Dictionary<string, Func<int, int, string>> graphs = new()
        {
            ["a tree"] = (node, _) => $"{node / 3}\tl{node % 7}\t{node + 1}\n",
            ["a ring"] = (node, count) => $"{node}\t{(node == 0 ? "mark" : "next")}\t{(node + 1) % count}\n",
            ["a random graph"] = (node, count) =>
                $"{node}\tl{random.Next(4)}\t{random.Next(count)}\n{node}\tl{random.Next(4)}\t{random.Next(count)}\n",
        };
        var query = new Client.Query("kind(shape(X)) :- start(X). ?- kind(S).");
        foreach (var (name, edgesOf) in graphs)
        {
            List<double> times = [];
            foreach (var count in (int[])[100_000, 1_000_000])
            {
                using var files = new Scratch();
                var edges = string.Concat(Enumerable.Range(0, count).Select(node => edgesOf(node, count)));
                await ServerProcess.RunAsync("load", files.Write("g.edges", edges), "--db", files["db"]);
                await using var server = await ServerProcess.StartAsync("--db", files["db"], "--max-query-mb", "2000");
                var shapeCount = (await server.Client.Query(query with { Count = true }).CompleteAsync()).Count;
                times.Add(await server.Client.TimeCountAsync(query, shapeCount, seconds: 0));
                Console.WriteLine($"{name} of {count:N0} nodes has {shapeCount:N0} shapes: {times[^1]:F0} ms");
            }
            Console.WriteLine($"  {times[1] / times[0]:F1} times as long");
        }
    }

    private static async Task FollowEditsAsync()
    {
        const int PageCount = 10_000;
        using var files = new Scratch();
        string ItemOf(int number, string title) =>
            JsonSerializer.Serialize(new { id = $"{number}", title, group = number / 100, next = $"{(number + 1) % PageCount}" });
        for (var number = 0; number < PageCount; number++) files.Write($"data/{number}.json", ItemOf(number, $"Item {number}"));
        File.Copy(Path.Join(Bench.Checkout, "docs/samples/library/page.xsl"), files["page.xsl"]);
        var rules = files.Write("site.rules", """
            item(I) {title: T, next: item(N), in: group(G)} :- doc(D), D {id = I, title = T, next = N, group = G}.
            group(G) {title: G, item: item(I)} :- doc(D), D {id = I, group = G}.
            page(concat("items/", I, ".html"), "page.xsl", item(I)) :- item(I).
            page(concat("groups/", G, ".html"), "page.xsl", group(G)) :- group(G).
            ?- page(File, Template, Object).
            """);

        var clock = Stopwatch.StartNew();
        string[] arguments = ["build", rules, files["data"], "--out", files["out"], "--watch"];
        using var build = Process.Start(new ProcessStartInfo(Bench.WendProgram, arguments) { RedirectStandardOutput = true })!;
        try
        {
            Console.WriteLine($"{await build.StandardOutput.ReadLineAsync()} in {clock.Elapsed.TotalSeconds:F1} s");
            List<double> times = [];
            for (var edit = 1; edit <= 21; edit++)
            {
                await Task.Delay(300);
                clock.Restart();
                files.Write($"data/{edit * 400}.json", ItemOf(edit * 400, "Edited"));
                var report = await build.StandardOutput.ReadLineAsync();
                times.Add(clock.Elapsed.TotalMilliseconds);
                Require(report == "3 written, 10097 unchanged", "an edit changes its page and the two that mention it");
            }
            Console.WriteLine($"after an edit: first {times[0]:F0} ms, median {times.Percentile(0.5):F0}, most {times.Max():F0}");
        }
        finally
        {
            build.Kill();
        }
    }

    private static void Require(bool holds, string claim)
    {
        if (!holds) throw new InvalidOperationException($"It is not so that {claim}.");
    }
}
