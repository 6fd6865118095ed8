using System.Collections.Immutable;
using Wend.Engine.Dataflow.Plans;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Select;

/// <summary>A term about one node, which is not written in the query.</summary>
/// <param name="node">The variable that is bound to the node.</param>
/// <param name="term">In terms of <see cref="Nodes"/> and <see cref="PlaceKey"/>.</param>
internal sealed class AboutNode(Var node, Term term) : Term
{
    public Var Node => node;

    public Term Term => term;
}

/// <summary>Where the rules that are being made have the values of a query's variables and terms.</summary>
internal sealed class TermLocality(Draft draft)
{
    private readonly Dictionary<int, Given> _bySlot = [];
    private readonly HashSet<Var> _nodes = [];

    /// <summary>The terms of a nested query that are worked out round it.</summary>
    public Dictionary<Term, Given> Known { get; } = [];

    public Given this[int slot]
    {
        get => _bySlot[slot];
        set => _bySlot[slot] = value;
    }

    /// <summary>Whether a rule's variable is bound to a node itself, and not to a list of values.</summary>
    public bool IsNode(Var variable) => _nodes.Contains(variable);

    public Var Declare(Variable variable)
    {
        var declared = new Var($"{variable.Name}#{variable.Slot}");
        _bySlot[variable.Slot] = new Given(declared);
        if (variable.IsNode) _nodes.Add(declared);
        return declared;
    }

    public Var NewNode()
    {
        var node = draft.Fresh.NextVariable();
        _nodes.Add(node);
        return node;
    }

    /// <summary>The variables of the rule that a term needs.</summary>
    public Var[] InputsOf(Term term) => [.. InputsOf(term, own: []).Distinct()];

    /// <summary>Whether it is a function of its inputs and of what the workers of their nodes can read alone.</summary>
    public bool IsLocal(Term term) => Known.ContainsKey(term) || term switch
    {
        Selection or Call { Name: "shape" } => false,
        PathTerm path => path.Origin is not null && IsLocal(path.Path),
        _ => term.Parts.All(IsLocal),
    };

    public bool IsLocal(PathExpression path) => draft.ShapeOf(path) is { IsLocal: true, Funnels: false };

    private IEnumerable<Var> InputsOf(Term term, ImmutableHashSet<int> own)
    {
        Budget.Checkpoint();
        return term switch
        {
            _ when Known.TryGetValue(term, out var known) => [known.Variable],
            Given given => [given.Variable],
            AboutNode about => [about.Node],
            VariableTerm or PathTerm or AggregateTerm or EdgeLabels or RouteLabels or Annotations or PartOfAnnotation =>
                term.FreeSlots.Except(own).Select(slot => _bySlot[slot].Variable),
            Selection query when own.Union(query.Blocks.SelectMany(block => block.OwnSlots)) is var inner =>
                term.Parts.SelectMany(part => InputsOf(part, inner)),
            _ => term.Parts.SelectMany(part => InputsOf(part, own)),
        };
    }
}
