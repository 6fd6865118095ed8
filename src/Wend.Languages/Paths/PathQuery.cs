using System.Collections.Immutable;
using Wend.Graph;

namespace Wend.Languages.Paths;

/// <summary>A parsed path query.</summary>
/// <param name="Path">The path, in which <c>node("name")</c> is a test.</param>
/// <param name="StartNames">The names given by <c>node("name")</c>.</param>
/// <param name="SoughtLabels">The labels that it asks for by name, for a warning if the data lacks one.</param>
internal sealed record PathQuery(PathExpression Path, ImmutableArray<string> StartNames, ImmutableArray<LabelTest> SoughtLabels)
{
    /// <summary>All the paths in the query, for advice on its answer.</summary>
    public ImmutableArray<PathExpression> Written { get; init; } = [Path];

    /// <summary>Those among them that run from the query's starts.</summary>
    public ImmutableArray<PathExpression> FromStarts { get; init; } = [Path];

    /// <summary>Whether it has a step into the past.</summary>
    public bool ReadsPast { get; init; }

    /// <summary>The labels that it asks for by name.</summary>
    public IEnumerable<string> LabelsSought => SoughtLabels.OfType<NamedLabel>().Select(label => label.Name);

    /// <exception cref="ProblemException">The text is malformed or over a limit.</exception>
    public static PathQuery Parse(QueryText query, IReadOnlyDictionary<string, string> prefixes)
    {
        var parser = new PathParser(query, prefixes);
        var path = parser.ParsePath(inCondition: false);
        if (!query.Rest.IsEmpty) throw query.Expected("'.', '|' or the end of the query");

        List<IsNamed> leading = [];
        var isAnchored = CollectLeading(path, leading);
        var isLeading = leading.ToHashSet().Contains;
        foreach (var (start, offset) in parser.Starts)
        {
            if (!isLeading(start)) throw query.Error("node(...) can only be the first step", offset);
            if (!isAnchored)
            {
                throw query.Error("node(...) starts only one of the alternatives; put them in parentheses after it", offset);
            }
        }
        return new PathQuery(path, [.. leading.Select(start => start.Name).Distinct()], [.. parser.SoughtLabels.Distinct()]);
    }

    /// <summary>Returns whether every way through the path starts with <c>node(...)</c>.</summary>
    public static bool CollectLeading(PathExpression path, List<IsNamed> leading)
    {
        if (path is TestStep { Condition: IsNamed start }) leading.Add(start);
        return path switch
        {
            TestStep { Condition: IsNamed } => true,
            Sequence { Parts: [var first, ..] } => CollectLeading(first, leading),
            Choice choice => choice.Options.Count(option => CollectLeading(option, leading)) == choice.Options.Length,
            _ => false,
        };
    }
}
