using System.CommandLine;
using Wend.Cli.Output;
using Wend.Cli.Watching;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Commands.Links;

/// <summary>One run of a <see cref="LinkCommand"/>.</summary>
/// <param name="Parsed">Its command line.</param>
/// <param name="Documents">As typed before the paths.</param>
/// <param name="Paths">The files and folders to read. With none, it is on the database.</param>
/// <param name="Names">Of their files.</param>
/// <param name="Limits">As chosen.</param>
/// <param name="Cancellation">Stops it.</param>
internal sealed record LinkRun(
    ParseResult Parsed, string[] Documents, string[] Paths, FileNames Names, Limits Limits, CancellationToken Cancellation)
{
    public string NameOf(string typed) => Names.NameOf(typed, isFile: true);
}

/// <summary>A command that needs no query, because it writes one. It can show that query, run it, or keep it live.</summary>
internal abstract class LinkCommand : ExampleCommand
{
    private readonly Argument<string?>[] _documents;
    private readonly Argument<string[]> _paths;
    private readonly Option<bool> _showQuery;
    private readonly Option<bool> _watch;
    private readonly LimitOptions _limits;

    /// <param name="terminal">Where it runs.</param>
    /// <param name="manner">How it reads files.</param>
    /// <param name="usage">Its name, and those of the documents that come before the paths.</param>
    /// <param name="description">For the help.</param>
    /// <param name="examples">For the help.</param>
    protected LinkCommand(Terminal terminal, ReadManner manner, string usage, string description, params string[] examples)
        : base(usage.Split(' ')[0], description, examples)
    {
        Terminal = terminal;
        _documents = Array.ConvertAll(
            usage.Split(' ')[1..], name => this.AddArgument<string?>(name, "A document", ArgumentArity.ZeroOrOne));
        _paths = this.AddArgument<string[]>(
            "paths", "Files and folders to read [default: the database, or else the current folder]", ArgumentArity.ZeroOrMore);
        _showQuery = this.AddOption<bool>("--show-query", null, "Print the query, and do not run it");
        _watch = this.AddOption<bool>("--watch", null, "Print the answer, and then its changes, until stopped");
        (Data, _limits) = (new DataOptions(this, terminal, manner), new LimitOptions(this));
        SetAction(RunAsync);
    }

    protected Terminal Terminal { get; }

    protected DataOptions Data { get; }

    protected abstract OutputOptions Output { get; }

    protected abstract Task<Query> QueryAsync(LinkRun run);

    /// <summary>Prints the answer, and gives the exit status.</summary>
    protected abstract Task<int> AnswerAsync(Query query, LinkRun run);

    /// <summary>Which of the rows of a live answer to print.</summary>
    protected virtual Func<Row, bool> FilterOf(LinkRun run) => _ => true;

    /// <summary>Whether an option stands for the documents, so that all arguments are paths.</summary>
    protected virtual bool HasDocumentsElsewhere(ParseResult parsed) => false;

    protected virtual bool AsksOfPast(ParseResult parsed) => Data.At.Read(parsed) is not null;

    protected Task<Data> OpenAsync(LinkRun run) => Data.OpenAsync(run.Paths, run.Parsed, run.Limits, () => { }, run.Cancellation);

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string[] arguments = [.. _documents.Select(parsed.GetValue).OfType<string>(), .. parsed.GetValue(_paths) ?? []];
        var documentCount = HasDocumentsElsewhere(parsed) ? 0 : _documents.Length;
        if (arguments.Length < documentCount)
        {
            var lacking = _documents[arguments.Length].Name.ToUpperInvariant();
            throw ProblemException.BadInput($"give a document as {lacking}; see 'wend {Name} --help'");
        }
        var paths = arguments[documentCount..];
        if (paths is [] && !Data.Database.IsNamedOrThere(parsed) && !AsksOfPast(parsed)) paths = ["."];
        var run = new LinkRun(
            parsed, arguments[..documentCount], paths, Data.NamesFor(paths, parsed), _limits.Read(parsed), cancellation);

        var query = await QueryAsync(run);
        if (parsed.GetValue(_showQuery)) Terminal.PrintExactly(query.Text);
        else if (parsed.GetValue(_watch)) await WatchAsync(query, run);
        else return await AnswerAsync(query with { Advise = true }, run);
        return ExitStatus.Done;
    }

    private async Task WatchAsync(Query query, LinkRun run)
    {
        if (Output.Read(run.Parsed) is not (null or OutputFormat.Jsonl))
        {
            throw ProblemException.BadInput("--watch prints rows behind + and -, so its only --output is jsonl");
        }
        if (AsksOfPast(run.Parsed)) throw ProblemException.BadInput("--watch follows the present, and no earlier version");
        if (query.Limit == 0) throw StartOptions.NeverARow();

        var format = Output.Read(run.Parsed) is null ? ChangeFormat.Rows : ChangeFormat.Jsonl;
        var (printer, keeps) = (new ChangePrinter(format, Terminal, knowsAllRows: true), FilterOf(run));
        var live = new LiveAnswer(query, news =>
            printer.Print(news with { Added = [.. news.Added.Where(keeps)], Removed = [.. news.Removed.Where(keeps)] }));
        if (run.Paths is [])
        {
            await using var database = await Data.Database.OpenAsync(run.Parsed, run.Cancellation, limits: run.Limits);
            await live.OfDatabaseAsync(database, run.Cancellation);
            return;
        }
        var load = Data.Files.Read(run.Parsed, run.Limits, Terminal);
        await live.OfFilesAsync(run.Paths, load, Data.Database.Settings(run.Parsed, run.Limits), run.Cancellation);
    }
}
