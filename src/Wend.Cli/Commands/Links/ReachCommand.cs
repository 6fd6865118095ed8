using System.CommandLine;
using Wend.Client;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Cli.Commands.Links;

/// <summary><c>needs</c> and <c>used-by</c>, which differ only in their direction.</summary>
internal sealed class ReachCommand : ListingCommand
{
    private const string Forward = "~>";

    private readonly string _step;
    private readonly Option<bool> _direct;
    private readonly StartOptions _starts;

    private ReachCommand(Terminal terminal, string step, string name, string description, params string[] examples)
        : base(terminal, new Listing(["node"], "node", CanBeDrawn: true), $"{name} file", description, examples)
    {
        _step = step;
        _direct = this.AddOption<bool>("--direct", null, "Follow only one link");
        _starts = new StartOptions(this, meaning: null);
    }

    public static ReachCommand Needs(Terminal terminal) => new(
        terminal,
        Forward,
        "needs",
        "List the documents that a file leads to, through any number of links.",
        "wend needs api/openapi.yaml                    all that it takes to read this file",
        "wend needs README.md --direct --output mermaid  its own links, as a diagram");

    public static ReachCommand UsedBy(Terminal terminal) => new(
        terminal,
        "^~>",
        "used-by",
        "List the documents that lead to a file, through any number of links. The file may be gone.",
        "wend used-by api/money.json                                           what a change to it affects",
        "git diff --name-only main | wend used-by --from-file - --output lines  what a branch affects");

    protected override bool HasDocumentsElsewhere(ParseResult parsed) => _starts.HasFile(parsed);

    protected override Task<Query> QueryAsync(LinkRun run)
    {
        var path = run.Parsed.GetValue(_direct) ? _step : $"({_step})+";
        var query = _starts.Read(run.Parsed, run.Paths, Terminal) is { } starts
            ? StartOptions.Started(new Query(path), Array.ConvertAll(starts, run.NameOf))
            : new Query($"node({QueryText.Quote(run.NameOf(run.Documents[0]))}).{path}");
        return Task.FromResult(query);
    }

    protected override IEnumerable<string[]> GroupsIn(List<Row> rows, Query query, LinkRun run) =>
        [[.. StartsOf(query, run), .. rows.Select(row => row["node"]!)]];

    protected override async Task ReviewAsync(Query query, Data data, LinkRun run)
    {
        if (_step != Forward || data.UnreadTargets.Count == 0) return;
        var reached = run.Parsed.GetValue(_direct) ? [] : await data.Query(query).ToListAsync(run.Cancellation);
        var followed = StartsOf(query, run).Concat(reached.Select(row => row["node"]!));
        if (followed.FirstOrDefault(data.UnreadTargets.ContainsKey) is not { } holder) return;
        Terminal.Warn(
            $"{holder} also links to {data.UnreadTargets[holder]}, which was not read, so the list may be short; "
            + "give a PATH that holds it, or --hidden or --no-gitignore");
    }

    private static IEnumerable<string> StartsOf(Query query, LinkRun run) =>
        query.From.Concat(run.Documents.Select(run.NameOf)).Select(SourceName.Normalise);
}
