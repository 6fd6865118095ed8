using System.Diagnostics;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// A <see cref="DataKind.Step"/>, or a <see cref="DataKind.Within"/> that gives only the nodes where a walk can begin.
/// </summary>
internal sealed record WalkGoal(PathWalk Walk, DataKind Kind, params Expression[] Arguments) : DataGoal(Kind, Arguments);

/// <summary>
/// Cuts an ordered body into rules. A path that can leave its site becomes a loop over its steps, which carries along the
/// variables that are still needed. Long joins are cut too, since what a rule derives is a set, and duplicates would otherwise
/// multiply.
/// </summary>
internal sealed class Splitting(Rule rule, Func<PathGoal, PathWalk> compile, FreshNames fresh)
{
    private readonly List<Rule> _rules = [];
    private List<Subgoal> _done = [];

    public List<Rule> Rules()
    {
        foreach (var (at, goal) in rule.Body.Index())
        {
            Budget.Checkpoint();
            HashSet<Var> needed = [.. rule.Body[(at + 1)..].Append(rule.Head).SelectMany(later => later.Variables)];
            if (FansOut(goal) && _done.FindAll(FansOut) is { Count: > 1 } fanned
                && fanned.SelectMany(earlier => earlier.Variables).Except(needed).Except(goal.Variables).Any())
            {
                var head = new PredicateGoal(fresh.NextPredicate("joined"), Carried([.. needed, .. goal.Variables]));
                _rules.Add(new Rule(head, [.. _done]));
                _done = [head];
            }
            if (goal is PathGoal path) AddWalk(path, needed);
            else _done.Add(goal);
        }
        return [.. _rules, rule with { Body = [.. _done] }];
    }

    private static bool FansOut(Subgoal goal) => goal
        is PredicateGoal { IsNegated: false, Predicate: not Inputs.Places } or PathGoal
        or DataGoal { GivesSeveral: true, Kind: not DataKind.Within };

    private Expression[] Carried(HashSet<Var> needed) =>
    [
        .. _done.Where(goal => goal is not PredicateGoal { IsNegated: true }).SelectMany(goal => goal.Variables).Distinct()
            .Where(needed.Contains),
    ];

    private void AddWalk(PathGoal path, HashSet<Var> needed)
    {
        var walk = compile(path);
        if (_done is [.., DataGoal { Kind: DataKind.Within } all]) _done[^1] = new WalkGoal(walk, all.Kind, all.Arguments);
        var (start, end) = (Fixed.Of(0), Fixed.Of(PathWalk.End));
        if (walk.IsOneHop)
        {
            _done.Add(new WalkGoal(walk, DataKind.Step, path.From, start, path.To, end));
            return;
        }
        var (name, carried) = (fresh.NextPredicate("walk"), Carried([.. needed, .. path.To.Variables]));
        var (node, position, next, nextPosition) =
            (fresh.NextVariable(), fresh.NextVariable(), fresh.NextVariable(), fresh.NextVariable());
        PredicateGoal At(Expression where, Expression state) => new(name, [.. carried, where, state]);

        var firstStep = new WalkGoal(walk, DataKind.Step, path.From, start, next, nextPosition);
        _rules.Add(new Rule(At(next, nextPosition), [.. _done, firstStep]));
        _rules.Add(new Rule(
            At(next, nextPosition),
            At(node, position),
            new Check(new Applied(Builtins.Not, new Applied(Builtins.Same, position, end))),
            new WalkGoal(walk, DataKind.Step, node, position, next, nextPosition)));
        foreach (var (pause, move) in walk.Pauses)
        {
            var (goal, to) = move.Step switch
            {
                DerivedStep edge =>
                    (new PredicateGoal(path.Needs[edge.Label], edge.Backward ? [next, node] : [node, next]), next),
                TestStep { Condition: var test } =>
                    (new PredicateGoal(path.Needs[test.PathAtoms.Single()], node) { IsNegated = test is Not }, node),
                _ => throw new UnreachableException(),
            };
            _rules.Add(new Rule(At(to, Fixed.Of(move.Target)), At(node, Fixed.Of(pause)), goal));
        }
        _done = [At(path.To, end)];
    }
}
