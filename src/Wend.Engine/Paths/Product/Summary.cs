using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Product;

/// <summary>
/// Shrinks a product graph and keeps which terminals reach which. Cycles are condensed, what reaches no terminal is
/// dropped, and a vertex with one way in or one way out is merged away. A hub stays, so the result is never larger
/// than the graph. It becomes the book's Start/Stop table only where that is smaller still.
/// </summary>
internal static class Summary
{
    private const int Dead = -1;
    private const int Unknown = -2;

    /// <summary>Bounds the edges walked to fill a table.</summary>
    private const long MostTableWork = 100_000_000;

    /// <param name="graph">A graph in which each terminal has only edges in or only edges out.</param>
    /// <param name="isTerminal">Which keys to keep.</param>
    /// <param name="budget">Stops the work.</param>
    public static ProductGraph Of(ProductGraph graph, Func<Visit, bool> isTerminal, QueryBudget budget)
    {
        var contracted = MergeSingleEntries(MergeSingleExits(graph, isTerminal));
        budget.CheckCancelled();
        return TryTabulate(contracted, budget) ?? contracted;
    }

    /// <summary>
    /// The components that are terminals or lead on in several ways, numbered so that edges lead to lower numbers.
    /// </summary>
    private static ProductGraph MergeSingleExits(ProductGraph graph, Func<Visit, bool> isTerminal)
    {
        var components = Components.Find(graph.Edges);
        var standIn = new int[components.Count];
        var lastListedBy = new int[components.Count];
        List<Visit> keys = [];
        List<int> first = [0];
        List<int> targets = [];
        for (int component = 0, at = 0; component < components.Count; component++)
        {
            var key = graph.Keys[components.Order[at]];
            var isSink = graph.Edges.Successors(components.Order[at]).IsEmpty;
            for (; at < components.Order.Length && components.Of[components.Order[at]] == component; at++)
            {
                foreach (var next in graph.Edges.Successors(components.Order[at]))
                {
                    var target = components.Of[next] == component ? Dead : standIn[components.Of[next]];
                    if (target == Dead || lastListedBy[target] == component + 1) continue;
                    lastListedBy[target] = component + 1;
                    targets.Add(target);
                }
            }

            var ways = targets.Count - first[^1];
            if (ways > 1 || (isTerminal(key) && (ways == 1 || isSink)))
            {
                standIn[component] = keys.Count;
                keys.Add(isTerminal(key) ? key : key with { State = ProductGraph.Interior });
                first.Add(targets.Count);
            }
            else
            {
                standIn[component] = ways == 0 ? Dead : targets[^1];
                CollectionsMarshal.SetCount(targets, first[^1]);
            }
        }
        return new ProductGraph([.. keys], new Digraph([.. first], [.. targets]));
    }

    /// <summary>Merges each interior vertex into the one kept vertex that all ways to it come from, if there is one.</summary>
    private static ProductGraph MergeSingleEntries(ProductGraph graph)
    {
        var owner = new int[graph.Keys.Length];
        Array.Fill(owner, Unknown);
        for (var vertex = owner.Length - 1; vertex >= 0; vertex--)
        {
            if (owner[vertex] == Unknown) owner[vertex] = vertex;
            foreach (var next in graph.Edges.Successors(vertex))
            {
                var merges = graph.Keys[next].State == ProductGraph.Interior
                    && (owner[next] == Unknown || owner[next] == owner[vertex]);
                owner[next] = merges ? owner[vertex] : next;
            }
        }

        List<(int From, int To)> edges = new(graph.Edges.Targets.Length);
        for (var vertex = 0; vertex < owner.Length; vertex++)
        {
            foreach (var next in graph.Edges.Successors(vertex))
            {
                if (owner[next] == next) edges.Add((owner[vertex], next));
            }
        }
        return Restricted(graph.Keys, edges);
    }

    private static ProductGraph? TryTabulate(ProductGraph graph, QueryBudget budget)
    {
        var terminals = Enumerable.Range(0, graph.Keys.Length).Where(vertex => graph.Keys[vertex].State != ProductGraph.Interior)
            .ToLookup(vertex => graph.Edges.Successors(vertex).IsEmpty);
        var (entries, exits, size) = (terminals[false].LongCount(), terminals[true].LongCount(), graph.Edges.Targets.Length);
        if (entries * exits >= size || entries * size > MostTableWork) return null;

        var walker = new DigraphWalker(graph.Edges, budget);
        List<(int From, int To)> table = [];
        foreach (var entry in terminals[false])
        {
            foreach (var reached in walker.From(entry))
            {
                if (graph.Edges.Successors(reached).IsEmpty) table.Add((entry, reached));
            }
        }
        return Restricted(graph.Keys, table);
    }

    /// <summary>The graph of some edges, each once, on only the vertices that they touch.</summary>
    private static ProductGraph Restricted(Visit[] allKeys, List<(int From, int To)> edges)
    {
        List<Visit> keys = [];
        var numbers = new int[allKeys.Length];
        foreach (ref var edge in CollectionsMarshal.AsSpan(edges)) edge = (NumberOf(edge.From), NumberOf(edge.To));
        var (first, targets) = Digraph.Of(keys.Count, CollectionsMarshal.AsSpan(edges));

        var lastListedBy = new int[keys.Count];
        var kept = 0;
        for (int vertex = 0, at = 0; vertex < keys.Count; first[++vertex] = kept)
        {
            for (; at < first[vertex + 1]; at++)
            {
                if (lastListedBy[targets[at]] != vertex + 1) lastListedBy[targets[kept++] = targets[at]] = vertex + 1;
            }
        }
        return new ProductGraph([.. keys], new Digraph(first, targets[..kept]));

        int NumberOf(int vertex)
        {
            if (numbers[vertex] != 0) return numbers[vertex] - 1;
            keys.Add(allKeys[vertex]);
            return (numbers[vertex] = keys.Count) - 1;
        }
    }
}
