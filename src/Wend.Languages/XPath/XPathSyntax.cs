using Wend.Languages.Paths;

namespace Wend.Languages.XPath;

/// <summary>A parsed XPath 1.0 expression.</summary>
/// <param name="Tree">Its form.</param>
/// <param name="Standard">Its text for System.Xml, with <c>(a|b)</c> steps and some calls spelt anew.</param>
/// <param name="ElementNames">The element names that it tests for.</param>
internal sealed record XPathQuery(XPathTerm Tree, string Standard, IReadOnlyList<NameTest> ElementNames);

internal enum XPathType
{
    Nodes,
    Truth,
    Number,
    Text,
}

/// <summary>An expression, whose type XPath 1.0 knows before it runs.</summary>
internal abstract record XPathTerm(XPathType Type)
{
    /// <summary>The parts that are evaluated at the same node as the whole. Predicates are not among them.</summary>
    public virtual IReadOnlyList<XPathTerm> Operands => [];
}

/// <summary>A parameter that is a list.</summary>
internal sealed record ListTerm() : XPathTerm(XPathType.Nodes);

internal sealed record LiteralTerm(Constant Value) : XPathTerm(Value.Kind switch
{
    ConstantKind.String => XPathType.Text,
    ConstantKind.Number => XPathType.Number,
    _ => XPathType.Truth,
});

internal sealed record LocationPath(bool IsAbsolute, IReadOnlyList<LocationStep> Steps) : XPathTerm(XPathType.Nodes)
{
    /// <summary><c>.</c></summary>
    public static LocationPath Here { get; } = new(IsAbsolute: false, []);

    public bool IsHere => !IsAbsolute && Steps.All(step => step.StaysPut);
}

/// <summary>Predicates and steps after an expression, as in <c>(//a)[1]/b</c>.</summary>
internal sealed record FilterTerm(XPathTerm Nodes, IReadOnlyList<XPathTerm> Predicates, IReadOnlyList<LocationStep> Steps)
    : XPathTerm(XPathType.Nodes)
{
    public override IReadOnlyList<XPathTerm> Operands => [Nodes];
}

internal sealed record UnionTerm(IReadOnlyList<XPathTerm> Parts) : XPathTerm(XPathType.Nodes)
{
    public override IReadOnlyList<XPathTerm> Operands => Parts;
}

internal sealed record LogicalTerm(bool IsAnd, IReadOnlyList<XPathTerm> Parts) : XPathTerm(XPathType.Truth)
{
    public override IReadOnlyList<XPathTerm> Operands => Parts;
}

internal sealed record ComparisonTerm(XPathTerm Left, Comparison Comparison, XPathTerm Right) : XPathTerm(XPathType.Truth)
{
    public override IReadOnlyList<XPathTerm> Operands => [Left, Right];

    /// <summary>The same test with its sides swapped.</summary>
    public ComparisonTerm Mirrored() => new(Right, Comparison.Mirrored, Left);
}

/// <summary>The operator is one of <c>+ - * div mod</c>.</summary>
internal sealed record ArithmeticTerm(XPathTerm Left, string Operator, XPathTerm Right) : XPathTerm(XPathType.Number)
{
    public override IReadOnlyList<XPathTerm> Operands => [Left, Right];
}

internal sealed record NegationTerm(XPathTerm Negated) : XPathTerm(XPathType.Number)
{
    public override IReadOnlyList<XPathTerm> Operands => [Negated];
}

internal sealed record CallTerm(string Function, IReadOnlyList<XPathTerm> Arguments) : XPathTerm(Function switch
{
    "id" => XPathType.Nodes,
    "true" or "false" or "boolean" or "not" or "lang" or "starts-with" or "contains" => XPathType.Truth,
    "last" or "position" or "count" or "string-length" or "number" or "sum" or "floor" or "ceiling" or "round" =>
        XPathType.Number,
    _ => XPathType.Text,
})
{
    /// <summary>The arguments, and the node at hand where the function takes it unasked.</summary>
    public override IReadOnlyList<XPathTerm> Operands => Function switch
    {
        "last" or "position" or "true" or "false" => [],
        "lang" => [Arguments[0], LocationPath.Here],
        _ => Arguments is [] ? [LocationPath.Here] : Arguments,
    };
}
