using System.CommandLine;
using Wend.Cli.Output;
using Wend.Cluster;
using Wend.Cluster.Reading;
using Wend.Graph;
using Wend.Schemas;

namespace Wend.Cli.Commands;

internal sealed class WatchCommand : ExampleCommand
{
    private const string OwnView = "watch";

    private readonly Terminal _terminal;
    private readonly QueryOptions _query;
    private readonly Option<long?> _since;
    private readonly Option<ChangeFormat?> _output;
    private readonly DatabaseOptions _database;
    private readonly FileOptions _files;
    private readonly LimitOptions _limits;

    public WatchCommand(Terminal terminal)
        : base(
            "watch",
            "Print an answer's rows and then its changes, until stopped: of a query on files as they are "
                + "edited, or of the view with this name.",
            "wend watch '_*.a.@href[=> and not ->]' site                  broken anchors, while you edit",
            "wend watch broken --since 42 --server http://127.0.0.1:7700  a view, from where you left off")
    {
        _terminal = terminal;
        _query = new QueryOptions(this, isOfView: true);
        _since = this.AddNumber(
            "--since", "VERSION", "Print only a view's changes after this version, if they are kept", long.MaxValue);
        _output = this.AddChoice<ChangeFormat>("--output", "Rows behind + and -, or an object for each version [default: rows]");
        _database = new DatabaseOptions(this, mayCreate: true);
        _files = new FileOptions(this);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (query, paths, limits, since) =
            (_query.Read(parsed), _query.Paths(parsed), _limits.Read(parsed), parsed.GetValue(_since));
        var printer = new ChangePrinter(parsed.GetValue(_output) ?? ChangeFormat.Rows, _terminal, knowsAllRows: since is null);
        if (paths.Length == 0)
        {
            await using var stored = await _database.OpenAsync(parsed, cancellation, limits: limits);
            await foreach (var news in stored.WatchAsync(query.Text, since, cancellation)) printer.Print(news);
            return;
        }

        if (since is not null) throw ProblemException.BadInput("--since is for a view; files have no versions to resume from");
        Programs.Compile(QueryRunner.SpecOf(query, limits));
        await using var database = Database.InMemory(_database.Settings(parsed, limits));
        using var files = new FileFollower(paths, _files.Read(parsed, limits, _terminal), database);
        await files.SyncAsync(cancellation);
        await database.CreateViewAsync(OwnView, query, cancellation);

        // Whichever fails first, such as by a closed pipe, stops the other.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] work = [PrintAsync(database, printer, stop.Token), files.FollowAsync(stop.Token)];
        var first = await Task.WhenAny(work);
        await stop.CancelAsync();
        await Task.WhenAll(work).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await first;
    }

    private static async Task PrintAsync(Database database, ChangePrinter printer, CancellationToken cancellation)
    {
        await foreach (var news in database.WatchAsync(OwnView, null, cancellation)) printer.Print(news);
    }
}
