using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Values;
using Wend.Languages;
using Wend.Languages.Rules;
using Join = Wend.Engine.Dataflow.Operators.Join;

namespace Wend.Engine.Dataflow;

/// <summary>Builds the operators for one ordered rule, and hooks them into its stratum.</summary>
internal sealed class Pipeline
{
    private readonly Rule _rule;
    private readonly Flow _flow;
    private readonly Stratum _stratum;
    private readonly Dictionary<object, int> _slots = [];
    private readonly long[] _frame;
    private readonly Formulas _formulas;

    private Pipeline(Rule rule, Flow flow, Stratum stratum)
    {
        (_rule, _flow, _stratum) = (rule, flow, stratum);
        foreach (var leaf in rule.Body.Append(rule.Head).SelectMany(goal => goal.Arguments).SelectMany(LeavesOf))
        {
            _slots.TryAdd(KeyOf(leaf), _slots.Count);
        }
        _frame = [.. _slots.Keys.Select(key => key is Constant constant ? flow.Symbols.Of(Value.Of(constant)) : 0)];
        _formulas = new Formulas(flow.Symbols, _frame, leaf => _slots[KeyOf(leaf)], flow.Limits);
    }

    private Mail Mail => _flow.Mail;

    public static void Add(Rule rule, Flow flow, Stratum stratum)
    {
        var pipeline = new Pipeline(rule, flow, stratum);
        if (rule.Reduction is { } reduction)
        {
            pipeline.AddReducer(reduction);
        }
        else if (rule.Body is [PredicateGoal { IsNegated: false } first, ..])
        {
            pipeline.Read(first, Role.Binding, pipeline.From(1, [.. first.Variables]));
        }
        else
        {
            stratum.Facts.Add(pipeline.From(0, []));
        }
    }

    private static object KeyOf(Expression leaf) => leaf is Fixed constant ? constant.Value : leaf;

    private static IEnumerable<Expression> LeavesOf(Expression value) =>
        value is Applied call ? call.Arguments.SelectMany(LeavesOf) : [value];

    private Columns ColumnsOf(IEnumerable<Expression> leaves, IEnumerable<Var>? bound = null)
    {
        HashSet<Var> known = [.. bound ?? []];
        return new(
            _frame,
            [.. leaves.Select(leaf => _slots[KeyOf(leaf)])],
            [.. leaves.Select(leaf => leaf is not Var variable || !known.Add(variable))]);
    }

    /// <summary>Those of some variables that the subgoals from a place on, or the head, use.</summary>
    private Var[] Needed(IEnumerable<Var> variables, int from) =>
        [.. variables.Intersect(_rule.Body[from..].Append(_rule.Head).SelectMany(goal => goal.Variables))];

    private void Read(PredicateGoal atom, Role role, Operator next)
    {
        var (relation, reader) = (_flow[atom.Predicate], new Reader(ColumnsOf(atom.Arguments), next, _flow.Effort));
        if (_flow.Plan.Strata.IsRecursive(_rule, atom)) relation.Readers.Add(reader);
        else _stratum.Feeds.Add(new Feed(relation, reader, role));
    }

    private void AddReducer(Reduction reduction)
    {
        var (solutions, keyCount) = ((PredicateGoal)_rule.Body[0], _rule.Head.Arguments.Length - 1);
        var solution = ColumnsOf(solutions.Arguments[..(keyCount + 2)]);
        var reducer = new Reducer(reduction, solution, ColumnsOf(_rule.Head.Arguments), ToHead(), _flow);
        if (keyCount == 0 && Mail.IsHome) reducer.AddSoleGroup();
        _stratum.Reducers.Add(reducer);
        Read(solutions, Role.Solution, Mail.ByKey(ColumnsOf(solutions.Arguments[..keyCount]), solution, reducer));
    }

