using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>A rule or, with no head, the goal.</summary>
internal sealed record WrittenRule(int Offset, Applied? Head, HeadMember[]? Members, WrittenGoal[] Body, SortTerm[] Order);

/// <summary>An atom or a comparison, a path from its subject, or a pattern that its subject must match.</summary>
internal sealed record WrittenGoal(Expression Subject)
{
    public bool IsNegated { get; init; }

    public (PathExpression Path, Expression To)? Walk { get; init; }

    public PatternMember[]? Pattern { get; init; }

    public string Text { get; init; } = "";
}

internal enum MemberKind
{
    /// <summary><c>key: Node</c> in a body, and any member with a value in a head.</summary>
    Node,

    /// <summary><c>key = Text</c>.</summary>
    Text,

    /// <summary><c>...Rest</c>.</summary>
    OtherChildren,

    /// <summary><c>@...Rest</c>.</summary>
    OtherAttributes,
}

internal sealed record PatternMember(int Offset, MemberKind Kind, PathExpression Key, Expression Target, PatternMember[] Inner);

/// <summary>A member of a derived object. Without a label, it takes that of its node. Without a value, it is an object.</summary>
internal sealed record HeadMember(int Offset, MemberKind Kind, Expression? Label, Expression? Value, HeadMember[] Inner)
{
    public SortTerm[] Order { get; init; } = [];

    public IEnumerable<Var> Variables =>
        [.. Label?.Variables ?? [], .. Value?.Variables ?? [], .. Inner.SelectMany(member => member.Variables)];
}
