using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// Following or preceding siblings. It lists a parent's passing children once, and a node's siblings are then a slice of that
/// list. So <c>following-sibling::p[1]</c> and <c>count(preceding-sibling::p)</c> cost a search for each node.
/// </summary>
internal sealed class SiblingWalker(bool isReverse, NodeFilter filter, Evaluation evaluation) : IAxisWalker
{
    /// <summary>A parent with fewer nodes below it is listed again sooner than it is looked up.</summary>
    private const int LeastNodesKept = 64;

    private readonly List<int> _children = [];
    private readonly Dictionary<int, Range> _rangeOfParent = [];
    private readonly List<int> _found = [];
    private readonly HashSet<int> _parentsDone = [];
    private long _turn;
    private int _keptCount;
    private int _lastParent;
    private Range _lastRange;
    private int _lastCut;

    public ReadOnlySpan<int> From(int ordinal, int most)
    {
        var document = filter.Bind();
        if (!HasSiblings(document, ordinal)) return [];
        var children = ChildrenOf(document, document.ParentOf(ordinal));

        // Nodes mostly come in order, so the search starts where the last one ended.
        var bound = isReverse ? ordinal - 1 : ordinal;
        var isAhead = _lastCut > 0 && _lastCut <= children.Length && children[_lastCut - 1] <= bound;
        _lastCut = Sorted.FirstAbove(children, bound, isAhead ? _lastCut : 0);
        return isReverse ? children[.._lastCut] : children[_lastCut..];
    }

    // Of the children of one parent, the first has all the following siblings, and the last all the preceding ones.
    public ReadOnlySpan<int> FromAll(ReadOnlySpan<int> ordinals)
    {
        var document = filter.Bind();
        _found.Clear();
        _parentsDone.Clear();
        for (int at = 0, lastParent = -1; at < ordinals.Length; at++)
        {
            var ordinal = ordinals[isReverse ? ordinals.Length - 1 - at : at];
            if (!HasSiblings(document, ordinal)) continue;
            var parent = document.ParentOf(ordinal);
            if (parent != lastParent && _parentsDone.Add(parent)) _found.AddRange(From(ordinal, int.MaxValue));
            lastParent = parent;
        }
        return evaluation.InOrder(_found);
    }

    private static bool HasSiblings(Document document, int ordinal) =>
        ordinal > 0 && !IsScalarText(ordinal) && !document.IsAttached(NodeAt(ordinal));

    private ReadOnlySpan<int> ChildrenOf(Document document, int parent)
    {
        if (_turn != evaluation.Turn)
        {
            (_turn, _keptCount, _lastParent) = (evaluation.Turn, 0, -1);
            _rangeOfParent.Clear();
        }
        if (parent != _lastParent)
        {
            var isKept = document.OrdinalAfter(parent) - parent >= OrdinalOf(LeastNodesKept);
            if (!isKept || !_rangeOfParent.TryGetValue(parent, out _lastRange)) _lastRange = List(parent, isKept);
            _lastParent = parent;
        }
        return CollectionsMarshal.AsSpan(_children)[_lastRange];
    }

    private Range List(int parent, bool isKept)
    {
        CollectionsMarshal.SetCount(_children, _keptCount);
        filter.AddChildren(parent, _children, int.MaxValue);
        var range = _keptCount.._children.Count;
        if (isKept) (_rangeOfParent[parent], _keptCount) = (range, _children.Count);
        return range;
    }
}
