using Wend.Languages.Paths;

namespace Wend.Languages.XPath;

/// <summary>A parsed XPath 1.0 expression.</summary>
/// <param name="Tree">Its form, as far as the fast path knows forms.</param>
/// <param name="Standard">Its text for System.Xml, with <c>(a|b)</c> steps and some calls spelt anew.</param>
/// <param name="ElementNames">The element names that it tests for.</param>
internal sealed record XPathQuery(XPathTerm Tree, string Standard, IReadOnlyList<NameTest> ElementNames);

internal abstract record XPathTerm;

/// <summary>Something that only the general evaluator knows.</summary>
internal sealed record GeneralTerm(string What) : XPathTerm
{
    public static GeneralTerm Arithmetic { get; } = new("arithmetic");

    public static GeneralTerm Filtered { get; } = new("a step or predicate after an expression");
}

internal sealed record LiteralTerm(Constant Value) : XPathTerm;

internal sealed record LocationPath(bool IsAbsolute, IReadOnlyList<LocationStep> Steps) : XPathTerm;

internal sealed record UnionTerm(IReadOnlyList<XPathTerm> Parts) : XPathTerm;

internal sealed record LogicalTerm(bool IsAnd, IReadOnlyList<XPathTerm> Parts) : XPathTerm;

internal sealed record ComparisonTerm(XPathTerm Left, Comparison Comparison, XPathTerm Right) : XPathTerm;

internal sealed record CallTerm(string Function, IReadOnlyList<XPathTerm> Arguments) : XPathTerm;

internal enum Axis
{
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    Parent,
    Self,

    /// <summary>Any that only the general evaluator follows.</summary>
    Other,
}

internal enum NodeTest
{
    Name,
    Text,
    Node,

    /// <summary>Comments or processing instructions.</summary>
    Other,
}

/// <summary>Null stands for any namespace, or any local name.</summary>
internal sealed record NameTest(string? Namespace, string? Local);

/// <summary>With <see cref="NodeTest.Name"/>, a node must match one of the names.</summary>
internal sealed record LocationStep(Axis Axis, NodeTest Test, IReadOnlyList<NameTest> Names, IReadOnlyList<XPathTerm> Predicates)
{
    public static LocationStep Along(Axis axis) => new(axis, NodeTest.Node, [], []);
}
