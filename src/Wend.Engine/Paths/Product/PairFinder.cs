using System.Numerics;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Product;

internal readonly record struct NodePair(NodeId Start, NodeId End);

/// <summary>Which start of a whole product graph leads to which end.</summary>
internal sealed class PairFinder
{
    private const int StartsPerSweep = 64;

    private readonly DigraphWalker _walker;
    private readonly QueryBudget _budget;
    private readonly List<int> _ends = [];
    private int _lastWalkLength;

    public PairFinder(ProductGraph whole, QueryBudget budget)
    {
        Graph = Summary.Of(whole, key => key.State is ProductGraph.Start or ProductGraph.End, budget);
        (_walker, _budget) = (new DigraphWalker(Graph.Edges, budget), budget);
    }

    /// <summary>The summary, whose vertices are the ones meant here.</summary>
    public ProductGraph Graph { get; }

    /// <summary>Valid until the next call.</summary>
    public List<int> EndsOf(int start)
    {
        _ends.Clear();
        var reached = _walker.From(start);
        _lastWalkLength = reached.Length;
        foreach (var vertex in reached)
        {
            if (Graph.Keys[vertex].State == ProductGraph.End) _ends.Add(vertex);
        }
        return _ends;
    }

    public IEnumerable<NodePair> All()
    {
        foreach (var start in Graph.VerticesIn(ProductGraph.Start))
        {
            foreach (var end in EndsOf(start)) yield return new(Graph.Keys[start].Node, Graph.Keys[end].Node);
        }
    }

    /// <summary>Counts the pairs, or at least <paramref name="enough"/> of them.</summary>
    public long Count(long enough)
    {
        // The starts on or above one cycle all have the same single successor, and need one walk between them.
        var sharers = Graph.VerticesIn(ProductGraph.Start)
            .CountBy(start => Graph.Edges.Successors(start) is [var only] ? only : start).ToArray();
        var (total, walked, done) = (0L, 0L, 0);

        // One sweep of the graph serves a word of starts, which pays once the walks are long.
        for (; done < sharers.Length && total < enough
            && walked * StartsPerSweep <= (done + StartsPerSweep) * (long)Graph.Keys.Length; done++)
        {
            total += (long)EndsOf(sharers[done].Key).Count * sharers[done].Value;
            walked += _lastWalkLength;
        }
        var order = done < sharers.Length && total < enough ? Components.Find(Graph.Edges).Order : [];
        foreach (var batch in sharers[done..].Chunk(StartsPerSweep).TakeWhile(_ => total < enough)) total += Sweep(batch, order);
        return total;
    }

    // A summary has no cycle, so in this order a vertex comes after all that it leads to.
    private long Sweep(KeyValuePair<int, int>[] starts, int[] order)
    {
        _budget.CheckCancelled();
        var (reachedBy, total) = (new ulong[order.Length], 0L);
        var shared = starts.Index().Where(start => start.Item.Value > 1)
            .Aggregate(0UL, (mask, start) => mask | (1UL << start.Index));
        foreach (var (bit, start) in starts.Index()) reachedBy[start.Key] |= 1UL << bit;
        for (var at = order.Length - 1; at >= 0; at--)
        {
            var (vertex, bits) = (order[at], reachedBy[order[at]]);
            if (bits == 0) continue;
            foreach (var next in Graph.Edges.Successors(vertex)) reachedBy[next] |= bits;
            if (Graph.Keys[vertex].State != ProductGraph.End) continue;
            total += BitOperations.PopCount(bits);
            for (bits &= shared; bits != 0; bits &= bits - 1) total += starts[BitOperations.TrailingZeroCount(bits)].Value - 1;
        }
        return total;
    }
}
