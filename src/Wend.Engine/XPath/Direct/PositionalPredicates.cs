using System.Runtime.InteropServices;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath.Direct;

/// <summary>
/// Predicates that choose from a whole set, one after another. One that only bounds the position takes a slice.
/// </summary>
internal sealed class PositionalPredicates
{
    private static readonly CallTerm Position = new("position", []);

    private readonly Chooser[] _choosers;
    private readonly bool _isReverse;

    /// <param name="predicates">In order.</param>
    /// <param name="isReverse">Whether positions count from the last node.</param>
    /// <param name="operands">Compiles them.</param>
    public PositionalPredicates(IReadOnlyList<XPathTerm> predicates, bool isReverse, Operands operands)
    {
        _isReverse = isReverse;
        var tests = predicates.Select(AsTest).ToArray();
        _choosers = Array.ConvertAll(tests, test => ChooserOf(test, operands.InPredicate));
        MostNeeded = tests is [var first, ..] && !FocusUse.Of(first).Size ? LastPositionOf(first) : int.MaxValue;
    }

    private delegate ReadOnlySpan<int> Chooser(ReadOnlySpan<int> nodes);

    /// <summary>The choice is the same if a set is cut after so many nodes, or anywhere later.</summary>
    public int MostNeeded { get; }

    public ReadOnlySpan<int> Choose(ReadOnlySpan<int> nodes)
    {
        for (var at = 0; at < _choosers.Length && !nodes.IsEmpty; at++) nodes = _choosers[at](nodes);
        return nodes;
    }

    private static XPathTerm AsTest(XPathTerm predicate) =>
        predicate.Type == XPathType.Number ? new ComparisonTerm(Position, Comparison.Equal, predicate) : predicate;

    /// <summary>
    /// The test as <c>position() &lt; n</c> or the like, where n is the same for all the set. Null if it is not that.
    /// </summary>
    private static ComparisonTerm? AsBound(XPathTerm test)
    {
        if (test is not ComparisonTerm compared || compared.Comparison == Comparison.NotEqual) return null;
        if (compared.Right is CallTerm { Function: "position" }) compared = compared.Mirrored();
        var isBound = compared is { Left: CallTerm { Function: "position" }, Right.Type: XPathType.Number };
        return isBound && FocusUse.Of(compared.Right).IsSameInSet ? compared : null;
    }

    private static int LastPositionOf(XPathTerm test) => test switch
    {
        LogicalTerm { IsAnd: true } all => all.Parts.Min(LastPositionOf),
        _ when AsBound(test) is { Right: LiteralTerm { Value: { Kind: ConstantKind.Number } limit } } bound =>
            Math.Max(1, Passing(bound.Comparison, ValueTests.NumberOf(limit), int.MaxValue).Last),
        _ => int.MaxValue,
    };

    /// <summary>
    /// The positions in [1, size] that stand in a relation to a number. There are none if the last is the lesser.
    /// </summary>
    private static (int First, int Last) Passing(Comparison comparison, double number, int size)
    {
        if (double.IsNaN(number)) return (1, 0);
        var first = comparison.IfLess ? 1 : comparison.IfEqual ? Math.Ceiling(number) : Math.Floor(number) + 1;
        var last = comparison.IfGreater ? size : comparison.IfEqual ? Math.Floor(number) : Math.Ceiling(number) - 1;
        return first > size || last < 1 ? (1, 0) : ((int)Math.Max(first, 1), (int)Math.Min(last, size));
    }

    private Chooser ChooserOf(XPathTerm test, Operands operands) =>
        AsBound(test) is { } bound ? Slicing(bound, operands) : Testing(operands.Truth(test), operands.Evaluation);

    private Chooser Slicing(ComparisonTerm bound, Operands operands)
    {
        var (comparison, number) = (bound.Comparison, operands.Number(bound.Right));
        return nodes =>
        {
            var (first, last) = Passing(comparison, number(new Focus(nodes[0], 1, nodes.Length)), nodes.Length);
            return first > last ? [] : nodes.Slice(_isReverse ? nodes.Length - last : first - 1, last - first + 1);
        };
    }

    private Chooser Testing(TruthOperand holds, Evaluation evaluation)
    {
        List<int> chosen = [];
        return nodes =>
        {
            chosen.Clear();
            for (var at = 0; at < nodes.Length; at++)
            {
                evaluation.Budget.CheckCancelled();
                if (holds(new Focus(nodes[at], _isReverse ? nodes.Length - at : at + 1, nodes.Length))) chosen.Add(nodes[at]);
            }
            return CollectionsMarshal.AsSpan(chosen);
        };
    }
}
