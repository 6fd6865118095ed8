using System.CommandLine;
using Wend.Cli.Output;
using Wend.Cli.Watching;
using Wend.Graph;

namespace Wend.Cli.Commands;

internal sealed class WatchCommand : ExampleCommand
{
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
        _query = new QueryOptions(this, QueryUse.View);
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
        var (paths, limits, since) = (_query.Paths(parsed), _limits.Read(parsed), parsed.GetValue(_since));
        var query = _query.Read(parsed, _files.NamesFor(paths, parsed), _terminal);
        var printer = new ChangePrinter(parsed.GetValue(_output) ?? ChangeFormat.Rows, _terminal, knowsAllRows: since is null);
        if (paths.Length == 0)
        {
            await using var stored = await _database.OpenAsync(parsed, cancellation, limits: limits);
            await foreach (var news in stored.WatchAsync(query.Text, since, cancellation)) printer.Print(news);
            return;
        }

        if (since is not null) throw ProblemException.BadInput("--since is for a view; files have no versions to resume from");
        await new LiveAnswer(query, printer.Print).OfFilesAsync(
            paths, _files.Read(parsed, limits, _terminal), _database.Settings(parsed, limits), cancellation);
    }
}
