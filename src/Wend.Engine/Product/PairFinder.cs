namespace Wend.Engine.Product;

/// <summary>Which start of a whole product graph leads to which end.</summary>
internal sealed class PairFinder
{
    private readonly DigraphWalker _walker;
    private readonly QueryBudget _budget;
    private readonly List<int> _ends = [];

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
        foreach (var vertex in _walker.From(start))
        {
            if (Graph.Keys[vertex].State == ProductGraph.End) _ends.Add(vertex);
        }
        return _ends;
    }

    /// <summary>For a caller that keeps them, so they are charged to the budget.</summary>
    public IEnumerable<Select.AtomRow> All()
    {
        foreach (var start in Graph.VerticesIn(ProductGraph.Start))
        {
            var ends = EndsOf(start);
            _budget.Charge(32L * ends.Count);
            foreach (var end in ends) yield return new(Graph.Keys[start].Node, Graph.Keys[end].Node);
        }
    }

    /// <summary>Counts the pairs, or at least <paramref name="enough"/> of them.</summary>
    public long Count(long enough)
    {
        // The starts on or above one cycle all have the same single successor, and need one walk between them.
        var counts = new int[Graph.Keys.Length];
        long total = 0;
        foreach (var start in Graph.VerticesIn(ProductGraph.Start).TakeWhile(_ => total < enough))
        {
            var from = Graph.Edges.Successors(start) is [var only] ? only : start;
            if (counts[from] == 0) counts[from] = EndsOf(from).Count;
            total += counts[from];
        }
        return total;
    }
}
