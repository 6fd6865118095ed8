using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>A rule or, with no head, the goal.</summary>
internal sealed record WrittenRule(int Offset, Applied? Head, HeadMember[]? Members, WrittenGoal[] Body, SortTerm[] Order)
{
    /// <summary>What stands in brackets before it.</summary>
    public Applied? Label { get; init; }

    /// <summary>If set, the clause with its label dominates the one with this, and its head means nothing.</summary>
    public Applied? Dominated { get; init; }

    /// <summary>If set, it is a case of the map that its head names. Its members, if any, are what the case gives.</summary>
    public WrittenCase? Case { get; init; }

    /// <summary>If set, it declares that the facts of its head are the rows of this.</summary>
    public OutsideTable? Table { get; init; }

    /// <summary>If set, it has no head, and says that these follow from the one atom of its body.</summary>
    public Applied[]? Implied { get; init; }

    /// <summary>If set, it says that the rest of its head is a key for this argument.</summary>
    public Var? Fused { get; init; }

    /// <summary>If set, it has no head, and says that this predicate's facts are edges also where they lead to scalars.</summary>
    public string? ExportedLabel { get; init; }
}

/// <param name="Key">The edges that it is for, or null if it is for atoms.</param>
/// <param name="Subject">Is bound to the end of the edge, or to the atom.</param>
/// <param name="Value">What it gives, unless that is an object.</param>
internal sealed record WrittenCase(PathExpression? Key, Var Subject, Expression? Value);

/// <summary>An atom or a comparison, a path from its subject, or a pattern that its subject must match.</summary>
internal sealed record WrittenGoal(Expression Subject)
{
    public bool IsNegated { get; init; }

    public (PathExpression Path, Expression To)? Walk { get; init; }

    public PatternMember[]? Pattern { get; init; }

    public string Text { get; init; } = "";

    /// <summary>For an atom that is about a labelled clause.</summary>
    public AboutClause? About { get; init; }

    /// <summary>If set, it was not written but made, and stands for just this.</summary>
    public Subgoal? Made { get; init; }

    public IEnumerable<Var> Variables => Subject.Variables.Concat(Walk?.To.Variables ?? []).Concat(VariablesOf(Pattern ?? []));

    public static WrittenGoal Of(Subgoal made) => new(Fixed.Of(0)) { Made = made };

    private static IEnumerable<Var> VariablesOf(PatternMember[] pattern) =>
        pattern.SelectMany(member => member.Target.Variables.Concat(VariablesOf(member.Inner)));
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
