using System.Runtime.InteropServices;
using Wend.Graph.Documents;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>A node itself, its parent and its ancestors.</summary>
internal sealed class UpwardWalker(Axis axis, NodeFilter filter, Evaluation evaluation) : IAxisWalker
{
    private readonly bool _startsAtSelf = axis is Axis.Self or Axis.AncestorOrSelf;
    private readonly bool _climbsOn = axis is Axis.Ancestor or Axis.AncestorOrSelf;
    private readonly List<int> _found = [];
    private readonly List<int> _parents = [];

    public ReadOnlySpan<int> From(int ordinal, int most)
    {
        _found.Clear();
        AddChain(filter.Bind(), ordinal, highest: 0, most);
        return CollectionsMarshal.AsSpan(_found);
    }

    public ReadOnlySpan<int> FromAll(ReadOnlySpan<int> ordinals)
    {
        var document = filter.Bind();
        _found.Clear();
        if (_climbsOn)
        {
            // An ancestor that comes before the last node is an ancestor of that too, and so is found already.
            var highest = 0;
            foreach (var ordinal in ordinals)
            {
                AddChain(document, ordinal, highest, int.MaxValue);
                highest = _startsAtSelf ? ordinal + 1 : ordinal;
            }
        }
        else
        {
            foreach (var ordinal in _startsAtSelf ? ordinals : ParentsOf(document, ordinals))
            {
                if (filter.Passes(ordinal)) _found.Add(ordinal);
            }
        }
        return CollectionsMarshal.AsSpan(_found);
    }

    private void AddChain(Document document, int ordinal, int highest, int most)
    {
        var start = _found.Count;
        for (var above = _startsAtSelf ? ordinal : document.ParentOf(ordinal); above >= highest; above = document.ParentOf(above))
        {
            if (filter.Passes(above)) _found.Add(above);
            if (!_climbsOn || _found.Count >= most) break;
        }
        if (_found.Count - start > 1) CollectionsMarshal.AsSpan(_found)[start..].Reverse();
    }

    private ReadOnlySpan<int> ParentsOf(Document document, ReadOnlySpan<int> ordinals)
    {
        _parents.Clear();
        var last = -1;
        foreach (var ordinal in ordinals)
        {
            var parent = document.ParentOf(ordinal);
            if (parent != last) _parents.Add(parent);
            last = parent;
        }
        return evaluation.InOrder(_parents);
    }
}
