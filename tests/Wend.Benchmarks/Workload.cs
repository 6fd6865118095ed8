using System.Text.Json;
using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>A query on a dataset, with its count.</summary>
/// <param name="Id">Only the known ones have a name.</param>
/// <param name="Dataset">One of the <see cref="Datasets"/>.</param>
/// <param name="Query">A path, or XPath.</param>
/// <param name="Start">The node that a path starts from, if any.</param>
/// <param name="Kind">What is counted: a path's <c>ends</c> or <c>pairs</c>, or XPath's <c>nodes</c>.</param>
/// <param name="Count">The peers agree on it.</param>
internal sealed record Workload(string? Id, string Dataset, string Query, string? Start, string Kind, long Count)
{
    public static Workload[] Known => SetNamed("known");

    /// <summary>The workloads of a file in <c>Workloads</c>.</summary>
    public static Workload[] SetNamed(string name) => JsonSerializer.Deserialize<Workload[]>(
        File.ReadAllText(Path.Join(Bench.Checkout, "tests/Wend.Benchmarks/Workloads", $"{name}.json")), Bench.Json)!;

    public static Workload Named(string id) => Known.Single(workload => workload.Id == id);

    public Query ToQuery() => new(Query)
    {
        From = Start is null ? [] : [Start],
        Pairs = Kind == "pairs",
        Language = Kind == "nodes" ? QueryLanguage.Xpath : QueryLanguage.Path,
    };
}
