using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Paths.Automata;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>Spells paths out as rules, with a predicate for each state, so that each step is a subgoal.</summary>
internal static class StepRules
{
    /// <summary>A rule, and others in place of its paths with derived edges, so that a derivation can go into those.</summary>
    public static IEnumerable<Rule> WithDerivedEdges(Rule rule, Draft draft)
    {
        List<Rule> added = [];
        Subgoal Spelt(Subgoal goal) => goal is PathGoal path && path.Needs.Keys.Any(need => need is string)
            ? new PredicateGoal(AddPairs(path, added, draft), path.Arguments)
            : goal;
        var spelt = rule with { Body = Array.ConvertAll(rule.Body, Spelt) };
        return [spelt, .. added];
    }

    /// <summary>The subgoal for one move of a path's automaton.</summary>
    public static Subgoal GoalOf(Step step, Expression from, Expression to) => step is DerivedStep edge
        ? new PredicateGoal(Inputs.EdgesOf(edge.Label), edge.Backward ? [to, from] : [from, to])
        : new PathGoal(step, from, to);

    // A test keeps the predicates that decide it.
    private static Subgoal GoalOf(Step step, PathGoal path, Expression from, Expression to) =>
        step is TestStep ? path with { Path = step, Arguments = [from, to] } : GoalOf(step, from, to);

    private static string AddPairs(PathGoal path, List<Rule> rules, Draft draft)
    {
        var automaton = Automaton.Of(path.Path, draft.Setting.Limits).WithDerived(path.DerivedLabels);
        string[] reached = [.. automaton.States.Select(_ => draft.Fresh.NextPredicate("reached"))];
        var (pairs, start) = (draft.Fresh.NextPredicate("pair"), draft.Fresh.NextVariable());
        var (near, far) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        PredicateGoal At(int state, Var node) => new(reached[state], start, node);

        if (automaton.IsFinal[0]) rules.Add(new Rule(new(pairs, start, far), new PathGoal(PathExpression.Empty, start, far)));
        foreach (var state in automaton.States)
        {
            foreach (var (step, target) in automaton.Moves[state])
            {
                if (state == 0) rules.Add(new Rule(At(target, far), GoalOf(step, path, start, far)));
                rules.Add(new Rule(At(target, far), At(state, near), GoalOf(step, path, near, far)));
            }
            if (automaton.IsFinal[state]) rules.Add(new Rule(new(pairs, start, far), At(state, far)));
        }
        return pairs;
    }
}
