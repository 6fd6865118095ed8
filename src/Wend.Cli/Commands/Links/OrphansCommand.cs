using Wend.Client;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Cli.Commands.Links;

internal sealed class OrphansCommand : ListingCommand
{
    private readonly StartOptions _starts;

    public OrphansCommand(Terminal terminal)
        : base(
            terminal,
            new Listing(["node"], "node", CanBeDrawn: false),
            "orphans",
            "List the documents that no chain of links reaches.",
            "wend orphans site                           from its index page or README",
            "wend orphans api --from api/openapi.yaml    schemas that are no longer used",
            "wend orphans docs --include '*.md'          among the pages only") =>
        _starts = new StartOptions(this, "Start at this document [default: the top's index page and README]");

    protected override async Task<Query> QueryAsync(LinkRun run)
    {
        var starts = _starts.Read(run.Parsed, run.Paths, Terminal)?.Select(run.NameOf).ToArray() ?? await TopsAsync(run);
        if (starts is []) return StartOptions.Started(new Query("~>"), starts);

        // Without a start that exists, every document would be an orphan, and a script might delete them.
        string[] lines =
        [
            .. starts.Select(start => $"top({QueryText.Quote(start)})."),
            "reached(D) :- top(T), T {(~>)*} D.",
            "started :- reached(_).",
            "?- {node: D} :- started, doc(D), not reached(D).",
        ];
        return new Query(string.Join('\n', lines));
    }

    private static bool IsFrontPage(string fileName) =>
        Path.GetFileNameWithoutExtension(fileName).ToLowerInvariant() is "index" or "_index" or "readme"
        && Path.GetExtension(fileName).ToLowerInvariant() is ".html" or ".htm" or ".xhtml" or ".md" or ".markdown" or ".mdx";

    // A folder that holds nothing but folders, as an archive often does, has its top further down.
    private static IEnumerable<string> FrontPagesUnder(string root, IEnumerable<string> names)
    {
        string[] below = [.. from name in names where name.StartsWith(root, StringComparison.Ordinal) select name[root.Length..]];
        string[] own = [.. below.Where(name => !name.Contains('/'))];
        return own is not []
            ? own.Where(IsFrontPage).Select(name => root + name)
            : below.GroupBy(name => root + name[..(name.IndexOf('/') + 1)], name => root + name)
                .SelectMany(folder => FrontPagesUnder(folder.Key, folder));
    }

    private async Task<string[]> TopsAsync(LinkRun run)
    {
        var names = await Data.ListAsync(run.Paths, run.Parsed, run.Limits, run.Cancellation);
        string NameOf(string path) => SourceName.Normalise(run.NameOf(path));
        var isFile = run.Paths.ToLookup(path => names.Contains(NameOf(path)));
        var roots = run.Paths is [] ? [""] : Data.NamesFor([.. isFile[false]], run.Parsed).Roots;
        string[] tops = [.. isFile[true].Select(NameOf).Union(roots.SelectMany(root => FrontPagesUnder(root, names)))];
        return tops is []
            ? throw ProblemException.BadInput("there is no index page or README to start at; name a start with --from")
            : tops;
    }
}
