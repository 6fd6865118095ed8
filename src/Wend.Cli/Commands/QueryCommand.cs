using System.CommandLine;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Reading;
using Wend.Engine.Planning;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class QueryCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly Option<bool> _stats;
    private readonly Option<OutputFormat?> _output;
    private readonly DatabaseOptions _database;
    private readonly FileOptions _files;
    private readonly LimitOptions _limits;

    public QueryCommand(Terminal terminal)
        : base(
            "query",
            "Answer a query on files and folders or, with none, on the database.",
            "wend query '(_*.a.@href=>)*' site --from site/index.html     every page that a visitor can reach",
            "wend query '_*.a.@href[=> and not ->]' site                  links to an anchor that does not exist",
            "wend query 'bib.book[@year > 1995].title' bib.xml            a condition",
            "wend query 'knows+' people.ttl --pairs --output csv          who reaches whom")
    {
        _terminal = terminal;
        _query = new QueryOptions(this);
        _stats = this.AddOption<bool>("--stats", null, "Show rounds, messages, bytes and nodes visited on standard error");
        _output = this.AddOutput();
        _database = new DatabaseOptions(this, mayCreate: true);
        _files = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (query, paths, limits) = (_query.Read(parsed), _query.Paths(parsed), _limits.Read(parsed));
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (query.Timeout is { } timeout) stop.CancelAfter(timeout);
        try
        {
            await using var database = paths.Length == 0
                ? await _database.OpenAsync(parsed, stop.Token, limits: limits)
                : await LoadAsync(query, paths, parsed, limits, stop.Token);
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

    private async Task<IWendDatabase> LoadAsync(Query query, string[] paths, ParseResult parsed, Limits limits, CancellationToken cancellation)
    {
        var (settings, load) = (_database.Settings(parsed, limits), _files.Read(parsed, limits, _terminal));
        var starting = Task.Run(() => Database.InMemory(settings), CancellationToken.None);
        try
        {
            // A mistake in the query is reported before the files are read.
            Planner.Plan(QueryRunner.SpecOf(query, limits));
            var files = await load.InspectAsync(_files.Find(paths, parsed, _terminal.Warn).Files, withTags: false, cancellation);
            await load.WriteAsync(await starting, files, [], cancellation);
            return await starting;
        }
        catch
        {
            await (await starting).DisposeAsync();
            throw;
        }
    }

    private static string Describe(QuerySummary summary)
    {
        var (ms, strategy, rounds, messages, bytes, visited) = summary.Stats;
        return $"rows: {summary.Count}, ms: {ms}, strategy: {strategy.ToString().ToLowerInvariant()}, "
            + $"rounds: {rounds}, messages: {messages}, bytes: {bytes}, visited: {visited}";
    }
}
