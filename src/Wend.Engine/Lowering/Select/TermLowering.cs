using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>
/// Adds to some bindings what it takes to work out some terms for each. All that is about one node is asked of its worker at
/// once, what needs many workers is left to <see cref="Subqueries"/>, and the rest is a formula of those parts.
/// </summary>
internal sealed class TermLowering(Bindings bindings, SelectLowering select)
{
    private readonly TermLocality _locality = select.Locality;
    private readonly FreshNames _fresh = select.Draft.Fresh;

    // The terms about each node, which are asked for last, so that they pass through no predicate.
    private readonly OrderedDictionary<Var, (Var Answer, List<Term> Terms)> _aboutNodes = [];
    private readonly OrderedDictionary<(Var List, int? Part), Var> _nodesOfValues = [];

    /// <summary>The terms in terms of <see cref="Given"/>. Those hold only until the bindings are next settled.</summary>
    public static Term[] Lower(Bindings bindings, SelectLowering select, params IEnumerable<Term> terms)
    {
        var (lowering, count) = (new TermLowering(bindings, select), bindings.Variables.Count);
        Term[] lowered = [.. terms.Select(lowering.Lowered)];
        bindings.Variables.RemoveRange(count, bindings.Variables.Count - count);
        lowering.AskNodes();
        return lowered;
    }

    /// <summary>A variable for each term, which holds only until the bindings are next settled.</summary>
    public static Var[] Evaluate(Bindings bindings, SelectLowering select, params IEnumerable<Term> terms) =>
        Array.ConvertAll(Lower(bindings, select, terms), term =>
        {
            var variable = select.Draft.Fresh.NextVariable();
            bindings.Goals.Add(new Let(variable, Formula.Of(term)));
            return variable;
        });

    private static Term WithParts(Term term, Func<Term, Term> replace) => term switch
    {
        Call call => new Call(call.Name, Array.ConvertAll(call.Arguments, part => replace(part))),
        Finished finished => new Finished(replace(finished.Parts.Single()), finished.Query),
        Construction made => new Construction(
            Array.ConvertAll(made.Items, item =>
                item with { Label = item.Label is null ? null : replace(item.Label), Value = replace(item.Value) }),
            (Call?)(made.Skolem is null ? null : WithParts(made.Skolem, replace))),
        _ => term,
    };

    private static Term AtNode(Term term) => term switch
    {
        AboutNode about => about.Term,
        VariableTerm => new Nodes(PathExpression.Empty) { Wanted = term.Wanted },
        PathTerm path => new Nodes(path.Path) { Wanted = term.Wanted },
        _ => WithParts(term, AtNode),
    };

    private Term Lowered(Term term)
    {
        if (_locality.Known.TryGetValue(term, out var known)) return known;

        if (term is Call { Name: "shape", Arguments: [VariableTerm of] }) return ShapeOf(_locality[of.Variable.Slot]);

        var inputs = _locality.InputsOf(term);
        if (!_locality.IsLocal(term))
        {
            bindings.SettleIfLong();
            return new Subqueries(bindings, select).TryLower(term) ?? WithParts(term, Lowered);
        }

        if (inputs is [var node] && _locality.IsNode(node)) return About(node, AtNode(term));
        return term switch
        {
            VariableTerm or AggregateTerm => _locality[term.FreeSlots.Single()],
            PathTerm path => About(NodeOf(_locality[path.Origin!.Slot]), AtNode(path)),
            _ => WithParts(term, Lowered),
        };
    }

    private Given ShapeOf(Given value)
    {
        var shape = _fresh.NextVariable();
        bindings.Bind(new DataGoal(DataKind.Shape, select.NodeOf(value, bindings), shape), shape);
        return new Given(shape);
    }

    private Var NodeOf(Given value) => _nodesOfValues.TryGetValue((value.Variable, value.Part), out var node)
        ? node
        : _nodesOfValues[(value.Variable, value.Part)] = _fresh.NextVariable();

    private Given About(Var node, Term term)
    {
        if (!_aboutNodes.TryGetValue(node, out var asked)) _aboutNodes[node] = asked = (_fresh.NextVariable(), []);
        asked.Terms.Add(term);
        return new Given(asked.Answer, asked.Terms.Count - 1);
    }

    private void AskNodes()
    {
        foreach (var ((list, part), node) in _nodesOfValues)
        {
            bindings.Goals.Add(new Let(node, Formula.Of(new Given(list, part), Gives.Node)));
        }
        foreach (var (node, (answer, terms)) in _aboutNodes)
        {
            bindings.Goals.Add(new TermGoal(new Call(Inner.Parts, [.. terms]), node, answer));
        }
    }
}
