using Wend.Engine.Values;
using Wend.Graph.Budgets;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>One level of nested loops, and the conditions that can be tested once it has bound its variables.</summary>
internal abstract class JoinStep
{
    public List<Term> Filters { get; } = [];
}

/// <summary>Binds a variable to each value of its term.</summary>
internal sealed class Expand(Variable variable) : JoinStep
{
    public Variable Variable => variable;

    public override string ToString() => $"for each {variable}";
}

/// <summary>
/// Binds the variables of an index to each of its bindings that has one of a term's values, or with no term, to all.
/// </summary>
internal sealed class Probe(JoinIndex index, Term? key) : JoinStep
{
    public JoinIndex Index => index;

    public Term? Key => key;

    public override string ToString() => $"for each {string.Join(", ", index.Steps.Select(step => step.Variable))}"
        + (key is null ? "" : $", found by {index.Key} = {key} in a hash index");
}

/// <summary>The bindings of some variables that need no others, by the hashes of a term's values. It is built once.</summary>
internal sealed class JoinIndex(Expand[] steps, Term? key, bool isByIdentity)
{
    public Expand[] Steps => steps;

    public Term? Key => key;

    public int[] Slots { get; } = [.. steps.SelectMany(step => (int[])[step.Variable.Slot, step.Variable.OrderSlot]).Distinct()];

    /// <summary>What is filed for a binding: the node itself if that is all of it.</summary>
    public Value Pack(Value?[] binding) => Slots is [var only] ? binding[only]! : new Several([.. binding]);

    public void Unpack(Value packed, Value?[] binding)
    {
        foreach (var slot in Slots) binding[slot] = packed is Several all ? all.Values[slot] : packed;
    }

    public TableKey KeyOf(Value value) => new(isByIdentity && value is Cell cell ? cell.Node.Bits : Comparisons.HashOf(value));
}

/// <summary>
/// Orders a block's joins. The variables that hang from one path from the starts form a <b>component</b>. The smallest comes
/// first, and then always the smallest that an equality ties to what is bound, so that a product is taken only where there is
/// none.
/// </summary>
internal sealed class JoinPlan
{
    private readonly List<Term> _unplaced;
    private readonly HashSet<int> _unbound;
    private readonly List<Variable> _loose = [];
    private readonly List<List<Variable>> _components = [];

    /// <param name="block">The block.</param>
    /// <param name="isNested">Whether it runs many times, so that even its first component is worth an index.</param>
    /// <param name="sizeOf">Estimates the values of a component's first variable.</param>
    public JoinPlan(Block block, bool isNested, Func<Variable, long> sizeOf)
    {
        (_unplaced, _unbound) = ([.. block.Conditions], [.. block.Variables.Select(variable => variable.Slot)]);
        foreach (var variable in block.Variables)
        {
            var needs = variable.Source.FreeSlots;
            if (variable.IsGroupKey) _loose.Add(variable);
            else if (needs.Count == 0) _components.Add([variable]);
            else (_components.Find(component => IsWithin(variable.Source, component)) ?? _loose).Add(variable);
        }

        Guards = TakeConditions(IsReady);
        for (AddLoose(withKeys: false); _components.Count > 0; AddLoose(withKeys: false))
        {
            var next = _components.MinBy(component => (EqualityWith(component) is null, sizeOf(component[0])))!;
            _components.Remove(next);
            if (isNested || Steps.Count > 0) AddProbe(next);
            else next.ForEach(variable => Add(new Expand(variable), [variable]));
        }
        AddLoose(withKeys: true);
    }

    /// <summary>The conditions that need none of the block's variables.</summary>
    public List<Term> Guards { get; }

    public List<JoinStep> Steps { get; } = [];

    private static bool IsWithin(Term term, IEnumerable<Variable> variables) =>
        term.FreeSlots.Count > 0 && term.FreeSlots.IsSubsetOf(variables.Select(variable => variable.Slot));

    private bool IsReady(Term term) => !_unbound.Overlaps(term.FreeSlots);

    private List<Term> TakeConditions(Predicate<Term> fits)
    {
        Budget.Checkpoint();
        var taken = _unplaced.FindAll(fits);
        _unplaced.RemoveAll(fits);
        return taken;
    }

    private (Call Call, Term Own, Term Bound)? EqualityWith(List<Variable> component) =>
        (from call in _unplaced.OfType<Call>()
         where call.Name is "=" or "is"
         from side in (int[])[0, 1]
         let bound = call.Arguments[1 - side]
         where IsWithin(call.Arguments[side], component) && bound.FreeSlots.Count > 0 && IsReady(bound)
         select ((Call, Term, Term)?)(call, call.Arguments[side], bound)).FirstOrDefault();

    private void AddLoose(bool withKeys)
    {
        while (_loose.Find(variable => (withKeys || !variable.IsGroupKey) && IsReady(variable.Source)) is { } next)
        {
            _loose.Remove(next);
            Add(new Expand(next), [next]);
        }
    }

    // The equality stays among the filters, since an index goes by hashes.
    private void AddProbe(List<Variable> component)
    {
        Expand[] steps = [.. component.Select(variable => new Expand(variable))];
        foreach (var (at, step) in steps.Index())
        {
            step.Filters.AddRange(TakeConditions(term => IsWithin(term, component.Take(at + 1))));
        }
        var equality = EqualityWith(component);
        Add(
            new Probe(new JoinIndex(steps, equality?.Own, isByIdentity: equality?.Call.Name == "is"), equality?.Bound),
            component);
    }

    private void Add(JoinStep step, List<Variable> bound)
    {
        _unbound.ExceptWith(bound.Select(variable => variable.Slot));
        step.Filters.AddRange(TakeConditions(IsReady));
        Steps.Add(step);
    }
}
