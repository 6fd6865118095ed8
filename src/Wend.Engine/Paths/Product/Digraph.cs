using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Product;

/// <summary>A directed graph on 0 to n - 1: the successors of v are [First[v], First[v + 1]) of Targets.</summary>
internal sealed record Digraph(int[] First, int[] Targets)
{
    public int VertexCount => First.Length - 1;

    public ReadOnlySpan<int> Successors(int vertex) => Targets.AsSpan(First[vertex], First[vertex + 1] - First[vertex]);

    /// <summary>Sorts edges by their source.</summary>
    /// <param name="vertexCount">The number of vertices.</param>
    /// <param name="edges">The edges.</param>
    /// <param name="positions">Receives each edge's index in <see cref="Targets"/>, unless it is empty.</param>
    public static Digraph Of(int vertexCount, ReadOnlySpan<(int From, int To)> edges, Span<int> positions = default)
    {
        var first = new int[vertexCount + 1];
        foreach (var (from, _) in edges) first[from]++;
        for (var vertex = 0; vertex < vertexCount; vertex++) first[vertex + 1] += first[vertex];

        var targets = new int[edges.Length];
        for (var edge = edges.Length - 1; edge >= 0; edge--)
        {
            var position = --first[edges[edge].From];
            targets[position] = edges[edge].To;
            if (!positions.IsEmpty) positions[edge] = position;
        }
        return new Digraph(first, targets);
    }
}

/// <summary>
/// Lists what a vertex reaches, again and again, at a cost that follows what is reached and not the size of the graph.
/// </summary>
internal sealed class DigraphWalker(Digraph graph, QueryBudget budget)
{
    private readonly int[] _lastWalk = new int[graph.VertexCount];
    private readonly int[] _reached = new int[graph.VertexCount];
    private int _walk;

    /// <summary>Some vertices and all that they reach, valid until the next call.</summary>
    public ReadOnlySpan<int> From(params ReadOnlySpan<int> starts)
    {
        budget.CheckCancelled();
        var (lastWalk, reached, walk, count) = (_lastWalk, _reached, ++_walk, 0);
        foreach (var start in starts)
        {
            if (lastWalk[start] != walk) (reached[count++], lastWalk[start]) = (start, walk);
        }
        for (var at = 0; at < count; at++)
        {
            foreach (var next in graph.Successors(reached[at]))
            {
                if (lastWalk[next] != walk) (reached[count++], lastWalk[next]) = (next, walk);
            }
        }
        return reached.AsSpan(0, count);
    }
}
