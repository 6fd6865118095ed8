using System.Buffers;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.XPath.Guards;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// Compiles a term to an operand of any type, by XPath's conversions, and keeps the values that can be used again.
/// </summary>
/// <param name="evaluation">What the operands will share.</param>
/// <param name="starts">What summaries know of the paths, or null.</param>
/// <param name="isInPredicate">Whether the operands will be called for many nodes of a document.</param>
internal sealed class Operands(Evaluation evaluation, IndexedStarts? starts, bool isInPredicate = false)
{
    public Evaluation Evaluation => evaluation;

    public IndexedStarts? Starts => starts;

    public Operands InPredicate => isInPredicate ? this : new(evaluation, starts, isInPredicate: true);

    public NodesOperand Nodes(XPathTerm term)
    {
        Debug.Assert(term.Type == XPathType.Nodes, "nothing converts to nodes");
        var nodes = NodeOperands.Of(term, this);
        if (AnchorOf(term) is not { } anchor) return nodes;
        List<int> kept = [];
        return focus =>
        {
            if (anchor.HasMoved(focus))
            {
                kept.Clear();
                kept.AddRange(nodes(focus));
            }
            return CollectionsMarshal.AsSpan(kept);
        };
    }

    /// <summary>The ordinal of the first node in document order, or -1.</summary>
    public Func<Focus, int> FirstNode(XPathTerm term)
    {
        if (term is LocationPath { IsHere: true }) return focus => focus.Ordinal;
        var nodes = NodeOperands.Of(term, this, NodesWanted.First);
        return focus => nodes(focus) is [var first, ..] ? first : -1;
    }

    public TextOperand Text(XPathTerm term)
    {
        var text = ConvertedToText(term);
        if (AnchorOf(term) is not { } anchor) return text;
        ArrayBufferWriter<byte> kept = new();
        return focus =>
        {
            if (anchor.HasMoved(focus))
            {
                kept.ResetWrittenCount();
                kept.Write(text(focus));
            }
            return kept.WrittenSpan;
        };
    }

    public NumberOperand Number(XPathTerm term)
    {
        var number = ConvertedToNumber(term);
        if (AnchorOf(term) is not { } anchor) return number;
        var kept = 0.0;
        return focus => anchor.HasMoved(focus) ? kept = number(focus) : kept;
    }

    public TruthOperand Truth(XPathTerm term)
    {
        var truth = ConvertedToTruth(term);
        if (AnchorOf(term) is not { } anchor) return truth;
        var kept = false;
        return focus => anchor.HasMoved(focus) ? kept = truth(focus) : kept;
    }

    /// <summary>Null unless several calls can share a value.</summary>
    private Anchor? AnchorOf(XPathTerm term) =>
        isInPredicate && term is not LiteralTerm && FocusUse.Of(term) is { Height: > 0, CountsNodes: false } use
            ? new Anchor(evaluation, use.Height)
            : null;

    private TextOperand ConvertedToText(XPathTerm term)
    {
        ArrayBufferWriter<byte> scratch = new();
        switch (term.Type)
        {
            case XPathType.Nodes when term is LocationPath { IsHere: true }:
                return focus => evaluation.StringValueAt(focus.Ordinal, scratch);
            case XPathType.Nodes:
                var first = FirstNode(term);
                return focus => first(focus) is >= 0 and var ordinal ? evaluation.StringValueAt(ordinal, scratch) : [];
            case XPathType.Number:
                var number = NumberOperands.Of(term, this);
                return focus => Encoding.UTF8.GetBytes(StandardStrings.Spell(number(focus)));
            case XPathType.Truth:
                var truth = TruthOperands.Of(term, this);
                return focus => truth(focus) ? "true"u8 : "false"u8;
            default:
                return TextOperands.Of(term, this);
        }
    }

    private NumberOperand ConvertedToNumber(XPathTerm term)
    {
        switch (term.Type)
        {
            case XPathType.Number:
                return NumberOperands.Of(term, this);
            case XPathType.Truth:
                var truth = TruthOperands.Of(term, this);
                return focus => truth(focus) ? 1 : 0;
            default:
                var text = ConvertedToText(term);
                return focus => ValueTests.NumberOf(text(focus));
        }
    }

    private TruthOperand ConvertedToTruth(XPathTerm term)
    {
        switch (term.Type)
        {
            case XPathType.Nodes:
                var some = NodeOperands.Of(term, this, NodesWanted.Any);
                return focus => !some(focus).IsEmpty;
            case XPathType.Number:
                var number = NumberOperands.Of(term, this);
                return focus => number(focus) is > 0 or < 0;
            case XPathType.Text:
                var text = TextOperands.Of(term, this);
                return focus => !text(focus).IsEmpty;
            default:
                return TruthOperands.Of(term, this);
        }
    }
}
