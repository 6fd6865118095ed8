using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Lowering.Outputs;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>
/// Lowers the terms that need many workers: nested queries, and paths that leave their worker or funnel. Such a term is worked
/// out once for each binding of just the variables that it needs, and joined to the bindings round it.
/// </summary>
internal sealed class Subqueries(Bindings outer, SelectLowering select)
{
    private static readonly (string, bool) Listing = ("list", false);

    private readonly Draft _draft = select.Draft;
    private readonly TermLocality _locality = select.Locality;

    /// <summary>Null if only some of the term's parts need this.</summary>
    public Term? TryLower(Term term) => term switch
    {
        Selection query => ValuesOf(query),
        PathTerm path => Gather(path, Listing),
        Call { Name: "exists", Arguments: [Selection or PathTerm] } test => TruthOf(test.Arguments[0]),
        Call { Name: not "list", Arguments: [Call { Name: "distinct", Arguments: [var values] }] } call
            when Functions.IsAggregate(call.Name) && IsGathered(values) => Gather(values, (call.Name, true)),
        Call { Name: not "list", Arguments: [var values] } call when Functions.IsAggregate(call.Name) && IsGathered(values) =>
            Gather(values, (call.Name, false)),

        // A function of a long list should not go through it again for each binding.
        Call { Name: [not '$', ..] } when outer.Variables.Except(_locality.InputsOf(term)).Any() =>
            Correlated(term, context => Computed(term, context.NewBindings(), context.Inputs)),
        _ => null,
    };

    /// <summary>An atom that holds if a query has a row, or a path leads anywhere.</summary>
    public PredicateGoal Found(Term term) => Correlated(term, context => Found(term, context));

    /// <summary>Whether it gives just the values of its bindings, so that an aggregate can take them one by one.</summary>
    private static bool IsGathered(Term term) => term is PathTerm
        || (term is Selection { GivesValues: true, IsDistinct: false, Limit: long.MaxValue } && !term.Fuses);

    private PredicateGoal Found(Term term, Context context)
    {
        var found = _draft.NewAtom("found", context.Inputs);
        if (term is PathTerm path)
        {
            var bindings = context.NewBindings();
            select.AddPath(path, _locality.NewNode(), bindings);
            _draft.Add(found, bindings.Goals);
        }
        if (term is not Selection { Limit: > 0 } query) return found;
        foreach (var block in query.Blocks)
        {
            _draft.Add(found, select.Solve(block, context.NewBindings()).Rows.Goals);
        }
        return found;
    }

    private Given TruthOf(Term term) => Correlated(term, context =>
    {
        var (found, truth) = (Found(term, context), _draft.Fresh.NextVariable());
        var atom = _draft.NewAtom("truth", [.. context.Inputs, truth]);
        Let Is(string text) => new(truth, new Fixed(new Constant(ConstantKind.Boolean, text)));
        _draft.Add(atom, found, Is("true"));
        _draft.Add(atom, [.. context.NewBindings().Goals, found with { IsNegated = true }, Is("false")]);
        return Joined(atom);
    });

    private Given ValuesOf(Selection query) => Correlated(query, context =>
    {
        var rows = Reduce(context, Listing);
        foreach (var (number, block) in query.Blocks.Index())
        {
            var (bindings, order) = select.Solve(block, context.NewBindings());
            AddShares(rows, bindings, SelectLowering.KeyOf(query, number, order), new Construction(block.Items, skolem: null));
        }
        return Computed(new Finished(rows.Part(1), query), new Bindings(_draft, rows.Results), context.Inputs);
    });

    private Given Gather(Term values, (string Function, bool IsDistinct) function)
    {
        // All the starts that meet in the same nodes get the same values from there on.
        if (values is PathTerm { Origin: not null } path && _draft.ShapeOf(path.Path).Halves is var (before, after))
        {
            var met = TermLowering.Evaluate(outer, select, new PathTerm(before, path.Origin))[0];
            outer.Variables.Add(met);
            return Correlated(new Given(met), context => GatherEnds(after, new Given(met), path.Wanted, function, context));
        }

        return Correlated(values, context =>
        {
            if (values is PathTerm whole)
            {
                var origin = whole.Origin is null ? null : _locality[whole.Origin.Slot];
                return GatherEnds(whole.Path, origin, whole.Wanted, function, context);
            }

            var gathering = Reduce(context, function);
            foreach (var block in ((Selection)values).Blocks)
            {
                AddShares(gathering, select.Solve(block, context.NewBindings()).Rows, key: null, block.Items[0].Value);
            }
            return Joined(gathering.Results, part: 1);
        });
    }

