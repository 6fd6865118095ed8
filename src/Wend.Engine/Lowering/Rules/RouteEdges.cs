using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Lowering.Outputs;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>
/// A path whose rows are the edges on its routes. A predicate for each state holds the nodes that the starts reach in it, and
/// another those of them from which an end can be reached. An edge is on a route if it joins two of the latter.
/// </summary>
internal sealed class RouteEdges(QuerySpec spec, StoredRules stored) : IFlowQuery
{
    private static readonly Question Edges = new(["from", "label", "to"], Orders: [], Arity: 3);

    public PathQuery Mentions { get; } = PathQuery.Parse(spec.Read(), spec.Prefixes);

    public string[]? Columns => Edges.Columns;

    public IEnumerable<string> Borrowed => [];

    public Draft Lower(PlanSetting setting)
    {
        var (draft, labels) = (new Draft(setting, new FreshNames()), setting.Spec.DerivedLabels);
        var automaton = Automaton.Of(Mentions.Path, setting.Limits).WithDerived(labels);
        var (near, far) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariable());
        string[] reached = [.. automaton.States.Select(_ => draft.Fresh.NextPredicate("reached"))];
        string[] onRoute = [.. automaton.States.Select(_ => draft.Fresh.NextPredicate("on-route"))];

        draft.Add(new(reached[0], near), new PredicateGoal(draft.StartsOf(Mentions.Path), near));
        foreach (var state in automaton.States)
        {
            var here = new PredicateGoal(reached[state], near);
            if (automaton.IsFinal[state]) draft.Add(new(onRoute[state], near), here);
            foreach (var (step, target) in automaton.Moves[state])
            {
                var (move, goesOn) = (draft.NewAtom("move", near, far), new PredicateGoal(onRoute[target], far));
                draft.Add(move, here, StepRules.GoalOf(step, near, far));
                draft.Add(new(reached[target], far), move);
                draft.Add(new(onRoute[state], near), move, goesOn);
                if (step is not TestStep) AddEdges(step, move, goesOn, draft);
            }
        }

        // A path with no step has no edges, and the answer still needs a rule.
        var never = new Check(new Applied(Builtins.Not, new Applied(Builtins.Same, near, near)));
        draft.Add(new(Builtins.Answer, near, near, near), new PredicateGoal(reached[0], near), never);

        draft.Rules = new PathNeeds(labels, draft.Fresh).Apply(draft.Rules);
        draft.Rules.AddRange(stored.RulesFor(setting.HasKeptEdges ? [] : labels, [], draft.Fresh));
        new AnswerRules(Edges, draft).Add(reasons: null);
        return draft;
    }

    // An edge is given as it is stored, whichever way the path follows it.
    private static void AddEdges(Step step, PredicateGoal move, PredicateGoal goesOn, Draft draft)
    {
        var isBackward = step is EdgeStep { Backward: true } or LinkStep { Backward: true } or DerivedStep { Backward: true };
        var (from, to) = (move.Arguments[isBackward ? 1 : 0], move.Arguments[isBackward ? 0 : 1]);
        var (label, ids) = (draft.Fresh.NextVariable(), draft.Fresh.NextVariables(2));
        var used = draft.NewAtom("used", from, to);
        draft.Add(used, move, goesOn);

        var edge = draft.NewAtom("edge", from, label, to);
        if (step is EdgeStep own)
        {
            var (tail, leaving) = (draft.NewAtom("tail", from), draft.NewAtom("leaving", from, label, to));
            draft.Add(tail, used);
            draft.Add(leaving, tail, new DataGoal(DataKind.Ref, from, label, to) { Labels = own.Test });
            draft.Add(edge, leaving, used);
        }
        else
        {
            draft.Add(edge, used, new Let(label, Fixed.Of(step is DerivedStep derived ? derived.Label : "->")));
        }
        var head = new PredicateGoal(Builtins.Answer, ids[0], label, ids[1]);
        draft.Add(head, edge, new DataGoal(DataKind.Id, from, ids[0]), new DataGoal(DataKind.Id, to, ids[1]));
    }
}
