using System.Collections.Immutable;
using Wend.Graph.Budgets;
using Wend.Graph.History;

namespace Wend.Languages.Paths;

/// <summary>A regular expression over steps. Inverses are pushed down to the steps as it is parsed.</summary>
internal abstract record PathExpression
{
    public static PathExpression Empty { get; } = new Sequence([]);

    /// <summary>The height of the tree, conditions included, which bounds every recursion over it.</summary>
    public abstract int Depth { get; }

    /// <summary>The path that relates the same nodes the other way round.</summary>
    public abstract PathExpression Reversed();

    /// <summary>The path and all that it is made of, but not the paths in its conditions.</summary>
    public IEnumerable<PathExpression> Pieces() => (this switch
    {
        Sequence sequence => sequence.Parts,
        Choice choice => choice.Options,
        Repeat repeat => [repeat.Body],
        _ => [],
    }).SelectMany(part => part.Pieces()).Prepend(this);

    /// <summary>Its steps, and those of the paths in its conditions.</summary>
    public IEnumerable<Step> AllSteps() => Pieces().OfType<Step>().SelectMany(step => step is TestStep test
        ? test.Condition.Atoms.SelectMany(atom => atom.Paths).SelectMany(path => path.AllSteps()).Prepend(step)
        : [step]);

    /// <summary>The same path with each step replaced.</summary>
    public PathExpression With(Func<Step, PathExpression> replace) => this switch
    {
        Sequence sequence => new Sequence([.. sequence.Parts.Select(part => part.With(replace))]),
        Choice choice => new Choice([.. choice.Options.Select(option => option.With(replace))]),
        Repeat repeat => new Repeat(repeat.Body.With(replace), repeat.Min, repeat.Max),
        _ => replace((Step)this),
    };

    /// <summary>The same path with conditions of its own, which a plan can decide for other nodes.</summary>
    public PathExpression Copy() =>
        With(step => step is TestStep test && test.Condition.PathAtoms.Any() ? new TestStep(test.Condition.Copy()) : step);

    public PathExpression Then(PathExpression next)
    {
        // A path that is built step by step is copied each time.
        Budget.Checkpoint();
        return new Sequence([.. Sequence.PartsOf(this), .. Sequence.PartsOf(next)]);
    }

    protected static int Above(IEnumerable<PathExpression> parts) => 1 + parts.Select(part => part.Depth).DefaultIfEmpty().Max();
}

internal sealed record Sequence(ImmutableArray<PathExpression> Parts) : PathExpression
{
    public override int Depth { get; } = Above(Parts);

    public static ImmutableArray<PathExpression> PartsOf(PathExpression path) =>
        path is Sequence sequence ? sequence.Parts : [path];

    public override PathExpression Reversed() => new Sequence([.. Parts.Reverse().Select(part => part.Reversed())]);

    public override string ToString() => Parts.IsEmpty ? "()" : string.Concat(Parts.Select(
        (part, at) => (at == 0 || part is TestStep or LinkStep { Backward: false } ? "" : ".")
            + (part is Choice ? $"({part})" : $"{part}")));
}

internal sealed record Choice(ImmutableArray<PathExpression> Options) : PathExpression
{
    public override int Depth { get; } = Above(Options);

    public override PathExpression Reversed() => new Choice([.. Options.Select(option => option.Reversed())]);

    public override string ToString() => string.Join('|', Options);
}

/// <summary>From <paramref name="Min"/> to <paramref name="Max"/> repetitions, with no upper bound if that is null.</summary>
internal sealed record Repeat(PathExpression Body, int Min, int? Max) : PathExpression
{
    public override int Depth { get; } = Body.Depth + 1;

    public override PathExpression Reversed() => new Repeat(Body.Reversed(), Min, Max);

    public override string ToString() => (Body is EdgeStep or LinkStep ? $"{Body}" : $"({Body})") + (Min, Max) switch
    {
        (0, null) => "*",
        (1, null) => "+",
        (0, 1) => "?",
        _ => Min == Max ? $"{{{Min}}}" : $"{{{Min},{Max}}}",
    };
}

