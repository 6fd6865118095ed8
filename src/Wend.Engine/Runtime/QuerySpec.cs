using System.Collections.Immutable;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Schemas;

namespace Wend.Engine.Runtime;

internal enum Strategy
{
    Auto,
    Closure,
    Frontier,
}

/// <summary>What can be turned off, to compare with. None of them changes an answer.</summary>
[Flags]
internal enum Optimisations
{
    None = 0,
    Magic = 1,
    Shortcut = 2,
    Indexes = 4,
}

/// <summary>How the rows of rules show their objects.</summary>
internal enum ObjectForm
{
    /// <summary>Each in full wherever it occurs, but by its id inside itself.</summary>
    Nested,

    /// <summary>One that occurs more than once in a row is written once, and then referred to by a number.</summary>
    Numbered,

    /// <summary>A row is a file, a template and an object. Inside that, the object of any row is only mentioned.</summary>
    Pages,
}

/// <summary>A query as it was asked.</summary>
internal sealed record QuerySpec(string Text)
{
    public Language Language { get; init; }

    /// <summary>Each parameter's value, as JSON.</summary>
    public ImmutableDictionary<string, string> Parameters { get; init; } = [];

    /// <summary>Whether equal rows count once, as they do in a view.</summary>
    public bool IsSet { get; init; }

    public ImmutableArray<string> From { get; init; } = [];

    public ImmutableDictionary<string, string> Prefixes { get; init; } = [];

    /// <summary>The text of the graph schema that has the classes of its casts.</summary>
    public string? Schema { get; init; }

    public bool Pairs { get; init; }

    public bool Witness { get; init; }

    /// <summary>Whether the rows are the edges on a path's routes.</summary>
    public bool Edges { get; init; }

    /// <summary>Whether each node comes with its markup or JSON.</summary>
    public bool Fragments { get; init; }

    /// <summary>For a search by nearness, the path whose ends are its candidates.</summary>
    public string? Find { get; init; }

    /// <summary>For the same, how far each word may be.</summary>
    public int? Within { get; init; }

    /// <summary>For the same, whether it measures between whole documents.</summary>
    public bool IsByLinks { get; init; }

    public bool Why { get; init; }

    public ObjectForm Objects { get; init; }

    /// <summary>Whether to give estimated and actual figures for its parts.</summary>
    public bool Analyse { get; init; }

    /// <summary>Whether to look for what has kept rows out of an answer that is not empty, too.</summary>
    public bool Advises { get; init; }

    public Optimisations Without { get; init; }

    /// <summary>Those of its labels that stored rules derive, once that is known.</summary>
    public ImmutableArray<string> DerivedLabels { get; init; } = [];

    public bool CountOnly { get; init; }

    /// <summary>The most rows wanted.</summary>
    public long Limit { get; init; } = long.MaxValue;

    public Strategy Strategy { get; init; }

    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>Its id in the list of running queries, to which its workers add their memory.</summary>
    public string? WorkId { get; init; }

    public QueryText Read() => new(Text, Limits) { Parameters = Parameters, Schema = ReadSchema() };

    public GraphSchema? ReadSchema() => Schema is null ? null : SchemaParser.Parse("schema", Schema, Limits);

    /// <summary>Null if there is no such parameter. The files that a query names travel this way.</summary>
    public string? TextOfParameter(string name) =>
        Parameters.TryGetValue(name, out var json) ? Constant.OfParameter(name, json).Text : null;
}
