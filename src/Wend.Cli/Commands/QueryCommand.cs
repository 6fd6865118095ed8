using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Cluster.Reading;
using Wend.Cluster.Reading.Past;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Local;

namespace Wend.Cli.Commands;

internal sealed class QueryCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly Option<bool> _stats;
    private readonly PastOption _since;
    private readonly OutputOptions _output;
    private readonly DataOptions _data;
    private readonly LimitOptions _limits;

    private QueryCommand(Terminal terminal, QueryUse use, string name, string description, params string[] examples)
        : base(name, description, examples)
    {
        _terminal = terminal;
        _query = new QueryOptions(this, use);
        _stats = this.AddOption<bool>("--stats", null, "Show rounds, messages, bytes and nodes visited on standard error");
        _since = PastOption.Since(this);
        _output = use == QueryUse.Search
            ? new OutputOptions(this)
            : new OutputOptions(this, OutputFormat.Nt, OutputFormat.Ssd, OutputFormat.Fragments);
        _data = new DataOptions(this, terminal);
        _data.Database.OfferAttaching(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    public static QueryCommand OfQueries(Terminal terminal) => new(
        terminal,
        QueryUse.Once,
        "query",
        "Answer a query on files and folders or, with none, on the database.",
        "wend query '(_*.a.@href=>)*' site --from site/index.html     every page that a visitor can reach",
        "wend query '_*.a.@href[=> and not ->]' site                  links to an anchor that does not exist",
        "wend query 'bib.book[@year > 1995].title' bib.xml            a condition",
        "wend query '//book[author=\"Suciu\"]/title' bib.xml            XPath",
        "wend query 'select A, n: count(B) from _*.book B, B.author A group by A' bib.xml",
        "wend query --file needs.rules node_modules --why                rules, and why each row holds",
        "wend query 'knows+' people.ttl --pairs --output csv          who reaches whom");

    public static QueryCommand OfWords(Terminal terminal) => new(
        terminal,
        QueryUse.Search,
        "search",
        "Find what has some words nearby, the nearest first.",
        "wend search 'Cage Travolta' movies.xml --find db.movie --within 6",
        "wend search 'database warehouses' site --by links --within 2");

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (paths, limits) = (_query.Paths(parsed), _limits.Read(parsed));
        var query = _query.Read(parsed, _data.NamesFor(paths, parsed), _terminal) with
        {
            Advise = true,
            Since = _since.Read(parsed),
            Edges = _output.Read(parsed) == OutputFormat.Nt,
            Fragments = _output.Read(parsed) == OutputFormat.Fragments,
            Objects = _output.Read(parsed) == OutputFormat.Ssd ? QueryObjects.Numbered : QueryObjects.Nested,
        };
        if (query.Since is not null && _output.Read(parsed) is OutputFormat.Lines or OutputFormat.LinesWithNul)
        {
            throw ProblemException.BadInput("--output lines would not tell what was removed from what was added");
        }
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);
        try
        {
            // A mistake in the query is reported before any file is read.
            var program = new Lazy<IQueryProgram>(() => Programs.Compile(QueryRunner.SpecOf(query, limits)));
            await using var database = await _data.OpenAsync(paths, parsed, limits, () => _ = program.Value, stop.Token);
            string[]? Columns() => program.Value.Columns is { } own ? ChangedRows.ColumnsOf(own, query.Since) : null;
            var result = database.Query(query);
            var summary = query.Count
                ? await RowPrinter.PrintCountAsync(result, _terminal, stop.Token)
                : await RowPrinter.PrintAsync(result, WriterFor(query, _output.Read(parsed), Columns), stop.Token);
            foreach (var warning in summary.Warnings) _terminal.Warn(warning);
            if (parsed.GetValue(_stats)) _terminal.Tell(Describe(summary));
            return ExitStatus.Done;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && query.Timeout is { } allowed)
        {
            throw TimeLimit.Of(allowed, server: null)!.Exceeded();
        }
    }

    // A search is for where something is, and not for its text.
    private IRowWriter WriterFor(Query query, OutputFormat? format, Func<string[]?> columns) =>
        query.Language == QueryLanguage.Search && format is OutputFormat.Lines or OutputFormat.LinesWithNul
            ? new LinesWriter(format, _terminal, "node")
            : RowPrinter.WriterFor(format, columns, _terminal, query.Why);

    public static string Describe(QuerySummary summary)
    {
        var (ms, strategy, rounds, messages, bytes, visited) = summary.Stats;
        return $"rows: {summary.Count}, ms: {ms}, strategy: {strategy.ToString().ToLowerInvariant()}, "
            + $"rounds: {rounds}, messages: {messages}, bytes: {bytes}, visited: {visited}"
            + (summary.Stats.PeerBytes > 0 ? $", bytes between sites: {summary.Stats.PeerBytes}" : "");
    }
}