    private Given GatherEnds(PathExpression path, Given? origin, Wanted wanted, (string Function, bool) function, Context context)
    {
        var (bindings, end, gathering) = (context.NewBindings(), _locality.NewNode(), Reduce(context, function));
        select.AddPath(path, origin, end, bindings);
        bindings.Variables.Add(end);

        var key = function.Function == "list" ? new AboutNode(end, new PlaceKey()) : null;
        AddShares(gathering, bindings, key, new AboutNode(end, new Nodes(PathExpression.Empty) { Wanted = wanted }));
        return Joined(gathering.Results, part: 1);
    }

    private Gathering Reduce(Context context, (string, bool) function)
    {
        var gathering = Gathering.Reduce(_draft, context.Inputs, new Grouping(KeyCount: 0, function));
        if (context.Asked is { } asked) _draft.Rules.Add(gathering.GroupsFor(asked));
        return gathering;
    }

    private void AddShares(Gathering gathering, Bindings bindings, Term? key, Term value)
    {
        bindings.Settle();
        var share = TermLowering.Evaluate(bindings, select, new Call(Inner.Parts, key ?? Gathering.NoValues, value))[0];
        _draft.Rules.Add(gathering.ShareOf(share, bindings.Goals));
    }

    private Given Computed(Term term, Bindings bindings, Var[] inputs)
    {
        var atom = _draft.NewAtom("value", [.. inputs, TermLowering.Evaluate(bindings, select, term)[0]]);
        _draft.Add(atom, bindings.Goals);
        return Joined(atom);
    }

    /// <summary>For an atom that has one fact for each binding of its inputs, with a value as its last argument.</summary>
    private Given Joined(PredicateGoal atom, int? part = null)
    {
        var value = (Var)atom.Arguments[^1];
        outer.Bind(atom, value);
        return new Given(value, part);
    }

    // A nested query that only compares what it is given depends on those values, and not on the nodes that they come from.
    private T Correlated<T>(Term term, Func<Context, T> lower)
    {
        var hoisted = term is Selection query ? ComparedIn(query) : [];
        var values = TermLowering.Evaluate(outer, select, hoisted.Select(operand => new Call(Inner.Stripped, operand)));
        outer.Variables.AddRange(values);
        foreach (var (operand, value) in hoisted.Zip(values)) _locality.Known[operand] = new Given(value);

        var inputs = _locality.InputsOf(term);
        var lowered = lower(new Context(_draft, inputs, outer.Projection(inputs)));
        foreach (var operand in hoisted) _locality.Known.Remove(operand);
        return lowered;
    }

    private List<Term> ComparedIn(Selection query)
    {
        static IEnumerable<Term> Operands(Term term) =>
            term.Parts.SelectMany(Operands).Concat(term is Call { Comparison: not null } ? term.Parts : []);
        bool IsOuter(Term term) => term.FreeSlots.Count > 0 && term.FreeSlots.IsSubsetOf(query.FreeSlots);
        bool HasKnownPart(Term term) => _locality.Known.ContainsKey(term) || term.Parts.Any(HasKnownPart);
        List<Term> operands =
            [.. Operands(query).Distinct().Where(term => IsOuter(term) && !HasKnownPart(term) && _locality.IsLocal(term))];

        // It gains nothing for a variable that the query needs in any case.
        var standIn = new Given(_draft.Fresh.NextVariable());
        foreach (var operand in operands) _locality.Known[operand] = standIn;
        var needed = _locality.InputsOf(query);
        foreach (var operand in operands) _locality.Known.Remove(operand);
        return operands.FindAll(operand => _locality.InputsOf(operand).Except(needed).Any());
    }

    /// <param name="Draft">Takes the rules.</param>
    /// <param name="Inputs">The variables that a term needs.</param>
    /// <param name="Asked">An atom for their values, unless there are none.</param>
    private sealed record Context(Draft Draft, Var[] Inputs, PredicateGoal? Asked)
    {
        public Bindings NewBindings() => new(Draft, Asked);
    }
}
