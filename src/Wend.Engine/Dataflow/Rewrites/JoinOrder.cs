using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Puts a body in an order in which each subgoal has the inputs that it needs. Parts that cannot be reached from one another
/// become rules of their own and are joined by what they share, so a product is taken only where they share nothing.
/// </summary>
internal sealed class JoinOrder
{
    private readonly Rule _rule;
    private readonly Strata _strata;
    private readonly FreshNames _fresh;
    private readonly List<Subgoal> _waiting;

    /// <summary>A negated atom's other variables match anything.</summary>
    private readonly HashSet<Var> _bindable;

    private JoinOrder(Rule rule, Strata strata, FreshNames fresh)
    {
        (_rule, _strata, _fresh, _waiting) = (rule, strata, fresh, [.. rule.Body]);
        _bindable =
            [.. rule.Body.Where(goal => goal is not PredicateGoal { IsNegated: true }).SelectMany(goal => goal.Variables)];
    }

    public static IEnumerable<Rule> Apply(Rule rule, Strata strata, FreshNames fresh) =>
        new JoinOrder(rule, strata, fresh).Rules();

    private IEnumerable<Rule> Rules()
    {
        var ordered = Extended(Seed());
        while (_waiting.Count > 0)
        {
            Budget.Checkpoint();
            var part = Extended(Seed());
            if (part is not [PredicateGoal])
            {
                var outside = ordered.Concat(_waiting).Append(_rule.Head).SelectMany(goal => goal.Variables);
                var head = new PredicateGoal(
                    _fresh.NextPredicate("part"), [.. part.SelectMany(goal => goal.Variables).Intersect(outside)]);
                yield return new Rule(head, [.. part]);
                part = [head];
            }
            ordered = Extended([.. ordered, .. part]);
        }
        yield return _rule with { Body = [.. ordered] };
    }

    private List<Subgoal> Seed()
    {
        var starters =
            _waiting.Where(goal => goal is PredicateGoal { IsNegated: false } or PathGoal or DataGoal { IsRelation: true });
        var seed = starters.MinBy(goal => goal switch
        {
            PredicateGoal atom when MagicSets.IsAuxiliary(atom.Predicate) => 0,
            PredicateGoal atom when atom.Arguments.Any(argument => argument is Fixed) => 1,
            PredicateGoal atom => _strata.IsRecursive(_rule, atom) ? 2 : 3,
            DataGoal { Kind: DataKind.Doc or DataKind.Start } => 4,
            PathGoal => 5,
            _ => 6,
        });
        if (seed is null) return [];
        _waiting.Remove(seed);
        if (seed is PredicateGoal) return [seed];
        if (seed is DataGoal { Kind: DataKind.Start }) return [new PredicateGoal(Inputs.Places, seed.Arguments)];
        if (seed is DataGoal { Kind: DataKind.Doc }) return [new PredicateGoal(Inputs.Documents, seed.Arguments)];

        // A walk need not remember a start that nothing else uses.
        if (seed is PathGoal path && !_waiting.Append(_rule.Head).Any(goal => goal.Variables.Contains(path.To))
            && _rule.Body.Count(goal => goal.Variables.Contains(path.To)) == 1)
        {
            seed = path.Reversed();
        }
        var place = _fresh.NextVariable();
        return [new PredicateGoal(Inputs.Places, place), new DataGoal(DataKind.Within, place, seed.Arguments[0]), seed];
    }

    private List<Subgoal> Extended(List<Subgoal> ordered)
    {
        HashSet<Var> bound = [.. ordered.SelectMany(goal => goal.Variables).Where(_bindable.Contains)];
        bool IsKnown(Expression value) =>
            value.Variables.All(variable => bound.Contains(variable) || !_bindable.Contains(variable));

        // Filters first, then what gives one value, then what fans out. Null if it cannot run yet.
        int? CostOf(Subgoal goal) => goal switch
        {
            _ when goal.Arguments.All(IsKnown) => goal is PathGoal ? 3 : 0,
            Let assignment => IsKnown(assignment.Value) ? 1 : null,
            DataGoal data when data.Inputs.All(IsKnown) => data.GivesSeveral ? 4 : 2,
            DataGoal { Kind: DataKind.Ref } data when IsKnown(data.Arguments[2]) => 6,
            PathGoal path => IsKnown(path.From) ? 4 : IsKnown(path.To) ? 6 : null,
            PredicateGoal { IsNegated: false } when goal.Variables.Any(bound.Contains) => 5,
            _ => null,
        };

        while (_waiting.Where(goal => CostOf(goal) is not null).MinBy(CostOf) is { } next)
        {
            Budget.Checkpoint();
            _waiting.Remove(next);
            ordered.Add(next switch
            {
                PathGoal path when !IsKnown(path.From) => path.Reversed(),
                DataGoal { Kind: DataKind.Ref, Arguments: [var from, var label, var to] } edge when !IsKnown(from) =>
                    edge with { Kind = DataKind.RefBack, Arguments = [to, label, from] },
                _ => next,
            });
            bound.UnionWith(next.Variables.Where(_bindable.Contains));
        }
        return ordered;
    }
}
