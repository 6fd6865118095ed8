using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath.Direct;

/// <summary>The following or preceding nodes, which are a slice of one list of all the document's nodes that pass.</summary>
internal sealed class DocumentOrderWalker(bool isReverse, NodeFilter filter, Evaluation evaluation) : IAxisWalker
{
    private readonly List<int> _passing = [];
    private readonly List<int> _found = [];
    private long _turn;

    public ReadOnlySpan<int> From(int ordinal, int most)
    {
        var document = filter.Bind();
        var passing = AllPassing();
        if (!isReverse) return passing[Sorted.FirstAbove(passing, document.OrdinalAfter(ordinal) - 1, 0)..];

        // What comes before a node precedes it, unless it is an ancestor.
        var before = passing[..Sorted.FirstAbove(passing, ordinal - 1, 0)];
        if (before.Length <= most && !HasAncestorOf(document, ordinal, before)) return before;
        _found.Clear();
        for (var at = before.Length - 1; at >= 0 && _found.Count < most; at--)
        {
            if (document.OrdinalAfter(before[at]) <= ordinal) _found.Add(before[at]);
        }
        _found.Reverse();
        return CollectionsMarshal.AsSpan(_found);
    }

    // The last node has all the preceding ones, and the node that ends first has all the following ones.
    public ReadOnlySpan<int> FromAll(ReadOnlySpan<int> ordinals)
    {
        if (isReverse) return From(ordinals[^1], int.MaxValue);
        var (document, at) = (filter.Bind(), 0);
        while (at + 1 < ordinals.Length && ordinals[at + 1] < document.OrdinalAfter(ordinals[at])) at++;
        return From(ordinals[at], int.MaxValue);
    }

    private static bool HasAncestorOf(Document document, int ordinal, ReadOnlySpan<int> nodes)
    {
        for (var above = document.ParentOf(ordinal); above > 0; above = document.ParentOf(above))
        {
            if (nodes.BinarySearch(above) >= 0) return true;
        }
        return false;
    }

    private ReadOnlySpan<int> AllPassing()
    {
        if (_turn != evaluation.Turn)
        {
            _turn = evaluation.Turn;
            _passing.Clear();
            filter.AddDescendants(0, _passing, int.MaxValue);
        }
        return CollectionsMarshal.AsSpan(_passing);
    }
}
