using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Which expressions <see cref="Direct.DirectEvaluator"/> takes.</summary>
internal static class FastPath
{
    /// <summary>What keeps an expression off the fast path, or null if nothing does.</summary>
    public static string? ObstacleIn(XPathTerm term) => term switch
    {
        ListTerm => "a list as a parameter",
        _ when StepsOf(term).Any(step => step.Axis == Axis.Namespace) => "the namespace axis",

        // System.Xml has the words for this mistake.
        _ when NeedsNodes(term) && term.Operands.Any(operand => operand.Type != XPathType.Nodes) => "a value in place of nodes",
        _ => term.Operands.Concat(PredicatesOf(term)).Select(ObstacleIn).OfType<string>().FirstOrDefault(),
    };

    /// <summary>Those that it has itself, and not those of its operands.</summary>
    public static IEnumerable<XPathTerm> PredicatesOf(XPathTerm term) =>
        ((term as FilterTerm)?.Predicates ?? []).Concat(StepsOf(term).SelectMany(step => step.Predicates));

    /// <summary>A term finds nothing in a document where none of these paths does. Null if there are no such paths.</summary>
    public static LocationPath[]? GatesOf(XPathTerm term)
    {
        if (term is LocationPath path) return [path];
        if (term is not (FilterTerm or UnionTerm)) return null;
        var parts = term.Operands.Select(GatesOf).ToList();
        return parts.Contains(null) ? null : [.. parts.SelectMany(gates => gates!)];
    }

    private static IReadOnlyList<LocationStep> StepsOf(XPathTerm term) =>
        (term as LocationPath)?.Steps ?? (term as FilterTerm)?.Steps ?? [];

    private static bool NeedsNodes(XPathTerm term) =>
        term is UnionTerm or FilterTerm or CallTerm { Function: "count" or "sum" or "name" or "local-name" or "namespace-uri" };
}
