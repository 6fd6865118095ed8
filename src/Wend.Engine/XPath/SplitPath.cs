using Wend.Engine.Paths.Indexes;
using Wend.Graph;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>A path from the document node, cut into the longest <b>head</b> that a summary can answer, and the rest.</summary>
/// <param name="Whole">The path, as it stands in the query's tree.</param>
/// <param name="Head">Its first steps, which are the twig.</param>
/// <param name="Twig">For the summary.</param>
/// <param name="Rest">What leads from the head's ends to the path's.</param>
internal sealed record SplitPath(LocationPath Whole, List<LocationStep> Head, Twig Twig, List<LocationStep> Rest)
{
    /// <summary>Cuts each path that starts at the document node, in a query that is asked there.</summary>
    public static IEnumerable<SplitPath> AllIn(XPathTerm term, Limits limits, bool isAtTop = true)
    {
        var own = term is LocationPath path && (isAtTop || path.IsAbsolute) ? Of(path, new XPathTwigs(limits)) : null;
        var inner = term.Operands.SelectMany(operand => AllIn(operand, limits, isAtTop))
            .Concat(FastPath.PredicatesOf(term).SelectMany(predicate => AllIn(predicate, limits, isAtTop: false)));
        return own is null ? inner : inner.Prepend(own);
    }

    private static SplitPath? Of(LocationPath path, XPathTwigs twigs)
    {
        var steps = FusedSteps.Of(path.Steps);
        List<LocationStep> head = [.. steps.TakeWhile(twigs.Takes)];
        var rest = steps[head.Count..];

        // Tests of a node alone can be made in any order, so the summary makes those that it can.
        if (rest is [var next, ..] && twigs.Takes(next with { Predicates = [] }) && !next.Predicates.Any(FocusUse.IsPositional))
        {
            var tests = next.Predicates.SelectMany(ConjunctsOf).ToLookup(twigs.Takes);
            head.Add(next with { Predicates = [.. tests[true]] });
            rest[0] = LocationStep.Along(Axis.Self) with { Predicates = [.. tests[false]] };
        }

        // A list of all elements is no quicker to go through than the document.
        if (rest is not [] && head is [{ Axis: not Axis.Child, IsNamedInFull: false, Predicates: [] }]) return null;
        return twigs.FromTop(head) is { } twig ? new SplitPath(path, head, twig, rest) : null;
    }

    // A number is no position once it is an operand of "and".
    private static IEnumerable<XPathTerm> ConjunctsOf(XPathTerm test) => test switch
    {
        LogicalTerm { IsAnd: true } all => all.Parts.SelectMany(ConjunctsOf),
        { Type: XPathType.Number } => [new CallTerm("boolean", [test])],
        _ => [test],
    };
}
