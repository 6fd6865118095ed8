using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;

namespace Wend.Languages.Schemas;

/// <summary>An edge that a class permits, and may require.</summary>
/// <param name="Labels">Any of these, or with none, any label.</param>
/// <param name="Targets">The edge leads to a node of one of these classes.</param>
/// <param name="IsRequired">Whether there must be such an edge.</param>
internal sealed record SchemaEdge(NamedLabel[] Labels, int[] Targets, bool IsRequired = false)
{
    /// <summary>With no labels of its own, those that it leaves to other edges.</summary>
    public NamedLabel[] Except { get; init; } = [];

    public string Shown => Labels is [] ? "_" : string.Join('|', Labels.AsEnumerable());

    public bool Matches(Label label)
    {
        // Every loop over a schema's classes and edges comes here.
        Budget.Checkpoint();
        return Array.Exists(Labels is [] ? Except : Labels, known => known.Matches(label)) != (Labels is []);
    }
}

/// <param name="Name">As written.</param>
/// <param name="Edges">All that it permits.</param>
/// <param name="Values">For a type of value, what a node must be. Otherwise null.</param>
internal sealed record SchemaClass(string Name, SchemaEdge[] Edges, ValueKind[]? Values = null)
{
    /// <summary>The edges that must lead to each of its nodes. Their targets are the classes that they may come from.</summary>
    public SchemaEdge[] Incoming { get; init; } = [];

    /// <summary>Whether a step could follow one of its edges. A schema and a path need not spell a prefix alike.</summary>
    public bool MayHave(NamedLabel step)
    {
        static string LocalOf(NamedLabel label) => label.Name[(label.Name.AsSpan().LastIndexOfAny("@:#/") + 1)..];
        bool IsAlike(NamedLabel own) => LocalOf(own) == LocalOf(step) && own.Name.StartsWith('@') == step.Name.StartsWith('@');
        return Array.Exists(Edges, edge => edge.Labels is [] || Array.Exists(edge.Labels, IsAlike));
    }
}

/// <summary>
/// Classes of nodes. A node is in a class if the class permits each of its edges (a simulation), and it has each edge that the
/// class requires (the dual). Both are taken as greatest fixpoints, so a cycle is no obstacle.
/// </summary>
/// <param name="Name">Its file.</param>
/// <param name="Classes">The built-in ones, and then its own.</param>
/// <param name="Roots">The classes that a document may be in.</param>
internal sealed record GraphSchema(string Name, SchemaClass[] Classes, int[] Roots)
{
    public const int Any = 0;

    /// <summary>The types of value go from narrow to wide.</summary>
    public static SchemaClass[] BuiltIn { get; } =
    [
        new("any", [new SchemaEdge([], [Any])]),
        new("boolean", [], [ValueKind.Boolean]),
        new("integer", [], [ValueKind.Integer]),
        new("number", [], [ValueKind.Integer, ValueKind.Number]),
        new("string", [], [.. Enum.GetValues<ValueKind>().Except([ValueKind.Object])]),
    ];

    public bool HasIncoming { get; } = Array.Exists(Classes, known => known.Incoming is not []);

    public string NamesOf(IEnumerable<int> classes) => string.Join(" or ", classes.Select(number => Classes[number].Name));

    /// <summary>Where some classes let an edge with a label lead.</summary>
    public int[] TargetsOf(IEnumerable<int> classes, Label label) =>
    [
        .. classes.SelectMany(number => Classes[number].Edges).Where(edge => edge.Matches(label))
            .SelectMany(edge => edge.Targets).Distinct(),
    ];
}
