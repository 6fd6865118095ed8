using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Engine.XPath;

/// <summary>Which expressions <see cref="DirectEvaluator"/> takes.</summary>
internal static class FastPath
{
    /// <summary>What keeps an expression off the fast path, or null if nothing does.</summary>
    public static string? ObstacleIn(XPathTerm tree) =>
        tree is CallTerm { Function: "count", Arguments: [var counted] }
            ? InNodes(counted, isInner: false)
            : InNodes(tree, isInner: false);

    /// <summary>The location paths of a set of nodes that is on the fast path.</summary>
    public static IEnumerable<LocationPath> PathsOf(XPathTerm nodes) =>
        nodes is UnionTerm union ? union.Parts.SelectMany(PathsOf) : [(LocationPath)nodes];

    private static string? First<T>(IEnumerable<T> parts, Func<T, string?> check) =>
        parts.Select(check).OfType<string>().FirstOrDefault();

    private static string? InNodes(XPathTerm term, bool isInner) => term switch
    {
        UnionTerm union => First(union.Parts, part => InNodes(part, isInner)),
        LocationPath { IsAbsolute: true } when isInner => "an absolute path in a predicate",
        LocationPath path => First(path.Steps, InStep),
        GeneralTerm general => general.What,
        CallTerm call => $"{call.Function}() in this place",
        _ => isInner ? "a position, or a test that is not of nodes against a constant" : "a value that is not a set of nodes",
    };

    private static string? InStep(LocationStep step) => step.Axis == Axis.Other ? "an axis that leads sideways or to ancestors"
        : step.Test == NodeTest.Other ? "comments or processing instructions"
        : First(step.Predicates, InTest);

    private static string? InTest(XPathTerm term) => term switch
    {
        LogicalTerm logical => First(logical.Parts, InTest),
        CallTerm { Function: "not", Arguments: [var negated] } => InTest(negated),
        CallTerm { Function: "contains" or "starts-with", Arguments: [var nodes, LiteralTerm part] }
            when part.Value.Kind == ConstantKind.String => InNodes(nodes, isInner: true),
        ComparisonTerm { Right: LiteralTerm { Value.Kind: not ConstantKind.Boolean } } compared =>
            InNodes(compared.Left, isInner: true),
        ComparisonTerm { Left: LiteralTerm { Value.Kind: not ConstantKind.Boolean } } compared =>
            InNodes(compared.Right, isInner: true),
        _ => InNodes(term, isInner: true),
    };
}
