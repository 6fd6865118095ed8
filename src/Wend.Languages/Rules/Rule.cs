using System.Collections.Immutable;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Languages.Rules;

/// <summary>A part of a rule's body. Only <see cref="Let"/> and <see cref="Check"/> have functions in their arguments.</summary>
internal abstract record Subgoal(Expression[] Arguments)
{
    public IEnumerable<Var> Variables => Arguments.SelectMany(argument => argument.Variables);

    /// <summary>The arguments that must be known before it can run.</summary>
    public virtual Expression[] Inputs => Arguments;

    /// <summary>Whether one binding of its inputs can give several of the rest.</summary>
    public virtual bool GivesSeveral => false;

    /// <summary>The variables that have a value after it.</summary>
    public IEnumerable<Var> Binds => this is PredicateGoal { IsNegated: true } ? [] : Variables;

    /// <summary>Whether it can run with nothing bound, by finding its own inputs.</summary>
    public bool CanStart => this is PredicateGoal { IsNegated: false } or PathGoal or DataGoal { IsRelation: true };

    public Subgoal With(Func<Var, Expression> replace) =>
        this with { Arguments = Array.ConvertAll(Arguments, argument => argument.With(replace)) };

    protected string Listed(string name) => $"{name}({string.Join<Expression>(", ", Arguments)})";
}

internal sealed record PredicateGoal(string Predicate, params Expression[] Arguments) : Subgoal(Arguments)
{
    public bool IsNegated { get; init; }

    public int Offset { get; init; }

    /// <summary>If the predicate only stands in for a negated path or pattern, how that was written.</summary>
    public string? Written { get; init; }

    /// <summary>Null unless its arguments are those of a clause's label.</summary>
    public AboutClause? About { get; init; }

    public override Expression[] Inputs => IsNegated ? Arguments : [];

    public override bool GivesSeveral => !IsNegated;

    public override string ToString() => (IsNegated ? "not " : "") + Listed(Predicate);
}

/// <summary>Holds for any two nodes that the path joins.</summary>
internal sealed record PathGoal(PathExpression Path, params Expression[] Arguments) : Subgoal(Arguments)
{
    public Expression From => Arguments[0];

    public Expression To => Arguments[1];

    /// <summary>The predicate for each condition and derived label that one site cannot decide alone.</summary>
    public IReadOnlyDictionary<object, string> Needs { get; init; } = new Dictionary<object, string>();

    /// <summary>The labels that also follow derived edges.</summary>
    public ImmutableArray<string> DerivedLabels { get; init; } = [];

    public override Expression[] Inputs => [From];

    public override bool GivesSeveral => true;

    public PathGoal Reversed() => this with { Path = Path.Reversed(), Arguments = [To, From] };

    public override string ToString() => $"{From} {{{Path}}} {To}";
}

/// <summary>What a site can tell of one of its nodes, which is the first argument.</summary>
internal enum DataKind
{
    Doc,
    Start,
    Val,
    Ref,

    /// <summary>The name and the whole value of each member of a node's copy.</summary>
    Field,

    /// <summary>A <see cref="HistoryGoal"/>.</summary>
    History,
    Content,

    /// <summary>A <see cref="GoneGoal"/>.</summary>
    Gone,

    /// <summary><see cref="Ref"/> from the end of the edge.</summary>
    RefBack,

    /// <summary><see cref="Ref"/>, and also each piece of text that is not blank.</summary>
    Parts,

    /// <summary>The nodes of a document, or a graph node itself.</summary>
    Within,

    /// <summary>From a node and a position in a path to the next of each.</summary>
    Step,

    /// <summary>The ends of a path that needs no other worker.</summary>
    Reach,

    /// <summary>The edges and values that a node's shape depends on.</summary>
    Outline,

    /// <summary>A <see cref="CandidateGoal"/>.</summary>
    Candidate,

    /// <summary>A <see cref="RenderGoal"/>.</summary>
    Render,

    /// <summary>From a spelling of a name, and a value: the nodes that the value names there, or else the value again.</summary>
    Named,

    // From here on each gives at most one value.
    Distance,

    /// <summary>From a subject and a scalar, the node at which the edge of an exported predicate ends.</summary>
    ValueEnd,
    Label,
    Source,
    Position,
    Lang,
    Datatype,

    /// <summary>No site can tell this, so it is replaced by rules before the program runs.</summary>
    Shape,

    /// <summary>A <see cref="RouteGoal"/>, which is replaced likewise.</summary>
    Route,

    /// <summary>A term of <c>select</c> about the node.</summary>
    Term,

    // From here on, what is no node is taken as it is.
    Text,

