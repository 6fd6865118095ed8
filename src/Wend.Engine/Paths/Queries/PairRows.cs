using System.Buffers;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Product;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Paths.Queries;

/// <summary>
/// The rows that the coordinator itself finds, in the product graph: pairs, and ends or pairs with their routes.
/// </summary>
internal sealed class PairRows(QuerySpec spec, WorkerTeam team, QueryBudget budget)
{
    private const int NodesPerPage = 8192;

    /// <summary>Descriptions are reused from page to page until there are this many.</summary>
    private const int MostRemembered = 1 << 20;

    private readonly Dictionary<NodeId, (ReadOnlyMemory<byte> Id, ReadOnlyMemory<byte> Value)> _described = [];

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(ProductGraph whole)
    {
        var pairs = spec.Witness ? null : new PairFinder(whole, budget);
        var graph = pairs?.Graph ?? whole;
        var order = await AnswerOrderAsync(graph);

        List<Found> page = [];
        var (wanted, nodeCount) = (spec.Limit, 0);
        foreach (var found in (pairs is null ? Routes(graph, order) : Pairs(pairs, order)).TakeWhile(_ => wanted-- > 0))
        {
            page.Add(found);
            nodeCount += found.Route?.Nodes.Count ?? 2;
            if (nodeCount < NodesPerPage) continue;
            yield return await WriteAsync(page);
            (page, nodeCount) = ([], 0);
        }
        if (page.Count > 0) yield return await WriteAsync(page);
    }

    private static IEnumerable<Found> Pairs(PairFinder pairs, Func<int, long> order) =>
        from start in pairs.Graph.VerticesIn(ProductGraph.Start).OrderBy(order)
        from end in pairs.EndsOf(start).OrderBy(order)
        select new Found(pairs.Graph.Keys[start].Node, pairs.Graph.Keys[end].Node, null);

    private IEnumerable<Found> Routes(ProductGraph graph, Func<int, long> order)
    {
        var routes = new RouteFinder(graph, budget);
        int[] starts = [.. graph.VerticesIn(ProductGraph.Start).OrderBy(order)];
        return
            from together in spec.Pairs ? starts.Chunk(1) : [starts]
            from end in routes.Search(together).OrderBy(order)
            let route = routes.RouteTo(end)
            select new Found(route.Nodes[0], route.Nodes[^1], route);
    }

    /// <summary>A sort key for starts and ends: by source name, then in document order, and graph nodes last.</summary>
    private async Task<Func<int, long>> AnswerOrderAsync(ProductGraph graph)
    {
        var documents = graph.Keys.Where(key => key.State is ProductGraph.Start or ProductGraph.End && !key.Node.IsGraphNode)
            .Select(key => NodeId.InDocument(key.Node.Source, 0));
        var names = await NodeDescriptions.FetchAsync(team, documents, Description.Name);
        var ranks = names.OrderBy(name => name.Value.First.ToArray(), Utf8Text.Order).Index()
            .ToDictionary(name => name.Item.Key.Source, name => name.Index);
        return vertex =>
        {
            var node = graph.Keys[vertex].Node;
            return ((long)(node.IsGraphNode ? ranks.Count : ranks[node.Source]) << 32) + node.Index;
        };
    }

    private async Task<List<ReadOnlyMemory<byte>>> WriteAsync(List<Found> page)
    {
        if (_described.Count > MostRemembered) _described.Clear();
        var unknown = page.SelectMany(found => found.Route?.Nodes ?? [found.Start, found.End])
            .Where(node => !_described.ContainsKey(node));
        foreach (var (node, description) in await NodeDescriptions.FetchAsync(team, unknown, Description.Json))
        {
            _described[node] = description;
        }

        var output = new ArrayBufferWriter<byte>();
        var ends = page.ConvertAll(found => Write(found, output));
        return [.. ends.Select((end, row) => output.WrittenMemory[(row == 0 ? 0 : ends[row - 1])..end])];
    }

    /// <summary>Writes a row and returns where it ends.</summary>
    private int Write(Found found, ArrayBufferWriter<byte> output)
    {
        output.Write(spec.Pairs ? "{\"from\":"u8 : "{"u8);
        if (spec.Pairs) output.Write(_described[found.Start].Id.Span);

        var (id, value) = _described[found.End];
        output.Write(spec.Pairs ? ",\"node\":"u8 : "\"node\":"u8);
        output.Write(id.Span);
        if (!value.IsEmpty) output.Write(",\"value\":"u8);
        output.Write(value.Span);
        if (found.Route is { } route)
        {
            output.Write(",\"via\":"u8);
            output.WriteList(route.Nodes, node => output.Write(_described[node].Id.Span));
            output.Write(",\"steps\":"u8);
            output.WriteList(route.Steps, output.WriteString);
        }
        output.Write("}"u8);
        return output.WrittenCount;
    }

    private readonly record struct Found(NodeId Start, NodeId End, Route? Route);
}
