using System.Collections.Immutable;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Automata;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Replaces each <see cref="RouteGoal"/> by a join with a recursion through the path's automaton. That passes on only the least
/// <see cref="RouteKeys">key</see> at each node and state, so it ends on a cycle, and its choice does not depend on the sites.
/// </summary>
internal sealed class Routes(ImmutableArray<string> derivedLabels, FreshNames fresh)
{
    private static readonly Var Start = new("S");
    private static readonly Var Node = new("X");
    private static readonly Var Next = new("Y");
    private static readonly Var Label = new("L");
    private static readonly Var Key = new("K");
    private static readonly Var NextKey = new("J");

    private readonly List<Rule> _added = [];

    public List<Rule> Apply(List<Rule> rules) =>
        [.. rules.ConvertAll(rule => rule.Body.Any(goal => goal is RouteGoal) ? Joined(rule, rules) : rule), .. _added];

    /// <summary>The subgoals that take a step from the node, and give the next with its key.</summary>
    private static Subgoal[] GoalsOf(Step step)
    {
        Let Longer(bool isBackward, Expression label) =>
            new(NextKey, new Applied(Builtins.LongerRoute, Key, Fixed.Of(isBackward ? "^" : ""), label));
        Var[] EndsOf(bool isBackward) => isBackward ? [Next, Node] : [Node, Next];

        return step switch
        {
            EdgeStep edge when EndsOf(edge.Backward) is [var from, var to] =>
                [new DataGoal(DataKind.Ref, from, Label, to) { Labels = edge.Test }, Longer(edge.Backward, Label)],
            DerivedStep(var label, var isBackward) =>
                [new PredicateGoal(Inputs.EdgesOf(label), EndsOf(isBackward)), Longer(isBackward, Fixed.Of(label))],
            LinkStep link => [new PathGoal(link, Node, Next), Longer(isBackward: false, Fixed.Of($"{link}"))],
            _ => [new PathGoal(step.Copy(), Node, Next), new Let(NextKey, Key)],
        };
    }

    private Rule Joined(Rule rule, List<Rule> rules)
    {
        // The rest of the body says from which starts routes are wanted, as far as it does not rest on them.
        var later = Strata.RestingOn([rule.Head.Predicate], rules);
        bool IsEarlier(Subgoal goal) => goal is PredicateGoal atom ? !later.Contains(atom.Predicate) : goal is not RouteGoal;
        var demand = Body.Runnable([.. rule.Body.Where(IsEarlier)]);
        return rule with { Body = [.. rule.Body.Select(goal => goal is RouteGoal route ? AtomFor(route, demand) : goal)] };
    }

    private PredicateGoal AtomFor(RouteGoal goal, List<Subgoal> demand)
    {
        var asked = new PredicateGoal(fresh.NextPredicate("$routed"), Start);
        _added.Add(new Rule(asked with { Arguments = [goal.Arguments[0]] }, [.. demand]));

        var automaton = Automaton.Of(goal.Path, goal.Limits).WithDerived(derivedLabels);
        var reached = fresh.NextPredicate("$on-route");
        PredicateGoal At(Var node, int state, Expression key) => new(reached, Start, node, Fixed.Of(state), key);
        void AddStep(PredicateGoal head, params Subgoal[] body) =>
            _added.Add(new Rule(head, body) { Extremum = new Extremum(Column: 3, IsGreatest: false) });

        AddStep(At(Start, 0, Fixed.Of(RouteKeys.Empty)), asked);
        foreach (var state in automaton.States)
        {
            foreach (var move in automaton.Moves[state])
            {
                AddStep(At(Next, move.Target, NextKey), [At(Node, state, Key), .. GoalsOf(move.Step)]);
            }
        }

        var candidate = new PredicateGoal(fresh.NextPredicate("$any-route"), Start, Node, Key, Label);
        foreach (var state in automaton.States.Where(state => automaton.IsFinal[state]))
        {
            _added.Add(new Rule(candidate, At(Node, state, Key), new Let(Label, Fixed.Of(0))));
        }
        var least = new PredicateGoal(fresh.NextPredicate("$least-route"), Start, Node, Key);
        var route = new PredicateGoal(fresh.NextPredicate("$route"), Start, Label, Node);
        _added.Add(new Rule(least, candidate) { Reduction = new Reduction("min") });
        _added.Add(new Rule(route, least, new Let(Label, new Applied(Builtins.RouteText, Key))));
        return route with { Arguments = goal.Arguments };
    }
}
