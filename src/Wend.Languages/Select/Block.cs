namespace Wend.Languages.Select;

/// <summary>What must be known of the nodes that a term gives.</summary>
[Flags]
internal enum Wanted
{
    Nothing = 0,
    Text = 1,

    /// <summary>What a row shows: the value, or else the id.</summary>
    Cell = 2,
    Id = 4,
    Label = 8,
    Position = 16,
    Copy = 32,
}

/// <summary>A name for each of a term's values in turn.</summary>
/// <param name="Name">As written, or made up.</param>
/// <param name="Slot">Tells it from all other variables and aggregates of the query.</param>
/// <param name="Source">The term.</param>
internal sealed record Variable(string Name, int Slot, Term Source)
{
    /// <summary>A key of a group is bound to nothing if its term gives nothing.</summary>
    public bool IsGroupKey { get; init; }

    /// <summary>Whether it is always bound to a node.</summary>
    public bool IsNode => Source is PathTerm && !IsGroupKey;

    public override string ToString() => $"{Source} {Name}";
}

/// <summary>A function of all that a term gives in a group's bindings. Its values go in a slot.</summary>
internal sealed record Aggregate(string Function, Term Argument, bool IsDistinct, int Slot);

/// <summary>The values of an <see cref="Aggregate"/>.</summary>
internal sealed class AggregateTerm(Aggregate aggregate) : Term
{
    public Aggregate Aggregate => aggregate;

    public override string ToString() => $"{aggregate.Function}({aggregate.Argument})";

    protected override IEnumerable<int> FindFreeSlots() => [aggregate.Slot];
}

internal sealed record SortKey(Term Term, bool IsDescending);

/// <summary>One <c>select</c>, with its names resolved.</summary>
internal sealed class Block
{
    /// <summary>Each needs only those before it, and those of the queries round it.</summary>
    public List<Variable> Variables { get; } = [];

    /// <summary>All must hold.</summary>
    public List<Term> Conditions { get; } = [];

    public bool IsGrouped { get; set; }

    public List<Aggregate> Aggregates { get; } = [];

    public Term? Having { get; set; }

    public Item[] Items { get; set; } = [];

    public SortKey[] Order { get; set; } = [];

    public IEnumerable<int> OwnSlots =>
        Variables.Select(variable => variable.Slot).Concat(Aggregates.Select(aggregate => aggregate.Slot));

    /// <summary>The terms that are evaluated for each row.</summary>
    public IEnumerable<Term> Head =>
        Construction.PartsOf(Items).Concat(Order.Select(key => key.Term)).Append(Having).OfType<Term>();

    public IEnumerable<Term> Terms => Variables.Select(variable => variable.Source)
        .Concat(Conditions).Concat(Aggregates.Select(aggregate => aggregate.Argument)).Concat(Head);
}
