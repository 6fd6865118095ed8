using Wend.Engine.Dataflow.Plans;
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
    private readonly Draft _draft;
    private readonly List<Subgoal> _waiting;
    private readonly List<Rule> _parts = [];

    /// <summary>A negated atom's other variables match anything.</summary>
    private readonly HashSet<Var> _bindable;

    // The subgoals of the first part, and the atoms that stand for later ones, while yet another is being ordered.
    private readonly List<Subgoal> _setAside = [];

    private JoinOrder(Rule rule, Strata strata, Draft draft)
    {
        (_rule, _strata, _draft) = (rule, strata, draft);
        _waiting = [.. rule.Body];
        _bindable = Slices.BoundBy(rule.Body);
    }

    public static IEnumerable<Rule> Apply(Rule rule, Strata strata, Draft draft) =>
        rule.Kind == RuleKind.Set ? new JoinOrder(rule, strata, draft).Rules() : [rule];

    private List<Rule> Rules()
    {
        var ordered = Extended(Seed());
        List<PredicateGoal> unjoined = [];
        while (_waiting.Count + unjoined.Count > 0)
        {
            Budget.Checkpoint();
            var bound = Slices.BoundBy(ordered);
            var next = unjoined.Find(part => part.Variables.Any(bound.Contains));
            if (next is null && _waiting.Exists(goal => goal.CanStart))
            {
                _setAside.AddRange([.. ordered, .. unjoined]);
                unjoined.Add(AsAtom(Extended(Seed()), "part"));
                _setAside.Clear();
                continue;
            }

            next ??= unjoined[0];
            unjoined.Remove(next);
            _setAside.AddRange(unjoined);

            // Between workers, the smaller side of a join can go to the other only if both sizes are known.
            var weighsSides = _draft.Setting is { IsAlone: false, IsLive: false } && ordered is not [];
            if (weighsSides) ordered = [AsAtom(ordered, "part", next)];
            ordered = Extended([.. ordered, next]);
            _setAside.Clear();
        }
        return [.. _parts, _rule with { Body = [.. ordered] }];
    }

    /// <summary>An atom for some subgoals, with those of their variables that the rest of the rule uses.</summary>
    private PredicateGoal AsAtom(List<Subgoal> goals, string purpose, params IEnumerable<Subgoal> others)
    {
        if (goals is [PredicateGoal { IsNegated: false } only]) return only;

        var outside = Slices.UsedBy([.. others, .. _setAside, .. _waiting, _rule.Head]);
        var head = _draft.NewAtom(purpose, goals.SelectMany(goal => goal.Binds).Distinct().Where(outside.Contains));
        _parts.Add(new Rule(head, [.. goals]) { Line = _rule.Line });
        return head;
    }

    private List<Subgoal> Seed()
    {
        var ofPast = NodesOfPast();
        var seed = _waiting.Where(goal => goal.CanStart).MinBy(goal => goal switch
        {
            not PredicateGoal when ofPast.Contains(goal.Arguments[0]) => 7,
            PredicateGoal atom when Versions.IsAuxiliary(atom.Predicate) => 0,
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

        if (seed is PathGoal path && IsBetterReversed(path)) seed = path.Reversed();

        // A start that a negation drops should not set out on a long way.
        var filters = seed is PathGoal walk && _draft.ShapeOf(walk.Path).Funnels ? FiltersOf(walk.From) : [];
        _waiting.RemoveAll(filters.Contains);

        var place = _draft.Fresh.NextVariable();
        var within = new DataGoal(DataKind.Within, place, seed.Arguments[0]);
        if (seed is not HistoryGoal) return [new PredicateGoal(Inputs.Places, place), within, .. filters, seed];

        var ever = _draft.NewAtom("ever", place);
        _parts.AddRange(_draft.RulesOfEver(ever, Inputs.Places));
        return [ever, within, seed];
    }

    /// <summary>The variables that a step into the past leads to. A scan of the present would miss some of their nodes.</summary>
    private HashSet<Expression> NodesOfPast()
    {
        HashSet<Expression> nodes = [.. _waiting.OfType<HistoryGoal>().Select(goal => goal.Arguments[2])];
        for (var count = 0; count < nodes.Count;)
        {
            count = nodes.Count;
            var onward = _waiting.FindAll(goal => goal is PathGoal or DataGoal && nodes.Contains(goal.Arguments[0]));
            nodes.UnionWith(onward.Select(goal => goal.Arguments[^1]));
        }
        return nodes;
    }

    // A walk need not remember a start that nothing else uses, and need not set out from one that a filter drops.
    private bool IsBetterReversed(PathGoal path)
    {
        var used = Slices.UsedBy([.. _waiting, .. _setAside, _rule.Head]);
        var shape = _draft.ShapeOf(path.Path);
        if (path.To is not Var end || end == path.From || (shape.StaysInPlace && !shape.Funnels)) return false;
        return !used.Contains(end) || (shape.Funnels && FiltersOf(end) is not [] && FiltersOf(path.From) is []);
    }

    private List<Subgoal> FiltersOf(Expression node) => _waiting.FindAll(goal =>
        goal is PredicateGoal { IsNegated: true } && goal.Variables.Where(_bindable.Contains).SequenceEqual(node.Variables));

    private List<Subgoal> Extended(List<Subgoal> ordered)
    {
        var bound = Slices.BoundBy(ordered);
        bool IsKnown(Expression value) =>
            value.Variables.All(variable => bound.Contains(variable) || !_bindable.Contains(variable));

        // Filters first, then what gives one value, then what fans out. Null if it cannot run yet.
        int? CostOf(Subgoal goal) => goal switch
        {
            _ when goal.Arguments.All(IsKnown) => goal is PathGoal ? 3 : 0,
            Let assignment => IsKnown(assignment.Value) ? 1 : null,
            EachGoal when goal.Inputs.All(IsKnown) => 3,
            DataGoal when goal.Inputs.All(IsKnown) => goal.GivesSeveral ? 4 : 2,
            DataGoal { Kind: DataKind.Ref } data when IsKnown(data.Arguments[2]) => 6,
            PathGoal path => IsKnown(path.From) ? 4 : IsKnown(path.To) ? 6 : null,
            PredicateGoal { IsNegated: false } when goal.Variables.Any(bound.Contains) => 5,
            _ => null,
        };
        // One branch is finished before the next fans out, so that the next can be tied to it.
        int AgeOf(Subgoal goal) => -ordered.FindLastIndex(earlier => Slices.OutputsOf(earlier).Intersect(goal.Variables).Any());

        while (_waiting.Where(goal => CostOf(goal) is not null).MinBy(goal => (CostOf(goal), AgeOf(goal))) is { } chosen)
        {
            Budget.Checkpoint();
            _waiting.Remove(chosen);
            var next = chosen switch
            {
                PathGoal path when !IsKnown(path.From) => path.Reversed(),
                DataGoal { Kind: DataKind.Ref, Arguments: [var from, var label, var to] } edge when !IsKnown(from) =>
                    edge with { Kind = DataKind.RefBack, Arguments = [to, label, from] },
                _ => chosen,
            };
            ordered = WithNext(ordered, next);
            bound.UnionWith(Slices.BoundBy(ordered));
        }
        return ordered;
    }

    // Fanning out for each binding, only to drop what does not agree with it, would be quadratic. So such a branch is followed
    // once from each of its inputs, and met in a hash join.
    private List<Subgoal> WithNext(List<Subgoal> ordered, Subgoal next)
    {
        var branch = next is not PredicateGoal && next.GivesSeveral ? BranchToTie(ordered, next) : null;
        if (branch is null) return [.. ordered, next];

        if (next is PathGoal path && _draft.ShapeOf(path.Path).Halves is var (before, after))
        {
            var middle = _draft.Fresh.NextVariable();
            _bindable.Add(middle);
            _waiting.Insert(0, path with { Path = after, Arguments = [middle, path.To] });
            return [.. ordered, path with { Path = before, Arguments = [path.From, middle] }];
        }

        _waiting.RemoveAll(branch.Contains);
        Var[] inputs = [.. next.Inputs.SelectMany(input => input.Variables).Distinct()];
        if (inputs is []) return [.. ordered, AsAtom(branch, "branch", ordered)];

        var (trunk, demand) = (AsAtom(ordered, "trunk", branch), _draft.NewAtom("asked", inputs));
        _parts.Add(new Rule(demand, trunk));
        return [trunk, AsAtom([demand, .. branch], "branch", trunk)];
    }

    /// <summary>
    /// The subgoals from one that fans out to a <b>tie</b>, which binds what is already bound, if there is one.
    /// </summary>
    private List<Subgoal>? BranchToTie(List<Subgoal> ordered, Subgoal first)
    {
        var shape = first is PathGoal path ? _draft.ShapeOf(path.Path) : null;
        if (first is DataGoal { Kind: DataKind.Named } || shape is { Repeats: true, StaysInPlace: false }) return null;

        var inputs = first.Inputs.SelectMany(input => input.Variables).ToList();
        var ties = Slices.BoundBy(ordered);
        ties.ExceptWith(shape?.Halves is null ? Slices.DeterminedBy(inputs, ordered, trustsTrees: true) : inputs);

        var lookups = _waiting.Where(goal => goal is not PredicateGoal);
        List<Subgoal> branch = [first, .. Slices.After(Slices.OutputsOf(first).Except(ties), lookups, _bindable)];
        var tying = branch.FindAll(goal => Slices.OutputsOf(goal).Any(ties.Contains));
        if (tying is not []) return Slices.LeadingTo(tying, branch);

        // Where many bindings have met in one node, a branch that only tests that node is as good as tied.
        if (shape is not { IsChain: false } || !ordered.Exists(earlier => Converges(earlier, inputs))) return null;
        var usedElsewhere = Slices.UsedBy([.. _waiting.Except(branch), .. _setAside, _rule.Head]);
        if (!branch.SelectMany(Slices.OutputsOf).Any(usedElsewhere.Contains)) return branch;
        var tests = branch.FindAll(goal => goal is Check or DataGoal { Arguments: [_, Fixed] });
        return tests is [] ? null : Slices.LeadingTo(tests, branch);
    }

    private bool Converges(Subgoal goal, List<Var> nodes) =>
        goal is PathGoal path && nodes.Contains(path.To) && !_draft.ShapeOf(path.Path).StaysInPlace;
}
