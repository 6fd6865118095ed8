using Wend.Benchmarks;

Dictionary<string, Func<string[], Task>> benchmarks = new()
{
    ["aliases"] = _ => AliasBenchmark.RunAsync(),
    ["cluster"] = ClusterBenchmark.RunAsync,
    ["flow"] = FlowBenchmark.RunAsync,
    ["history"] = _ => HistoryBenchmark.RunAsync(),
    ["joins"] = JoinBenchmark.RunAsync,
    ["links"] = LinkCheckBenchmark.RunAsync,
    ["loads"] = LoadBenchmark.RunAsync,
    ["loops"] = InnerLoops.RunAsync,
    ["overload"] = OverloadBenchmark.RunAsync,
    ["reshape"] = ReshapeBenchmark.RunAsync,
    ["rules"] = RuleBenchmark.RunAsync,
    ["scale"] = _ => ScaleBenchmark.RunAsync(),
    ["schemas"] = _ => SchemaBenchmark.RunAsync(),
    ["search"] = _ => SearchBenchmark.RunAsync(),
    ["speed"] = SpeedBenchmark.RunAsync,
    ["storage"] = StorageBenchmark.RunAsync,
    ["tables"] = _ => TableBenchmark.RunAsync(),
    ["views"] = ViewBenchmark.RunAsync,
    ["writes"] = WriteBenchmark.RunAsync,
};
if (args is not [var name, .. var options] || !benchmarks.TryGetValue(name, out var run))
{
    Console.Error.WriteLine($"usage: Wend.Benchmarks {string.Join('|', benchmarks.Keys)} [--no-peers] [PART...]");
    return 2;
}
await run(options);
return 0;
