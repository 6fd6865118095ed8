using Wend.Engine.Dataflow.Answers;
using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;
using Join = Wend.Engine.Dataflow.Operators.Join;

namespace Wend.Engine.Dataflow;

/// <summary>Builds the operators for one ordered rule, and hooks them into its stratum.</summary>
internal sealed class Pipeline
{
    private readonly Rule _rule;
    private readonly Flow _flow;
    private readonly Workspace _workspace;
    private readonly Stratum _stratum;
    private readonly Slots _slots;
    private readonly Routing _routing;
    private readonly Formulas _formulas;

    // After a scan, the subgoals before this one stay at the scanned node's place.
    private readonly int _localEnd;
    private Scan? _scan;
    private Finish? _finish;

    private Pipeline(Rule rule, Flow flow, Stratum stratum)
    {
        (_rule, _flow, _workspace, _stratum) = (rule, flow, flow.Workspace, stratum);
        _slots = new Slots(rule, _workspace.Symbols);
        _routing = new Routing(rule, _slots, flow);
        _formulas = new Formulas(_slots.Frame, _slots.Of, _workspace);
        _localEnd = rule.Body is [PredicateGoal { IsNegated: false } first, ..] && flow.Plan.IsNodeSet(first.Predicate)
            ? LocalEndOf(rule)
            : 0;
    }

    public static void Add(Rule rule, Flow flow, Stratum stratum) => new Pipeline(rule, flow, stratum).Build();

    private static int LocalEndOf(Rule rule)
    {
        HashSet<Expression> here = [rule.Body[0].Arguments[0]];
        foreach (var (at, goal) in rule.Body.Index().Skip(1))
        {
            if (goal is Let or Check or EachGoal) continue;
            if (goal is not DataGoal { Kind: not DataKind.Named } data || !here.Contains(goal.Arguments[0])) return at;

            var staysHere = data is { Kind: DataKind.Within or DataKind.Content } or WalkGoal { StaysInPlace: true };
            if (staysHere) here.Add(goal.Arguments[1]);
        }
        return rule.Body.Length;
    }

    private void Build()
    {
        if (_rule.Reduction is { } reduction)
        {
            AddReducer(reduction);
        }
        else if (_rule.Body is not [PredicateGoal { IsNegated: false } first, ..])
        {
            _stratum.Facts.Add(From(0, []));
        }
        else if (first.Predicate == Results.Assembled)
        {
            var (row, rest) = (_slots.Columns(first.Arguments), From(1, [.. first.Variables]));
            _stratum.Sources.Add(new AssembledRows(_flow.Plan.Assembly!, _flow.RelationOf, row, rest, _flow.Step, _workspace));
        }
        else if (OnlyCounts(first))
        {
            _stratum.Sources.Add(new Counting(_flow.RelationOf(first.Predicate)!, _routing.ToHead()));
        }
        else if (_localEnd > 0)
        {
            var local = From(1, [.. first.Variables]);
            _scan!.Local = new Reader(_slots.Columns(first.Arguments), local, _workspace.Effort);
            _stratum.Sources.Add(_scan);
        }
        else
        {
            Read(first, Role.Binding, From(1, [.. first.Variables]));
        }
    }

    private bool OnlyCounts(PredicateGoal atom) =>
        _rule is { Head.Predicate: Results.Rows, Body: [_] } && !_rule.Head.Variables.Any() && _localEnd == 0
        && atom.Variables.Distinct().Count() == atom.Arguments.Length;

    /// <summary>Those of some variables that the subgoals from a position on, or the head, use.</summary>
    private Var[] Needed(IEnumerable<Var> variables, int from) =>
        [.. variables.Intersect(_rule.Body[from..].Append(_rule.Head).SelectMany(goal => goal.Variables))];

    private void Read(PredicateGoal atom, Role role, Operator next)
    {
        var relation = _flow.RelationOf(atom.Predicate)!;
        var reader = new Reader(_slots.Columns(atom.Arguments), next, _workspace.Effort);
        if (_flow.Plan.Strata.IsRecursive(_rule, atom)) relation.Readers.Add(reader);
        else _stratum.Feeds.Add(new Feed(relation, reader, role));
    }

    private void AddReducer(Reduction reduction)
    {
        IFold NewFold() => reduction switch
        {
            Grouping grouping => new GroupFold(grouping, _workspace),
            { Function: "count" or "sum" or "avg" or "min" or "max" } => new NumberFold(reduction.Function, _workspace),
            _ => new OrderedFold(reduction, _workspace),
        };
        var reducer = new Reducer(NewFold, _slots.Columns(_rule.Head.Arguments), _routing.ToHead(), _workspace);
        if (reducer.KeyCount == 0 && _workspace.IsHome) reducer.AddSoleGroup();
        _stratum.Sources.Add(reducer);
        _flow.Reducers.Add(((PredicateGoal)_rule.Body[0]).Predicate, reducer);
    }

    private Operator From(int at, List<Var> bound)
    {
        Budget.Checkpoint();
        var rest = at == _rule.Body.Length ? ToHead() : OperatorAt(at, bound);
        if (at != _localEnd || at == 0) return rest;

        var nodes = ((PredicateGoal)_rule.Body[0]).Predicate;
        _scan = new Scan(() => _flow.NodeSets(nodes), _slots.Columns(Needed(bound, at)), rest, _flow.Step, _workspace.Budget);
        return _workspace.IsLive ? _scan : rest;
    }

