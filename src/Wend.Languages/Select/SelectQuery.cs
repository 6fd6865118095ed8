using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>A parsed <c>select</c>.</summary>
/// <param name="Body">The query.</param>
/// <param name="Mentions">The names and labels that its paths ask for.</param>
internal sealed record SelectQuery(Selection Body, PathQuery Mentions)
{
    /// <exception cref="ProblemException">The text is malformed or over a limit.</exception>
    public static SelectQuery Parse(QueryText text, IReadOnlyDictionary<string, string> prefixes)
    {
        text.HasComments = true;
        var paths = new PathParser(text, prefixes);
        var written = new SelectParser(text, paths).ParseQuery();
        if (!text.Rest.IsEmpty) throw text.Expected("',', a clause such as from or where, or the end of the query");

        var binder = new BlockBinder(text, paths);
        var body = binder.Bind(written, outer: null);
        paths.RefuseStraySteps("a path in from");

        var mentions = new PathQuery(
            PathExpression.Empty, [.. paths.Starts.Select(start => start.Start.Name).Distinct()],
            [.. paths.SoughtLabels.Distinct()]);
        var bound = NodeSources.Survey(body);

        // These also have the conditions of the where clause that were pushed down to them.
        return new SelectQuery(body, mentions with
        {
            ReadsPast = paths.ReadsPast,
            Written = [.. paths.Written, .. bound.Select(term => term.Path)],
            FromStarts = [.. bound.Where(term => term.Origin is null).Select(term => term.Path)],
        });
    }
}
