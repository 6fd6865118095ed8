using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Select;

/// <summary>The body of a rule that is being put together, which holds once for each binding of its variables.</summary>
internal sealed class Bindings
{
    /// <summary>Evaluation recurses through a body.</summary>
    private const int LongestBody = 100;

    private readonly Draft _draft;
    private PredicateGoal? _settled;

    /// <param name="draft">Takes the rules.</param>
    /// <param name="start">An atom for the bindings to go on from, if there is more than the one of no variables.</param>
    public Bindings(Draft draft, PredicateGoal? start)
    {
        (_draft, _settled) = (draft, start);
        Goals = start is null ? [] : [start];
        Variables = [.. start?.Variables ?? []];
    }

    public List<Subgoal> Goals { get; private set; }

    /// <summary>Those that tell the bindings apart, and any others that are still needed.</summary>
    public List<Var> Variables { get; }

    public void Bind(Subgoal goal, params IEnumerable<Var> variables)
    {
        Goals.Add(goal);
        Variables.AddRange(variables);
    }

    /// <summary>Makes a predicate of the bindings so far, and goes on from that.</summary>
    public PredicateGoal Settle()
    {
        if (Goals is [var only] && ReferenceEquals(only, _settled)) return _settled;

        _settled = _draft.NewAtom("binding", Variables);
        _draft.Add(_settled, Goals);
        Goals = [_settled];
        return _settled;
    }

    public void SettleIfLong()
    {
        if (Goals.Count > LongestBody) Settle();
    }

    /// <summary>An atom for the values that some of the variables take, or null if there are no such variables.</summary>
    public PredicateGoal? Projection(Var[] variables)
    {
        if (variables is []) return null;

        // What has been added since can only have dropped some of those values, which costs work but changes no row.
        var all = _settled is not null && !variables.Except(_settled.Variables).Any() ? _settled : Settle();
        if (!all.Variables.Except(variables).Any()) return all;

        var projection = _draft.NewAtom("asked", variables);
        _draft.Add(projection, all);
        return projection;
    }
}