    private Operator ToHead() => _rule.Body.Index().Any(goal => NeedsOneMatch(goal.Index))
        ? _finish = new Finish(_routing.ToHead())
        : _routing.ToHead();

    /// <summary>Whether a join is followed only by tests, and gives the head nothing.</summary>
    private bool NeedsOneMatch(int at)
    {
        if (at == 0 || _rule.Body[at] is not PredicateGoal { IsNegated: false } atom || _workspace.IsLive) return false;
        return _rule.Kind == RuleKind.Set && !_flow.Plan.Strata.IsRecursive(_rule, atom)
            && _rule.Body[(at + 1)..].All(goal => goal is Let or Check or EachGoal)
            && Slices.BoundBy(_rule.Body[..at]).IsSupersetOf(_rule.Head.Variables);
    }

    private Operator OperatorAt(int at, List<Var> bound)
    {
        var goal = _rule.Body[at];
        var next = From(at + 1, [.. bound.Union(goal.Binds)]);
        return goal switch
        {
            PredicateGoal atom => JoinOf(atom, at, bound, next),
            DataGoal data => LookupOf(data, at, bound, next),
            EachGoal each => new Unnest(
                _formulas.ListOf(each.List), each.KeepsEmpty, _slots.Columns([each.Item, each.Position]), next,
                _workspace.Effort),
            Let { Value: Formula { Gives: Gives.List } list } assignment =>
                new SetList(_formulas.ListOf(list), _slots.Frame, _slots.Of(assignment.Target), next),
            Let { GivesSeveral: true } pieces =>
                new ForEach(_formulas.ValuesOf((Applied)pieces.Value), _slots.Columns([pieces.Target], bound), next),
            Let assignment => new Filter(AssignmentOf(assignment, _slots.Columns([assignment.Target], bound)), next),
            _ => new Filter(_formulas.TestOf(((Check)goal).Test), next),
        };
    }

    private Func<bool> AssignmentOf(Let assignment, Columns target)
    {
        var valueOf = _formulas.ValueOf(assignment.Value);
        var isCounted = Builtins.Computes(assignment) && _flow.Plan.Strata.IsRecursive(_rule);
        return () =>
        {
            var value = valueOf();
            if (value == Symbols.Nothing) return false;
            if (isCounted)
            {
                var length = Symbols.IsEntry(value) ? _workspace.Symbols.EntryOf(value).Length : 0;
                _workspace.Effort.CountComputed(1 + (length / 16), _rule.Line);
            }
            return target.Match([value]);
        };
    }

    private Operator JoinOf(PredicateGoal atom, int at, List<Var> bound, Operator next)
    {
        Var[] keys = [.. atom.Variables.Intersect(bound)];
        var carried = Needed(bound.Except(keys), at + 1);
        var found = atom.IsNegated ? [] : Needed(atom.Variables.Except(keys), at + 1);
        var keepsLeft = _workspace.IsLive || _flow.Plan.Strata.IsRecursive(_rule, atom);
        var join = new Join(
            _slots.Columns(keys), keepsLeft ? _slots.Columns(carried) : null, _slots.Columns(found), atom.IsNegated, next,
            _workspace.Effort)
        {
            Enough = NeedsOneMatch(at) ? _finish : null,
        };

        var (ofLeft, ofRight) = _routing.OfJoin(at, keys);
        var role = atom.IsNegated ? Role.Negated : Role.Joined;
        Read(atom, role, _flow.Shuffle.To(ofRight, _slots.Columns([.. keys, .. found]), join.RightInput));
        return _flow.Shuffle.To(ofLeft, _slots.Columns([.. keys, .. carried]), join);
    }

    private Operator LookupOf(DataGoal goal, int at, List<Var> bound, Operator next)
    {
        var (inputs, outputs) = (_slots.Columns(goal.Inputs), _slots.Columns(goal.Arguments[goal.Inputs.Length..], bound));
        var lookup = goal is TermGoal term
            ? new TermLookup(term, inputs, outputs, next, _flow.Step, _workspace)
            : new Lookup(goal, inputs, outputs, next, _flow.Step, _workspace.Effort);
        _flow.StepBound.Add(lookup);

        var carried = _slots.Columns(Needed(bound, at));
        var asking = !_workspace.IsLive ? Quickened(lookup, bound, next) : at < _localEnd ? lookup : Kept(lookup, carried);
        if (at < _localEnd) return asking;

        var shuffle = _flow.Shuffle;
        Func<int> owner = goal.Kind == DataKind.Named ? () => shuffle.OwnerOfName(inputs[0]) : () => shuffle.OwnerOf(inputs[0]);
        return shuffle.To(owner, carried, asking);
    }

    private Operator Quickened(Lookup lookup, List<Var> bound, Operator next) =>
        lookup.Goal is WalkGoal { Walk: { IsOneHop: true, Automaton.Moves: [[_], ..] } walk, Arguments: [Var from, _, Var to, _] }
        && !bound.Contains(to)
            ? new EdgeHop(walk, _slots.Frame.Words, _slots.Of(from), _slots.Of(to), lookup, next, _flow.Step, _workspace.Effort)
            : lookup;

    private LiveLookup Kept(Lookup lookup, Columns carried)
    {
        var live = new LiveLookup(lookup, carried, _flow.Step, _workspace.Budget);
        _stratum.Sources.Add(live);
        _flow.StepBound.Add(live);
        return live;
    }
}
