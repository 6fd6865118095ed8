using System.Collections.Immutable;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Paths.Automata;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Replaces each <see cref="RouteGoal"/> by a join with two recursions through the path's automaton. The first goes back from the
/// ends that are wanted, so that no other route is spelt out. The second goes forward, and passes on only the least
/// <see cref="RouteKeys">key</see> at each node and state. So it ends on a cycle, and its choice does not depend on the sites.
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

    /// <summary>Holds if a step leads from the node to the next.</summary>
    private static Subgoal GoalOf(Step step) => step switch
    {
        EdgeStep { Backward: false } edge => new DataGoal(DataKind.Ref, Node, Label, Next) { Labels = edge.Test },
        EdgeStep edge => new DataGoal(DataKind.Ref, Next, Label, Node) { Labels = edge.Test },
        DerivedStep edge => new PredicateGoal(Inputs.EdgesOf(edge.Label), edge.Backward ? [Next, Node] : [Node, Next]),
        _ => new PathGoal(step.Copy(), Node, Next),
    };

    private static Expression KeyAfter(Step step) => step switch
    {
        EdgeStep edge => new Applied(Builtins.LongerRoute, Key, Fixed.Of(edge.Backward ? "^" : ""), Label),
        TestStep => Key,
        _ => new Applied(Builtins.LongerRoute, Key, Fixed.Of(""), Fixed.Of($"{step}")),
    };

    private Rule Joined(Rule rule, List<Rule> rules)
    {
        // The rest of the body says between which nodes routes are wanted, as far as it does not rest on them.
        var later = Strata.RestingOn([rule.Head.Predicate], rules);
        bool IsEarlier(Subgoal goal) => goal is PredicateGoal atom ? !later.Contains(atom.Predicate) : goal is not RouteGoal;
        var demand = Body.Runnable([.. rule.Body.Where(IsEarlier)]);
        return rule with { Body = [.. rule.Body.Select(goal => goal is RouteGoal route ? AtomFor(route, demand) : goal)] };
    }

    private PredicateGoal AtomFor(RouteGoal goal, List<Subgoal> demand)
    {
        // Unless something besides the path's own atom restricts its ends, all routes are wanted, and the way back is unused.
        var (from, to, parts) = (goal.Inputs[0], goal.Inputs[1], Sequence.PartsOf(goal.Path));
        bool SaysNoMore(PathGoal path) => path.Path is Sequence { Parts: [] } || Sequence.PartsOf(path.Path).SequenceEqual(parts);
        var hasFewEnds = demand.Exists(other => other.Arguments.Contains(to) && !(other is PathGoal path && SaysNoMore(path)));
        var asked = new PredicateGoal(fresh.NextPredicate("$routed"), Start);
        var wanted = new PredicateGoal(fresh.NextPredicate("$end"), Node);
        _added.Add(new Rule(asked with { Arguments = [from] }, [.. demand]));
        _added.Add(new Rule(wanted with { Arguments = [to] }, [.. demand]));

        var automaton = Automaton.Of(goal.Path, goal.Limits).WithDerived(derivedLabels);
        var (leading, reached) = (fresh.NextPredicate("$to-end"), fresh.NextPredicate("$on-route"));
        PredicateGoal LeadsOn(Var node, int state) => new(leading, node, Fixed.Of(state));
        PredicateGoal At(Var node, int state, Expression key) => new(reached, Start, node, Fixed.Of(state), key);
        void AddLeast(PredicateGoal head, params Subgoal[] body) =>
            _added.Add(new Rule(head, body) { Extremum = new Extremum(Column: 3, IsGreatest: false) });

        var candidate = new PredicateGoal(fresh.NextPredicate("$any-route"), Start, Node, Key, Label);
        AddLeast(At(Start, 0, Fixed.Of(RouteKeys.Empty)), asked);
        foreach (var state in automaton.States)
        {
            foreach (var (step, target) in automaton.Moves[state])
            {
                _added.Add(new Rule(LeadsOn(Node, state), LeadsOn(Next, target), GoalOf(step)));
                Subgoal[] onward = [At(Node, state, Key), GoalOf(step), new Let(NextKey, KeyAfter(step))];
                AddLeast(At(Next, target, NextKey), hasFewEnds ? [.. onward, LeadsOn(Next, target)] : onward);
            }
            if (!automaton.IsFinal[state]) continue;
            _added.Add(new Rule(LeadsOn(Node, state), wanted));
            _added.Add(new Rule(candidate, At(Node, state, Key), new Let(Label, Fixed.Of(0))));
        }

        var least = new PredicateGoal(fresh.NextPredicate("$least-route"), Start, Node, Key);
        var route = new PredicateGoal(fresh.NextPredicate("$route"), Start, Label, Node);
        _added.Add(new Rule(least, candidate) { Reduction = new Reduction("min") });
        _added.Add(new Rule(route, least, new Let(Label, new Applied(Builtins.RouteText, Key))));
        return route with { Arguments = goal.Arguments };
    }
}
