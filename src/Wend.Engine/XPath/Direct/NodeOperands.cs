using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>How much of a set an operand must give. It may give more.</summary>
internal enum NodesWanted
{
    All,

    /// <summary>The first in document order.</summary>
    First,

    /// <summary>Any one, to show that the set is not empty.</summary>
    Any,
}

/// <summary>Compiles the terms that give nodes.</summary>
internal static class NodeOperands
{
    public static NodesOperand Of(XPathTerm term, Operands operands, NodesWanted wanted = NodesWanted.All) => term switch
    {
        LocationPath path when operands.Starts?.Of(path) is { } start => Indexed(start, operands, wanted),
        LocationPath path => Then(Start(path.IsAbsolute), FusedSteps.Of(path.Steps), operands, wanted),
        FilterTerm filter => Then(Filtered(filter, operands), FusedSteps.Of(filter.Steps), operands, wanted),
        UnionTerm union => Union([.. union.Parts.Select(part => Of(part, operands, wanted))], operands.Evaluation),
        CallTerm { Function: "id", Arguments: [var ids] } => Identified(ids, operands),
        _ => throw new UnreachableException(),
    };

    private static NodesOperand Start(bool isAbsolute)
    {
        var only = new int[1];
        return focus =>
        {
            only[0] = isAbsolute ? 0 : focus.Ordinal;
            return only;
        };
    }

    private static NodesOperand Then(NodesOperand start, List<LocationStep> steps, Operands operands, NodesWanted wanted)
    {
        // Of a/b/c, any one is found as a[b/c], which stops at the first. Such steps down meet no node twice.
        var lastFree = Math.Max(0, steps.FindLastIndex(step => step.Axis is not (Axis.Child or Axis.Attribute or Axis.Self)));
        if (wanted == NodesWanted.Any && lastFree + 1 < steps.Count)
        {
            steps = [.. steps[..lastFree], steps[lastFree].Where(new LocationPath(IsAbsolute: false, steps[(lastFree + 1)..]))];
        }

        BoundStep[] bound =
            [.. steps.Select((step, at) => new BoundStep(step, operands, at == steps.Count - 1 ? wanted : default))];
        return focus =>
        {
            var nodes = start(focus);
            for (var at = 0; at < bound.Length && !nodes.IsEmpty; at++) nodes = bound[at].From(nodes);
            return nodes;
        };
    }

    private static NodesOperand Indexed(IndexedStart start, Operands operands, NodesWanted wanted)
    {
        var evaluation = operands.Evaluation;
        NodesOperand? walked = null;
        List<int> ordinals = [];
        ReadOnlySpan<int> Head(Focus focus)
        {
            if (start.Answer.EndsIn(evaluation.Source) is not { } nodes)
            {
                return (walked ??= Then(Start(isAbsolute: true), start.Path.Head, operands, NodesWanted.All))(focus);
            }
            CollectionsMarshal.SetCount(ordinals, nodes.Count);
            var found = CollectionsMarshal.AsSpan(ordinals);
            var ends = nodes.AsSpan();
            for (var at = 0; at < found.Length; at++) found[at] = XPathNodes.OrdinalOf(ends[at]);
            return found;
        }
        return Then(Head, start.Path.Rest, operands, wanted);
    }

    private static NodesOperand Filtered(FilterTerm filter, Operands operands)
    {
        var nodes = operands.Nodes(filter.Nodes);
        var predicates = new PositionalPredicates(filter.Predicates, isReverse: false, operands);
        return focus => predicates.Choose(nodes(focus));
    }

    private static NodesOperand Union(NodesOperand[] parts, Evaluation evaluation)
    {
        List<int> found = [];
        return focus =>
        {
            found.Clear();
            foreach (var part in parts)
            {
                found.AddRange(part(focus));
                if (found.Count > 2 * evaluation.Document.Count) evaluation.InOrder(found);
            }
            return evaluation.InOrder(found);
        };
    }

    private static NodesOperand Identified(XPathTerm ids, Operands operands)
    {
        var evaluation = operands.Evaluation;
        var holders = ids.Type == XPathType.Nodes ? operands.Nodes(ids) : null;
        var text = holders is null ? operands.Text(ids) : null;
        ArrayBufferWriter<byte> scratch = new();
        List<int> found = [];
        return focus =>
        {
            found.Clear();
            if (holders is null)
            {
                AddIdentified(text!(focus), evaluation, found);
                return evaluation.InOrder(found);
            }
            foreach (var holder in holders(focus)) AddIdentified(evaluation.StringValueAt(holder, scratch), evaluation, found);
            return evaluation.InOrder(found);
        };
    }

    private static void AddIdentified(ReadOnlySpan<byte> ids, Evaluation evaluation, List<int> found)
    {
        foreach (var id in ids.SplitAny(XPathText.Spaces))
        {
            evaluation.Budget.CheckCancelled();
            if (!ids[id].IsEmpty && evaluation.Document.Anchors.TryGetValue(Encoding.UTF8.GetString(ids[id]), out var node))
            {
                found.Add(XPathNodes.OrdinalOf(node));
            }
        }
    }
}
