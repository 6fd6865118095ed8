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
    : PagedProgram(
        spec, "a breadth-first search over documents from both ends, with a round for each link", "source", "line", "target")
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

        if (await new ChainSearch(graph, ends[0], ends[1]).RunAsync() is not { } chain)
        {
            run.Warnings.Add($"no chain of links leads from {from} to {to}");
            yield break;
        }
        var described = await graph.DescribeAsync(chain.Zip(chain.Skip(1).Append(DocumentGraph.None)));
        var rows = chain.Zip(chain.Skip(1), (source, target) => RowOf(described[source], described[target].Name));
        foreach (var page in rows.Chunk(256)) yield return page;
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