    /// <summary>The same, but for a document its name.</summary>
    NameOrText,

    /// <summary><see cref="Text"/>, with the type by which an RDF literal compares.</summary>
    Operand,

    /// <summary><see cref="Operand"/>, but nothing for null.</summary>
    OperandUnlessNull,

    /// <summary>A node's document node, or a graph node itself.</summary>
    Top,
    Id,
    Place,
    Cell,
    Copy,
    Location,
}

internal record DataGoal(DataKind Kind, params Expression[] Arguments) : Subgoal(Arguments)
{
    /// <summary>For edges, the labels that are meant. Null for all, also attributes.</summary>
    public LabelTest? Labels { get; init; }

    public override Expression[] Inputs =>
        Kind is DataKind.Step or DataKind.Distance or DataKind.ValueEnd or DataKind.Named or DataKind.Render
            ? Arguments[..2]
            : Arguments[..1];

    /// <summary>Whether users write it as an atom, so that it may have to find its own first argument.</summary>
    public bool IsRelation => Kind <= DataKind.Content;

    public override bool GivesSeveral => Kind is > DataKind.Val and < DataKind.Distance;

    public override string ToString() => Listed(Kind.ToString().ToLowerInvariant());
}

/// <summary>
/// Binds its second argument to the labels of a shortest route from its first to its third. A path atom beside it binds those
/// two.
/// </summary>
/// <param name="Path">The route matches it.</param>
/// <param name="Limits">For compiling that.</param>
/// <param name="Arguments">The three.</param>
internal sealed record RouteGoal(PathExpression Path, Limits Limits, params Expression[] Arguments)
    : DataGoal(DataKind.Route, Arguments)
{
    public override Expression[] Inputs => [Arguments[0], Arguments[2]];

    public override string ToString() => $"{Arguments[0]} {{({Path}) as ?{Arguments[1]}}} {Arguments[2]}";
}

/// <summary>Binds a variable to a value or, if it is bound, holds if it has that very value.</summary>
internal sealed record Let(params Expression[] Arguments) : Subgoal(Arguments)
{
    public Var Target => (Var)Arguments[0];

    public Expression Value => Arguments[1];

    public override Expression[] Inputs => [Value];

    public override bool GivesSeveral => Value is Applied { Function: "split" };

    public override string ToString() => $"{Target} = {Value}";
}

internal sealed record Check(params Expression[] Arguments) : Subgoal(Arguments)
{
    public Expression Test => Arguments[0];

    public override string ToString() => $"{Test}";
}

/// <summary>
/// An aggregate. Its rule's body is one atom, whose arguments are the head's keys, a value, a sort key and any others.
/// </summary>
/// <param name="Function">Its name.</param>
/// <param name="Count">For <c>first</c>, <c>last</c> and <c>nth</c>.</param>
/// <param name="Separator">For <c>string</c>.</param>
internal record Reduction(string Function, int Count = 1, string Separator = "")
{
    public bool IsDistinct { get; init; }

    /// <summary>Whether its results are some of its values.</summary>
    public bool IsSelection => Function is "first" or "last" or "nth" or "nearest";
}

/// <summary>Marks a predicate whose facts are passed on only if one column is the best yet for the others.</summary>
internal sealed record Extremum(int Column, bool IsGreatest);

internal enum RuleKind
{
    /// <summary>Its facts are a set, and its body runs in whatever order is best.</summary>
    Set,

    /// <summary>
    /// Each way in which its body holds counts, and goes straight to an aggregate or the answer. The body runs as it is written,
    /// and has at most one result for each fact of its first atom.
    /// </summary>
    Bag,

    /// <summary>Something else makes its facts, once those of its body's atoms are complete.</summary>
    Given,
}

internal record Rule(PredicateGoal Head, params Subgoal[] Body)
{
    /// <summary>If set, the head's last argument is its result.</summary>
    public Reduction? Reduction { get; init; }

    public RuleKind Kind { get; init; }

    /// <summary>Whether its predicate is always derived whole, however little of it is asked for.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The same for all the rules of its predicate.</summary>
    public Extremum? Extremum { get; init; }

    /// <summary>The line that it was written on, or 0.</summary>
    public int Line { get; init; }

    /// <summary>The stored program that it belongs to, if any.</summary>
    public string? Source { get; init; }

    public override string ToString()
    {
        var reduction = Kind == RuleKind.Given ? "made from " : Reduction is null ? "" : $"{Reduction.Function} of ";
        return $"{Head}{(Body is [] ? "" : " :- ")}{reduction}{string.Join<Subgoal>(", ", Body)}.";
    }
}
