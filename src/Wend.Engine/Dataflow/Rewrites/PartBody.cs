using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>An ordered body that is being rewritten: the subgoals that are done with, and those still to come.</summary>
internal sealed class PartBody(Rule rule, Draft draft)
{
    public List<Subgoal> Done { get; set; } = [];

    public List<Subgoal> Later { get; } = [.. rule.Body];

    public HashSet<Var> Bound => Slices.BoundBy(Done);

    /// <summary>The variables that the later subgoals or the head use.</summary>
    public HashSet<Var> Needed => Slices.UsedBy([.. Later, rule.Head]);

    public Subgoal? TryTakeNext()
    {
        if (Later is not [var next, ..]) return null;
        Later.RemoveAt(0);
        return next;
    }

    public void Skip(List<Subgoal> goals) => Later.RemoveAll(goals.Contains);

    /// <summary>The bound variables that are needed later, or by a subgoal that is under way.</summary>
    public Var[] Carried(params IEnumerable<Var> also)
    {
        var needed = Needed;
        needed.UnionWith(also);
        return [.. Done.SelectMany(goal => goal.Binds).Distinct().Where(needed.Contains)];
    }

    /// <summary>Whether more than a path's ends is needed after it.</summary>
    public bool CarriesPast(PathGoal path) => path.To is not Var end || Carried(end) is not [];

    /// <summary>Whether bindings that differ only in what is no longer needed would each go on to a subgoal.</summary>
    public bool HasDuplicatesBefore(Subgoal next) =>
        !Bound.IsSubsetOf(Slices.DeterminedBy(Carried(next.Variables), Done, trustsTrees: true));

    /// <summary>Makes a rule of the subgoals that are done with, and goes on from its head.</summary>
    public void Cut(string purpose, Subgoal next)
    {
        var head = draft.NewAtom(purpose, Carried(next.Variables));
        AddRule(head, Done);
        Done = [head];
    }

    /// <summary>An atom for the nodes that a variable is bound to so far.</summary>
    public PredicateGoal Projection(string purpose, Var node, Subgoal next)
    {
        if (Done is not [PredicateGoal]) Cut("joined", next);
        var head = draft.NewAtom(purpose, node);
        AddRule(head, Done);
        return head;
    }

    public void AddRule(PredicateGoal head, params IEnumerable<Subgoal> body) =>
        draft.Rules.Add(new Rule(head, [.. body]) { Line = rule.Line });
}
