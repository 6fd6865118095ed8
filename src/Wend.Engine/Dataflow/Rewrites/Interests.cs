using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Runtime;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Finds which versions a view of a plan can sleep through. A source with none of its labels matters only if a node of it can get
/// anywhere before it has to leave by an edge.
/// </summary>
internal static class Interests
{
    public static ViewInterest Of(RulePlan plan)
    {
        Subgoal[] goals = [.. plan.Rules.SelectMany(rule => rule.Body)];
        var steps = goals.SelectMany(goal => goal switch
        {
            WalkGoal walk => walk.Walk.Path.AllSteps(),
            TermGoal term => PathsIn(term.Term).SelectMany(path => path.AllSteps()),
            DataGoal { Kind: DataKind.Ref or DataKind.RefBack or DataKind.Parts } =>
                [EdgeStep.AnyChild, new EdgeStep(new AnyLabel(IsAttribute: true), Backward: false)],
            _ => [],
        });
        var wantsAll = goals.Any(goal => goal is DataGoal { Kind: DataKind.Named or DataKind.Outline or DataKind.Render })
            || plan.Rules.Exists(rule => HasLooseStart(rule, plan)) || HasLooseName(plan);
        return plan.Paths.Interest.And(ViewInterest.InSteps(steps) with { WantsAll = wantsAll });
    }

    private static IEnumerable<PathExpression> PathsIn(Term term) =>
        term is Nodes nodes ? [nodes.Path] : term.Parts.SelectMany(PathsIn);

    private static bool IsGuard(Subgoal goal) =>
        goal is WalkGoal { Kind: DataKind.Reach or DataKind.Step, Walk: { Automaton.StartsWithEdge: true } walk }
        && (goal.Inputs is [_] or [_, Fixed]) && !walk.Automaton.Moves[0].Any(move => move.Step is DerivedStep);

    // What is scanned is not remembered, so nothing may be kept of a start that has yet to pass its guard.
    private static bool HasLooseStart(Rule rule, RulePlan plan)
    {
        bool IsStart(Subgoal goal) =>
            goal is PredicateGoal atom && (Inputs.ArePlaces(atom.Predicate) || plan.NamedStarts.ContainsKey(atom.Predicate));
        if (rule.Body.Skip(1).Any(IsStart)) return true;
        if (rule.Body is not [var start, .. var rest] || !IsStart(start)) return false;

        var node = start.Arguments[0];
        foreach (var goal in rest)
        {
            if (goal is Let or Check) continue;
            if (goal is not DataGoal || goal.Arguments[0] != node) return true;
            if (IsGuard(goal)) return false;
            if (goal is DataGoal { Kind: DataKind.Within }) node = goal.Arguments[1];
        }
        return true;
    }

    // What a name stands for is compared with what it stood for at the view's last step, so it may be passed on unguarded.
    private static bool HasLooseName(RulePlan plan)
    {
        HashSet<(string Predicate, int Column)> unguarded = [(Builtins.Named, 1)];
        for (var count = 0; count < unguarded.Count;)
        {
            count = unguarded.Count;
            foreach (var rule in plan.Rules)
            {
                Budget.Checkpoint();
                if (UnguardedIn(rule, unguarded) is not { } loose) return true;
                var columns = rule.Head.Arguments.Index().Where(argument => loose.Contains(argument.Item)).ToList();
                if (columns is not [] && rule.Kind != RuleKind.Set) return true;
                unguarded.UnionWith(columns.Select(column => (rule.Head.Predicate, column.Index)));
            }
        }
        return false;
    }

    /// <summary>The variables that may still hold a bare name at the end of a body. Null if anything else looks at one.</summary>
    private static HashSet<Expression>? UnguardedIn(Rule rule, HashSet<(string, int)> unguarded)
    {
        HashSet<Expression> loose = [];
        foreach (var goal in rule.Body)
        {
            if (goal is PredicateGoal atom)
            {
                loose.UnionWith(atom.Arguments.Where((_, column) => unguarded.Contains((atom.Predicate, column))));
            }
            else if (IsGuard(goal))
            {
                loose.Remove(goal.Arguments[0]);
                loose.Remove(goal.Arguments[goal.Inputs.Length]);
            }
            else if (goal.Variables.Any(loose.Contains))
            {
                return null;
            }
        }
        return loose;
    }
}
