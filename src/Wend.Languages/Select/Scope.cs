using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>The names that a block can use.</summary>
internal sealed class Scope(Scope? outer)
{
    public Scope? Outer => outer;

    public Block Block { get; } = new();

    public Dictionary<string, Variable> Named { get; } = [];

    /// <summary>The paths of <c>from</c> that have no variable, and so stand for their own.</summary>
    public List<(PathExpression[] Parts, Variable Variable)> Unnamed { get; } = [];

    /// <summary>What comes before a step into the past in <c>from</c>. As in Chorel, a term's path may start the same.</summary>
    public List<(PathExpression[] Parts, Variable Variable)> Stems { get; } = [];

    /// <summary>The keys of <c>group by</c>, by how they are written.</summary>
    public Dictionary<string, Variable> GroupKeys { get; } = [];

    /// <summary>Whether the terms being bound are evaluated for a whole group.</summary>
    public bool IsInGroupHead { get; set; }

    /// <summary>This one, and those round it.</summary>
    public IEnumerable<Scope> Chain
    {
        get
        {
            for (var scope = this; scope is not null; scope = scope.Outer) yield return scope;
        }
    }

    public Variable? Find(string name) =>
        Chain.Select(scope => scope.Named.GetValueOrDefault(name)).FirstOrDefault(found => found is not null);

    /// <summary>The variable that a path starts with, and the rest of the path.</summary>
    public (Variable Variable, PathExpression[] Steps)? FindStart(PathExpression[] parts)
    {
        if (FirstNameOf(parts) is { } name && Find(name) is { } variable) return (variable, parts[1..]);
        return LongestOf(Chain.SelectMany(scope => scope.Unnamed), parts);
    }

    /// <summary>The same for a path that starts as a stem does.</summary>
    public (Variable Variable, PathExpression[] Steps)? FindStem(PathExpression[] parts) =>
        LongestOf(Chain.SelectMany(scope => scope.Stems), parts);

    public static string? FirstNameOf(PathExpression[] parts) =>
        parts is [EdgeStep { Test: NamedLabel first, Backward: false }, ..] ? first.Name : null;

    private static (Variable Variable, PathExpression[] Steps)? LongestOf(
        IEnumerable<(PathExpression[] Parts, Variable Variable)> starts, PathExpression[] parts)
    {
        var written = parts.Select(part => $"{part}").ToList();
        return starts.OrderByDescending(path => path.Parts.Length)
            .Where(path => path.Parts.Select(part => $"{part}").SequenceEqual(written.Take(path.Parts.Length)))
            .Select(path => ((Variable, PathExpression[])?)(path.Variable, parts[path.Parts.Length..])).FirstOrDefault();
    }
}
