namespace Wend.Languages.XPath;

internal enum Axis
{
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,

    /// <summary><c>//@</c> as one step: the attributes of a node and of all below it.</summary>
    AttributeBelow,
    Self,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
    Namespace,
}

internal enum NodeTest
{
    /// <summary>A node must match one of the step's names.</summary>
    Name,
    Text,
    Node,
    Comment,

    /// <summary>If the step has a name, that is the instruction's target.</summary>
    Instruction,
}

/// <summary>Null stands for any namespace, or any local name.</summary>
internal sealed record NameTest(string? Namespace, string? Local);

internal sealed record LocationStep(Axis Axis, NodeTest Test, IReadOnlyList<NameTest> Names, IReadOnlyList<XPathTerm> Predicates)
{
    public bool StaysPut => this is { Axis: Axis.Self, Test: NodeTest.Node, Predicates: [] };

    public bool IsOfAttributes => Axis is Axis.Attribute or Axis.AttributeBelow;

    /// <summary>Whether its positions count against document order.</summary>
    public bool IsReverse => Axis is Axis.Ancestor or Axis.AncestorOrSelf or Axis.PrecedingSibling or Axis.Preceding;

    /// <summary>Whether it has names, and none of them is a wildcard.</summary>
    public bool IsNamedInFull => Test == NodeTest.Name && Names.All(name => name.Local is not null);

    public static LocationStep Along(Axis axis) => new(axis, NodeTest.Node, [], []);

    public LocationStep Where(XPathTerm predicate) => this with { Predicates = [.. Predicates, predicate] };
}
