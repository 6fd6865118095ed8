using System.Runtime.InteropServices;
using Wend.Languages.XPath;
using static Wend.Engine.XPath.XPathNodes;

namespace Wend.Engine.XPath.Direct;

/// <summary>Children, attributes and descendants.</summary>
internal sealed class DownwardWalker(Axis axis, NodeFilter filter, Evaluation evaluation) : IAxisWalker
{
    private readonly List<int> _found = [];

    public ReadOnlySpan<int> From(int ordinal, int most)
    {
        filter.Bind();
        _found.Clear();
        Add(ordinal, most);
        return CollectionsMarshal.AsSpan(_found);
    }

    public ReadOnlySpan<int> FromAll(ReadOnlySpan<int> ordinals)
    {
        var document = filter.Bind();
        var goesDeep = axis is not (Axis.Child or Axis.Attribute);
        var covered = 0;
        _found.Clear();
        foreach (var ordinal in ordinals)
        {
            // A deep walk finds all that one from inside it would, unless that starts at an attribute, which no walk passes.
            if (goesDeep && !document.IsAttached(NodeAt(ordinal)))
            {
                if (ordinal < covered) continue;
                covered = document.OrdinalAfter(ordinal);
            }
            Add(ordinal, int.MaxValue);
        }
        return evaluation.InOrder(_found);
    }

    private void Add(int ordinal, int most)
    {
        if (axis == Axis.DescendantOrSelf && filter.Passes(ordinal)) _found.Add(ordinal);
        if (axis == Axis.Child) filter.AddChildren(ordinal, _found, most);
        else if (axis == Axis.Attribute) filter.AddAttributes(ordinal, _found, most);
        else filter.AddDescendants(ordinal, _found, most);
    }
}
