using System.Globalization;
using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>An expression. Each gives a list of values, which may be empty. Terms are told apart by identity.</summary>
internal abstract class Term
{
    public virtual IEnumerable<Term> Parts => [];

    /// <summary>The slots of the variables that it needs to be given.</summary>
    public IReadOnlySet<int> FreeSlots => field ??= FindFreeSlots().ToHashSet();

    /// <summary>Whether objects in it may have to be fused.</summary>
    public bool Fuses => this is Construction { Skolem: not null } || Parts.Any(part => part.Fuses);

    /// <summary>Of a path, or of a use of a variable that is a node.</summary>
    public Wanted Wanted { get; set; }

    protected virtual IEnumerable<int> FindFreeSlots() => Parts.SelectMany(part => part.FreeSlots);
}

internal sealed class Literal(Constant value) : Term
{
    public Constant Value => value;

    public static Literal Of(string text) => new(new Constant(ConstantKind.String, text));

    public static Literal Of(int number) => new(new Constant(ConstantKind.Number, number.ToString(CultureInfo.InvariantCulture)));

    public override string ToString() => $"{value}";
}

internal sealed class VariableTerm(Variable variable) : Term
{
    public Variable Variable => variable;

    public override string ToString() => variable.Name;

    protected override IEnumerable<int> FindFreeSlots() => [variable.Slot];
}

/// <summary>The nodes that a path reaches from a variable's node or, with no variable, from the query's starts.</summary>
internal sealed class PathTerm(PathExpression path, Variable? origin) : Term
{
    /// <summary>It grows by the conditions that are pushed into it.</summary>
    public PathExpression Path { get; set; } = path;

    public Variable? Origin => origin;

    /// <summary>Whether it only names starts, among which are those that are gone, since a step into the past follows.</summary>
    public bool HasGoneStarts { get; init; }

    public override string ToString() => origin is null ? $"{Path}" : $"{origin.Name}.{Path}";

    protected override IEnumerable<int> FindFreeSlots() => origin is null ? [] : [origin.Slot];
}

/// <summary>The labels of the edges between two variables' nodes, the second of which a path of one step binds.</summary>
internal sealed class EdgeLabels(Variable origin, Variable end) : Term
{
    public Variable Origin => origin;

    public Variable End => end;

    public override string ToString() => $"the label from {origin.Name} to {end.Name}";

    protected override IEnumerable<int> FindFreeSlots() => [origin.Slot, end.Slot];
}

/// <summary>The labels of a shortest route along a path between two variables' nodes.</summary>
internal sealed class RouteLabels(PathExpression path, Variable origin, Variable end) : Term
{
    public PathExpression Path => path;

    public Variable Origin => origin;

    public Variable End => end;

    public override string ToString() => $"the route from {origin.Name} to {end.Name}";

    protected override IEnumerable<int> FindFreeSlots() => [origin.Slot, end.Slot];
}

/// <summary>What a step into the past finds between two variables' nodes, the second of which it binds.</summary>
internal sealed class Annotations(HistoryStep step, Variable origin, Variable end) : Term
{
    public HistoryStep Step => step;

    public Variable Origin => origin;

    public Variable End => end;

    public override string ToString() => $"{step} from {origin.Name} to {end.Name}";

    protected override IEnumerable<int> FindFreeSlots() => [origin.Slot, end.Slot];
}

/// <summary>A part of the annotation that a variable is bound to.</summary>
internal sealed class PartOfAnnotation(Variable annotation, AnnotationPart part) : Term
{
    public Variable Annotation => annotation;

    public AnnotationPart Part => part;

    public override string ToString() => $"the {part.ToString().ToLowerInvariant()} of {annotation.Name}";

    protected override IEnumerable<int> FindFreeSlots() => [annotation.Slot];
}

/// <summary>A function or an operator.</summary>
internal sealed class Call(string name, params Term[] arguments) : Term
{
    public string Name => name;

    public Term[] Arguments => arguments;

    /// <summary>Where the query has it.</summary>
    public int Offset { get; init; }

    public Comparison? Comparison { get; } = Comparison.All.FirstOrDefault(comparison => comparison.Symbol == name);

    public override IEnumerable<Term> Parts => arguments;

    public override string ToString() =>
        Functions.IsNamed(name) || arguments.Length == 1
            ? $"{name}({string.Join<Term>(", ", arguments)})"
            : $"({string.Join<Term>($" {name} ", arguments)})";
}

/// <summary>A member of a row or of a new object.</summary>
/// <param name="Label">
/// Gives the member's label. Without one, an object's members are taken in its place, and a copy keeps its name.
/// </param>
/// <param name="Value">Gives its values.</param>
/// <param name="UsualLabel">For the other values of an item with no label.</param>
internal sealed record Item(Term? Label, Term Value, string UsualLabel = "value")
{
    /// <summary>Whether its member is an array even if it has no value, or one.</summary>
    public bool IsList { get; init; } =
        Value is Call { Name: "list" } or AggregateTerm { Aggregate.Function: "list" }
        || (Label is not null && Value is Selection);
}

/// <summary>A new object. Those with the same Skolem function and arguments are one object.</summary>
internal sealed class Construction(Item[] items, Call? skolem) : Term
{
    public Item[] Items => items;

    public Call? Skolem => skolem;

    public override IEnumerable<Term> Parts => PartsOf(items).Concat(skolem?.Arguments ?? []);

    public static IEnumerable<Term> PartsOf(Item[] items) =>
        items.SelectMany(item => (Term?[])[item.Label, item.Value]).OfType<Term>();

    public override string ToString() =>
        $"{skolem?.Name}{{{string.Join(", ", items.Select(item => $"{item.Label}: {item.Value}"))}}}";
}

/// <summary>
/// A query: the rows of each block in turn. As a value, it gives an object for each row, or just the values of a lone item.
/// </summary>
internal sealed class Selection(Block[] blocks) : Term
{
    public Block[] Blocks => blocks;

    public bool IsDistinct { get; init; }

    public long Limit { get; init; } = long.MaxValue;

    /// <summary>Whether each block has one item, which the query gave no label.</summary>
    public bool GivesValues { get; init; }

    public override IEnumerable<Term> Parts => blocks.SelectMany(block => block.Terms);

    public override string ToString() => $"(select ... from {string.Join(", ", blocks.SelectMany(block => block.Variables))})";

    protected override IEnumerable<int> FindFreeSlots() =>
        base.FindFreeSlots().Except(blocks.SelectMany(block => block.OwnSlots));
}
