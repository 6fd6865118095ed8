using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Product;

/// <summary>A way through the data: <c>Steps[i]</c> leads from <c>Nodes[i]</c> to <c>Nodes[i + 1]</c>.</summary>
internal sealed record Route(List<NodeId> Nodes, List<string> Steps);

/// <summary>Shortest routes in a whole product graph, where each edge or link counts one and a condition nothing.</summary>
internal sealed class RouteFinder(ProductGraph graph, QueryBudget budget)
{
    private const int NoEdge = -1;

    private readonly (int Search, int Previous, int Edge)[] _reached = new (int, int, int)[graph.Keys.Length];
    private int _search;

    /// <summary>Searches from some starts at once, and returns the ends reached.</summary>
    public List<int> Search(IEnumerable<int> starts)
    {
        _search++;
        List<int> ends = [];
        List<int> level = [.. starts];
        foreach (var start in level) _reached[start] = (_search, start, NoEdge);
        while (level.Count > 0)
        {
            // A level is closed under free edges before any step is taken from it.
            budget.CheckCancelled();
            for (var at = 0; at < level.Count; at++) Reach(level[at], isFree: true, level);
            List<int> next = [];
            foreach (var vertex in level) Reach(vertex, isFree: false, next);
            ends.AddRange(level.Where(vertex => graph.Keys[vertex].State == ProductGraph.End));
            level = next;
        }
        return ends;
    }

    /// <summary>The route to an end that the last search reached.</summary>
    public Route RouteTo(int end)
    {
        var route = new Route([graph.Keys[end].Node], []);
        for (var (_, previous, edge) = _reached[end]; edge != NoEdge; (_, previous, edge) = _reached[previous])
        {
            if (graph.Steps[edge] == ProductGraph.NoStep) continue;
            route.Nodes.Add(graph.Keys[previous].Node);
            route.Steps.Add(graph.StepNames[graph.Steps[edge]]);
        }
        route.Nodes.Reverse();
        route.Steps.Reverse();
        return route;
    }

    private void Reach(int vertex, bool isFree, List<int> found)
    {
        for (var edge = graph.Edges.First[vertex]; edge < graph.Edges.First[vertex + 1]; edge++)
        {
            var next = graph.Edges.Targets[edge];
            if (graph.Steps[edge] == ProductGraph.NoStep != isFree || _reached[next].Search == _search) continue;
            _reached[next] = (_search, vertex, edge);
            found.Add(next);
        }
    }
}
