using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Queries;
using Wend.Engine.Planning;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class QueryCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly Option<bool> _stats;
    private readonly Option<OutputFormat?> _output;
    private readonly SiteOption _sites;
    private readonly FileOptions _files;
    private readonly LimitOptions _limits;

    public QueryCommand(Terminal terminal)
        : base(
            "query",
            "Answer a query on files and folders.",
            "wend query '(_*.a.@href=>)*' site --from site/index.html     every page that a visitor can reach",
            "wend query '_*.a.@href[=> and not ->]' site                  links to an anchor that does not exist",
            "wend query 'bib.book[@year > 1995].title' bib.xml            a condition",
            "wend query 'knows+' people.ttl --pairs --output csv          who reaches whom")
    {
        _terminal = terminal;
        _query = new QueryOptions(this);
        _stats = this.AddOption<bool>("--stats", null, "Show rounds, messages, bytes and nodes visited on standard error");
        _output = this.AddChoice<OutputFormat>("--output", "How to print rows [default: table on a terminal, else jsonl]");
        _sites = new SiteOption(this);
        _files = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (query, paths, limits, layout) = (_query.Read(parsed), _query.Paths(parsed), _limits.Read(parsed), _sites.Read(parsed));
        var starting = Task.Run(() => new MemoryDatabase(layout, limits), CancellationToken.None);

        // A mistake in the query is reported before the files are read.
        Planner.Plan(QueryRunner.SpecOf(query, limits));
        if (paths.Length == 0) throw ProblemException.BadInput("give the files or folders to query");

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);
        try
        {
            var sources = await _files.ReadAsync(paths, parsed, limits, _terminal, stop.Token);
            await using var database = await starting;
            await database.LoadAsync(sources, stop.Token);
            var summary = await RowPrinter.PrintAsync(database.Query(query), query, parsed.GetValue(_output), _terminal, stop.Token);
            foreach (var warning in summary.Warnings) _terminal.Warn(warning);
            if (parsed.GetValue(_stats)) _terminal.Tell(Describe(summary));
            return ExitStatus.Done;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested && query.Timeout is { } allowed)
        {
            throw Problems.TimedOut(allowed);
        }
    }

    private static string Describe(QuerySummary summary)
    {
        var (ms, strategy, rounds, messages, bytes, visited) = summary.Stats;
        return $"rows: {summary.Count}, ms: {ms}, strategy: {strategy.ToString().ToLowerInvariant()}, "
            + $"rounds: {rounds}, messages: {messages}, bytes: {bytes}, visited: {visited}";
    }
}
