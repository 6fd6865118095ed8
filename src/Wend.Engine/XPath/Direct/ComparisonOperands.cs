using System.Buffers;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>Compiles comparisons, by section 3.4 of the standard: a set of nodes compares as any one of its values.</summary>
internal static class ComparisonOperands
{
    public static TruthOperand Of(ComparisonTerm compared, Operands operands)
    {
        // Nodes go to the left, and of two sets, the one that changes more often.
        var isSwapped = compared.Right.Type == XPathType.Nodes
            && (compared.Left.Type != XPathType.Nodes || FocusUse.Of(compared.Right).Height < FocusUse.Of(compared.Left).Height);
        var (left, comparison, right) = isSwapped ? compared.Mirrored() : compared;
        if (left.Type != XPathType.Nodes) return OfValues(left, comparison, right, operands);
        if (right.Type == XPathType.Truth) return OfValues(new CallTerm("boolean", [left]), comparison, right, operands);

        // As a predicate of the path, the test stops at its first hit, and runs once for a node that many others lead to.
        if (left is LocationPath { IsAbsolute: false, IsHere: false } path && FocusUse.Of(right).IsSameInDocument)
        {
            var steps = FusedSteps.Of(path.Steps);
            steps[^1] = steps[^1].Where(new ComparisonTerm(LocationPath.Here, comparison, right));
            return operands.Truth(path with { Steps = steps });
        }
        if (right.Type == XPathType.Nodes) return OfSets(operands.Nodes(left), comparison, right, operands);
        if (left is LocationPath { IsHere: true }) return OfValues(left, comparison, right, operands);
        return comparison.IsEquality && right.Type == XPathType.Text
            ? WithText(operands.Nodes(left), comparison.IfEqual, operands.Text(right), operands.Evaluation)
            : WithNumber(operands.Nodes(left), comparison, operands.Number(right), operands.Evaluation);
    }

    private static TruthOperand OfValues(XPathTerm left, Comparison comparison, XPathTerm right, Operands operands)
    {
        bool Either(XPathType type) => left.Type == type || right.Type == type;
        var ifEqual = comparison.IfEqual;
        if (!comparison.IsEquality || (Either(XPathType.Number) && !Either(XPathType.Truth)))
        {
            var (one, other) = (operands.Number(left), operands.Number(right));
            return focus => ValueTests.Holds(one(focus), comparison, other(focus));
        }
        if (Either(XPathType.Truth))
        {
            var (one, other) = (operands.Truth(left), operands.Truth(right));
            return focus => one(focus) == other(focus) ? ifEqual : !ifEqual;
        }
        var (text, otherText) = (operands.Text(left), operands.Text(right));
        return focus => text(focus).SequenceEqual(otherText(focus)) == ifEqual;
    }

    private static TruthOperand WithText(NodesOperand nodes, bool ifEqual, TextOperand text, Evaluation evaluation)
    {
        ArrayBufferWriter<byte> scratch = new();
        return focus =>
        {
            var other = text(focus);
            foreach (var node in nodes(focus))
            {
                if (evaluation.StringValueAt(node, scratch).SequenceEqual(other) == ifEqual) return true;
            }
            return false;
        };
    }

    private static TruthOperand WithNumber(NodesOperand nodes, Comparison comparison, NumberOperand number, Evaluation evaluation)
    {
        ArrayBufferWriter<byte> scratch = new();
        return focus =>
        {
            var other = number(focus);
            foreach (var node in nodes(focus))
            {
                var own = ValueTests.NumberOf(evaluation.StringValueAt(node, scratch));
                if (ValueTests.Holds(own, comparison, other)) return true;
            }
            return false;
        };
    }

    private static TruthOperand OfSets(NodesOperand nodes, Comparison comparison, XPathTerm right, Operands operands)
    {
        var (evaluation, use) = (operands.Evaluation, FocusUse.Of(right));
        var anchor = use.CountsNodes ? null : new Anchor(evaluation, use.Height);
        var others = operands.Nodes(right);
        var partners = new Partners(comparison, evaluation);
        ArrayBufferWriter<byte> scratch = new();
        return focus =>
        {
            var own = nodes(focus);
            if (own.IsEmpty) return false;
            if (anchor?.HasMoved(focus) != false) partners.Forget();
            var candidates = others(focus);
            foreach (var node in own)
            {
                if (partners.HasOneFor(evaluation.StringValueAt(node, scratch), candidates)) return true;
            }
            return false;
        };
    }
}