    private Operator ToHead()
    {
        var (head, fact) = (_rule.Head, ColumnsOf(_rule.Head.Arguments));
        var derive = new Derive(fact, _flow[head.Predicate]);
        var placedBy = _flow.Plan.Placement.GetValueOrDefault(head.Predicate, fact.Count);
        return placedBy == RulePlan.WithNode
            ? Mail.ToOwner(fact, fact, derive)
            : Mail.ByKey(ColumnsOf(head.Arguments[..placedBy]), fact, derive);
    }

    private Operator From(int at, List<Var> bound)
    {
        if (at == _rule.Body.Length) return ToHead();
        var goal = _rule.Body[at];
        var next = From(at + 1, goal is PredicateGoal { IsNegated: true } ? bound : [.. bound.Union(goal.Variables)]);
        return goal switch
        {
            PredicateGoal atom => JoinOf(atom, at, bound, next),
            DataGoal data => LookupOf(data, Needed(bound, at), next),
            Let { Value: Applied { Function: "split" } call } pieces =>
                new ForEach(_formulas.ValuesOf(call), ColumnsOf([pieces.Target], bound), next),
            Let assignment => new Filter(AssignmentOf(assignment, ColumnsOf([assignment.Target], bound)), next),
            _ => new Filter(_formulas.TestOf(((Check)goal).Test), next),
        };
    }

    private Func<bool> AssignmentOf(Let assignment, Columns target)
    {
        var (valueOf, isCounted) =
            (_formulas.ValueOf(assignment.Value), Formulas.Computes(assignment) && _flow.Plan.Strata.IsRecursive(_rule));
        return () =>
        {
            var value = valueOf();
            if (value == Symbols.Nothing) return false;
            if (isCounted)
            {
                _flow.Effort.CountComputed(
                    1 + (Symbols.IsEntry(value) ? _flow.Symbols.TextOf(value).Length / 16 : 0), _rule.Line);
            }
            return target.Match([value]);
        };
    }

    private Operator JoinOf(PredicateGoal atom, int at, List<Var> bound, Operator next)
    {
        Var[] keys = [.. atom.Variables.Intersect(bound)];
        Var[] carried = Needed(bound.Except(keys), at + 1), found = atom.IsNegated
            ? []
            : Needed(atom.Variables.Except(keys), at + 1);
        var keepsLeft = _flow.IsLive || _flow.Plan.Strata.IsRecursive(_rule, atom);
        var join = new Join(
            ColumnsOf(keys), keepsLeft ? ColumnsOf(carried) : null, ColumnsOf(found), atom.IsNegated, next, _flow.Effort);
        Read(
            atom,
            atom.IsNegated ? Role.Negated : Role.Joined,
            Mail.ByKey(ColumnsOf(keys), ColumnsOf([.. keys, .. found]), join.RightInput));
        return Mail.ByKey(ColumnsOf(keys), ColumnsOf([.. keys, .. carried]), join);
    }

    private Operator LookupOf(DataGoal goal, Var[] carried, Operator next)
    {
        var (inputs, outputs) = (ColumnsOf(goal.Inputs), ColumnsOf(goal.Arguments[goal.Inputs.Length..], carried));
        var lookup = new Lookup(goal, inputs, outputs, next, _flow);
        if (!_flow.IsLive)
        {
            Operator direct = goal is WalkGoal { Walk: { IsOneHop: true, Automaton.Moves: [[_], ..] } walk }
                && goal.Arguments is [Var from, _, Var to, _] && !carried.Contains(to)
                ? new EdgeHop(walk, _frame, _slots[from], _slots[to], lookup, next, _flow)
                : lookup;
            return Mail.ToOwner(inputs, ColumnsOf(carried), direct);
        }

        var join = new Join(inputs, ColumnsOf(carried.Except(goal.Inputs)), outputs, isNegated: false, next, _flow.Effort);
        _stratum.Lookups.Add(new LiveLookup(lookup, inputs, outputs.Count, join, _flow.Effort.Budget));
        return Mail.ToOwner(inputs, ColumnsOf(carried), _stratum.Lookups[^1]);
    }
}