/// <summary>A letter of the automaton's alphabet.</summary>
internal abstract record Step : PathExpression
{
    public override int Depth => 1;
}

internal sealed record EdgeStep(LabelTest Test, bool Backward) : Step
{
    /// <summary><c>_</c>.</summary>
    public static EdgeStep AnyChild { get; } = new(new AnyLabel(IsAttribute: false), Backward: false);

    public override PathExpression Reversed() => this with { Backward = !Backward };

    public override string ToString() => (Backward ? "^" : "") + Test;
}

/// <summary><c>=&gt;</c> if <paramref name="ToDocument"/>, else <c>-&gt;</c>.</summary>
internal sealed record LinkStep(bool ToDocument, bool Backward) : Step
{
    /// <summary><c>~&gt;</c>: from a document's own node, by any link in it, to each other document.</summary>
    public static LinkStep BetweenDocuments { get; } = new(ToDocument: true, Backward: false) { FromDocument = true };

    /// <summary><c>-&gt;</c>.</summary>
    public static LinkStep ToNode => new(ToDocument: false, Backward: false);

    public bool FromDocument { get; private init; }

    public override PathExpression Reversed() => this with { Backward = !Backward };

    public override string ToString() => (Backward ? "^" : "") + (FromDocument ? "~>" : ToDocument ? "=>" : "->");
}

/// <summary>An edge that stored rules derive. No query writes it: it is added beside each step with its label.</summary>
internal sealed record DerivedStep(string Label, bool Backward) : Step
{
    public override PathExpression Reversed() => this with { Backward = !Backward };

    public override string ToString() => (Backward ? "^" : "") + Label;
}

/// <summary>Stays in place if the condition holds there.</summary>
internal sealed record TestStep(Condition Condition) : Step
{
    /// <summary>The empty move.</summary>
    public static TestStep Free { get; } = new(new AllOf([]));

    public override int Depth => Condition.Depth + 1;

    public override PathExpression Reversed() => this;

    public override string ToString() =>
        Condition is IsNamed ? $"{Condition}" : ReferenceEquals(this, Free) ? "()" : $"[{Condition}]";
}

/// <summary>A step that binds variables. No automaton has one, since <c>select</c> and rules cut their paths there.</summary>
internal abstract record BindingStep(int Offset) : Step
{
    public bool IsBackward { get; private init; }

    public override PathExpression Reversed() => this with { IsBackward = !IsBackward };
}

/// <summary><c>?L</c>: any edge, whose label it binds.</summary>
internal sealed record LabelVariable(string Name, bool IsAttribute, int Offset) : BindingStep(Offset);

/// <summary><c>(path) as ?P</c>: the path, binding the labels of a shortest route to each of its ends.</summary>
internal sealed record PathVariable(string Name, PathExpression Path, int Offset) : BindingStep(Offset)
{
    public override int Depth => Path.Depth + 1;

    public override string ToString() => $"({Path}) as ?{Name}";
}

/// <summary>A step into the past, such as <c>&lt;changed T from Old&gt;price</c>.</summary>
/// <param name="What">What must have happened.</param>
/// <param name="Time">The variable for when.</param>
/// <param name="Offset">Where it is written.</param>
internal sealed record HistoryStep(Happening What, string Time, int Offset) : BindingStep(Offset)
{
    /// <summary>The variable for the text before a change, if there is one.</summary>
    public string? Old { get; init; }

    /// <summary>The edges that it follows. Null if it tests a node.</summary>
    public LabelTest? Labels { get; init; }

    /// <summary>The variable for the edge's label, if there is one.</summary>
    public string? Label { get; init; }

    /// <summary>Each variable, with the part of an annotation that it is bound to.</summary>
    public IEnumerable<(string Name, AnnotationPart Part)> Variables =>
        from given in ((string? Name, AnnotationPart Part)[])[
            (Time, AnnotationPart.Time), (Old, AnnotationPart.Old), (Label, AnnotationPart.Label)]
        where given.Name is not (null or "_")
        select (given.Name, given.Part);

    public override string ToString() => $"<{What.ToString().ToLowerInvariant()} {Time}>{Labels}";
}

internal enum AnnotationPart
{
    Time,
    Label,
    Old,
}
