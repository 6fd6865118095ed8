using Wend.Engine.Dataflow.Plans;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>Which subgoals of a body depend on which variables.</summary>
internal static class Slices
{
    public static HashSet<Var> BoundBy(IEnumerable<Subgoal> goals) => [.. goals.SelectMany(goal => goal.Binds)];

    public static HashSet<Var> UsedBy(IEnumerable<Subgoal> goals) => [.. goals.SelectMany(goal => goal.Variables)];

    /// <summary>The subgoals that need only some variables and what follows from them, in an order that runs.</summary>
    /// <param name="variables">Those variables.</param>
    /// <param name="goals">The subgoals to choose from.</param>
    /// <param name="bindable">All that the body binds. A negated atom's other variables match anything.</param>
    public static List<Subgoal> After(IEnumerable<Var> variables, IEnumerable<Subgoal> goals, IReadOnlySet<Var> bindable)
    {
        HashSet<Var> known = [.. variables];
        bool Follows(Subgoal goal) => goal.Variables.Any(known.Contains)
            && goal.Inputs.SelectMany(input => input.Variables).All(input => known.Contains(input) || !bindable.Contains(input));

        List<Subgoal> waiting = [.. goals], slice = [];
        while (waiting.FindIndex(Follows) is >= 0 and var at)
        {
            Budget.Checkpoint();
            slice.Add(waiting[at]);
            known.UnionWith(waiting[at].Binds);
            waiting.RemoveAt(at);
        }
        return slice;
    }

    /// <summary>Of some subgoals in order, a few and those that bind what they need.</summary>
    public static List<Subgoal> LeadingTo(List<Subgoal> few, List<Subgoal> goals)
    {
        List<Subgoal> slice = [];
        HashSet<Var> needed = [];
        foreach (var goal in Enumerable.Reverse(goals).Where(goal => few.Contains(goal) || OutputsOf(goal).Any(needed.Contains)))
        {
            slice.Insert(0, goal);
            needed.UnionWith(goal.Inputs.SelectMany(input => input.Variables));
        }
        return slice;
    }

    public static IEnumerable<Var> OutputsOf(Subgoal goal) => goal.Binds.Except(goal.Inputs.SelectMany(input => input.Variables));

    /// <summary>The variables that some subgoals bind in only one way for each binding of some others.</summary>
    /// <param name="variables">Those others.</param>
    /// <param name="goals">The subgoals.</param>
    /// <param name="trustsTrees">Whether to take it that a node has one parent, which in an ssd file it need not.</param>
    public static HashSet<Var> DeterminedBy(IEnumerable<Var> variables, IReadOnlyList<Subgoal> goals, bool trustsTrees)
    {
        HashSet<Var> known = [.. variables];
        bool IsKnown(Expression value) => value.Variables.All(known.Contains);
        bool IsPlace(Expression node) =>
            goals.Any(goal => goal is PredicateGoal atom && Inputs.ArePlaces(atom.Predicate) && atom.Arguments[0] == node);
        bool LeadsDown(WalkGoal walk) => walk.Walk.Path.AllSteps().All(step => step is EdgeStep { Backward: false } or TestStep);

        IEnumerable<Var> Implied(Subgoal goal) => goal switch
        {
            EachGoal each when IsKnown(each.List) && IsKnown(each.Position) => [each.Item],
            DataGoal { Kind: DataKind.Within, Arguments: [var place, var node] } when IsKnown(node) => place.Variables,
            WalkGoal { Kind: DataKind.Reach, Arguments: [var from, var to] } walk when IsKnown(to) && LeadsDown(walk) =>
                walk.StaysInPlace && (trustsTrees || IsPlace(from)) ? from.Variables : [],
            _ => !goal.GivesSeveral && goal.Inputs.All(IsKnown) ? goal.Binds : [],
        };
        for (var count = -1; count < known.Count;)
        {
            Budget.Checkpoint();
            count = known.Count;
            foreach (var goal in goals) known.UnionWith([.. Implied(goal)]);
        }
        return known;
    }
}
