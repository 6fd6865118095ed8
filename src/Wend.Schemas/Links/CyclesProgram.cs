using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Schemas.Links;

/// <summary>
/// A row for each group of documents that all lead to each other. Rules could say the same, but only through all pairs of a
/// group, and a whole site is often one group.
/// </summary>
internal sealed class CyclesProgram(QuerySpec spec)
    : PagedProgram(spec, "the sites list their documents' links, and the coordinator finds the strong components", "nodes")
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new DocumentGraph.Worker(new GraphView(partitions));

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        var graph = new DocumentGraph(run.Team);
        var groups = GroupsIn(await graph.TargetsOfAllAsync());
        var described = await graph.DescribeAsync(groups.SelectMany(group => group, (_, source) => (source, DocumentGraph.None)));
        byte[] NameOf(int source) => Encoding.UTF8.GetBytes(described[source].Name);
        var rows = groups
            .Select(group => group.Select(NameOf).Order(Utf8Text.Order).ToArray())
            .OrderBy(names => names[0], Utf8Text.Order)
            .Select(RowOf);
        foreach (var page in rows.Chunk(256)) yield return page;
    }

    // A document that has no link is in no group, so it needs no vertex.
    private static int[][] GroupsIn(Dictionary<int, int[]> targets)
    {
        int[] sources = [.. targets.Keys];
        var vertices = sources.Index().ToDictionary(source => source.Item, source => source.Index);
        (int From, int To)[] edges =
        [
            .. from source in sources
               from target in targets[source]
               where vertices.ContainsKey(target)
               select (vertices[source], vertices[target]),
        ];
        var components = Components.Find(Digraph.Of(sources.Length, edges));
        return [.. sources.GroupBy(source => components.Of[vertices[source]], (_, group) => group.ToArray())
            .Where(group => group.Length > 1)];
    }

    private static ReadOnlyMemory<byte> RowOf(byte[][] names)
    {
        var row = new ArrayBufferWriter<byte>();
        row.WriteObject([("nodes", () => row.WriteList(names, name => row.WriteString(name)))]);
        return row.WrittenMemory;
    }
}
