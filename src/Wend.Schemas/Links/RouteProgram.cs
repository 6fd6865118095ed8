using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Advice;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Schemas.Links;

/// <summary>A row for each link of a shortest chain from one document to another.</summary>
internal sealed class RouteProgram(QuerySpec spec, string from, string to)
    : PagedProgram(spec, "a breadth-first search over documents, with a round for each link", "source", "line", "target")
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new DocumentGraph.Worker(new GraphView(partitions));

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        var graph = new DocumentGraph(run.Team);
        string[] names = [from, to];
        var ends = await graph.FindAsync(names);
        string[] absent = [.. names.Where((_, end) => ends[end] == DocumentGraph.None).Distinct()];
        run.Warnings.AddRange(await StartAdvice.WarningsAsync(absent, run.Team));
        if (absent is not []) yield break;

        if (await ChainAsync(graph, ends[0], ends[1]) is not { } chain)
        {
            run.Warnings.Add($"no chain of links leads from {from} to {to}");
            yield break;
        }
        var described = await graph.DescribeAsync(chain.Zip(chain.Skip(1).Append(DocumentGraph.None)));
        var rows = chain.Zip(chain.Skip(1), (source, target) => RowOf(described[source], described[target].Name));
        foreach (var page in rows.Chunk(256)) yield return page;
    }

    // Documents and their links are taken in order, so the choice among equal chains does not depend on the sites.
    private static async Task<int[]?> ChainAsync(DocumentGraph graph, int start, int goal)
    {
        Dictionary<int, int> cameFrom = new() { [start] = DocumentGraph.None };
        for (List<int> frontier = [start]; !cameFrom.ContainsKey(goal);)
        {
            if (frontier is []) return null;
            var targets = await graph.TargetsOfAsync(frontier);
            List<int> next = [];
            foreach (var source in frontier)
            {
                foreach (var target in targets.GetValueOrDefault(source, []))
                {
                    if (cameFrom.TryAdd(target, source)) next.Add(target);
                }
            }
            frontier = next;
        }

        Stack<int> chain = [];
        for (var source = goal; source != DocumentGraph.None; source = cameFrom[source]) chain.Push(source);
        return [.. chain];
    }

    private static ReadOnlyMemory<byte> RowOf(DescribedDocument source, string target)
    {
        var row = new ArrayBufferWriter<byte>();
        List<(string, Action)> members =
            [("source", () => row.WriteString(source.Name)), ("target", () => row.WriteString(target))];
        if (source.Line > 0) members.Insert(1, ("line", () => Encoding.UTF8.GetBytes($"{source.Line}", row)));
        row.WriteObject(members);
        return row.WrittenMemory;
    }
}
