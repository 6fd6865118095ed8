using Wend.Engine.Values;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>Binds its second argument to the values of a term about its first, which a worker can work out alone.</summary>
internal sealed record TermGoal(Term Term, params Expression[] Arguments) : DataGoal(DataKind.Term, Arguments)
{
    public override string ToString() => $"{Arguments[1]} = {Term} at {Arguments[0]}";
}

/// <summary>
/// A <see cref="DataKind.Step"/> or <see cref="DataKind.Reach"/>, or a <see cref="DataKind.Within"/> that gives only the nodes
/// where a walk can begin.
/// </summary>
internal sealed record WalkGoal(PathWalk Walk, DataKind Kind, params Expression[] Arguments) : DataGoal(Kind, Arguments)
{
    /// <inheritdoc cref="PathShape.StaysInPlace"/>
    public bool StaysInPlace { get; init; }

    public override string ToString() => Kind switch
    {
        DataKind.Reach => $"{Arguments[0]} {{{Walk.Path}}} {Arguments[1]}",
        DataKind.Step when Walk.IsOneHop => $"{Arguments[0]} {{{Walk.Path}}} {Arguments[2]}",
        _ => $"{base.ToString()} of {{{Walk.Path}}}",
    };
}

/// <summary>A <see cref="DataKind.ValueEnd"/>.</summary>
internal sealed record ValueEndGoal(string Label, params Expression[] Arguments) : DataGoal(DataKind.ValueEnd, Arguments)
{
    public override string ToString() => Listed($"end of {Label}");
}

/// <summary>Binds a variable to each value of a formula, and another to that value's position in the list.</summary>
internal sealed record EachGoal(params Expression[] Arguments) : Subgoal(Arguments)
{
    public Var Item => (Var)Arguments[0];

    public Var Position => (Var)Arguments[1];

    public Formula List => (Formula)Arguments[2];

    /// <summary>Whether an empty list binds the variable once, to no value.</summary>
    public bool KeepsEmpty { get; init; }

    public override Expression[] Inputs => [List];

    public override bool GivesSeveral => true;

    public override string ToString() => $"{Item} in {List}";
}

/// <summary>
/// The aggregate of <c>select</c>. Each share is <see cref="Several"/> lists: a sort key, the values of the group's keys, and the
/// values for each function. A share that is anything else only keeps its group in being. The result has the same parts: those of
/// the first share, and then the functions' results. A share needs no sort key if the group has no keys and lists nothing.
/// </summary>
internal sealed record Grouping(int KeyCount, params (string Function, bool IsDistinct)[] Functions) : Reduction("group")
{
    public int FirstFunctionPart => 1 + KeyCount;
}

/// <summary>Which worker keeps a fact, if that is not decided by a hash of all of it.</summary>
internal abstract record Distribution
{
    /// <summary>With no columns, one worker keeps all the facts.</summary>
    public sealed record ByHashOf(params int[] Columns) : Distribution;

    /// <summary>With the owner of a node. Any other value is hashed.</summary>
    public sealed record WithNode(int Column) : Distribution;

    /// <summary>With the worker whose number is the first column.</summary>
    public sealed record ByNumber : Distribution;

    /// <summary>Where it is derived.</summary>
    public sealed record AsDerived : Distribution;
}
