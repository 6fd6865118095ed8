using System.CommandLine;
using Wend.Cli.Output;
using Wend.Cli.Watching;
using Wend.Client;
using Wend.Graph;

namespace Wend.Cli.Commands.Links;

/// <summary>One run of a <see cref="LinkCommand"/>.</summary>
/// <param name="Parsed">Its command line.</param>
/// <param name="Paths">The files and folders to read. With none, it is on the database.</param>
/// <param name="Names">Of their files.</param>
/// <param name="Limits">As chosen.</param>
/// <param name="Cancellation">Stops it.</param>
internal sealed record LinkRun(ParseResult Parsed, string[] Paths, FileNames Names, Limits Limits, CancellationToken Cancellation);

/// <summary>A command that needs no query, because it writes one. It can show that query, run it, or keep it live.</summary>
internal abstract class LinkCommand : ExampleCommand
{
    private readonly Argument<string[]> _arguments;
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
        Documents = [.. usage.Split(' ').Skip(1).Select(name => this.AddArgument<string?>(name, "A document", ArgumentArity.ZeroOrOne))];
        _arguments = this.AddArgument<string[]>(
            "paths", "Files and folders to read [default: the database, or else the current folder]", ArgumentArity.ZeroOrMore);
        _showQuery = this.AddOption<bool>("--show-query", null, "Print the query, and do not run it");
        _watch = this.AddOption<bool>("--watch", null, "Print the answer, and then its changes, until stopped");
        (Data, _limits) = (new DataOptions(this, terminal, manner), new LimitOptions(this));
        SetAction(RunAsync);
    }

    protected Terminal Terminal { get; }

    protected DataOptions Data { get; }

    protected Argument<string?>[] Documents { get; }

    protected abstract OutputOptions Output { get; }

    protected abstract Task<Query> QueryAsync(LinkRun run);

    /// <summary>Prints the answer, and gives the exit status.</summary>
    protected virtual async Task<int> AnswerAsync(Query query, LinkRun run)
    {
        await using var data = await OpenAsync(run);
        var format = Output.Read(run.Parsed);
        var summary = format is OutputFormat.Dot or OutputFormat.Mermaid
            ? await DrawAsync(query, data, format.Value, run)
            : await RowPrinter.PrintAsync(data.Query(query), WriterFor(format), run.Cancellation);
        foreach (var warning in summary.Warnings) Terminal.Warn(warning);
        return ExitStatus.Done;
    }

    /// <summary>Which of the rows of a live answer to print.</summary>
    protected virtual Func<Row, bool> FilterOf(LinkRun run) => _ => true;

    /// <summary>Only for a command that offers diagrams.</summary>
    protected virtual Task<Diagram> DiagramAsync(List<Row> rows, Data data, LinkRun run) => throw new NotSupportedException();

    /// <summary>Arguments that are paths although they stand in a document's place.</summary>
    protected virtual IEnumerable<string> FirstPaths(ParseResult parsed) => [];

    protected abstract string[] Columns { get; }

    protected Task<Data> OpenAsync(LinkRun run) => Data.OpenAsync(run.Paths, run.Parsed, run.Limits, () => { }, run.Cancellation);

    protected string NameOf(Argument<string?> document, LinkRun run) => run.Parsed.GetValue(document) is { } typed
        ? run.Names.NameOf(typed, isFile: true)
        : throw ProblemException.BadInput($"give a document as {document.Name.ToUpperInvariant()}; see 'wend {Name} --help'");

    // A document that is a single scalar has a value, but it is its name that a script wants.
    private IRowWriter WriterFor(OutputFormat? format) => format is OutputFormat.Lines or OutputFormat.LinesWithNul
        ? new LinesWriter(format, Terminal, "node")
        : RowPrinter.WriterFor(format, () => Columns, Terminal);

    private async Task<QuerySummary> DrawAsync(Query query, Data data, OutputFormat format, LinkRun run)
    {
        var result = data.Query(query);
        Terminal.Print((await DiagramAsync(await result.ToListAsync(run.Cancellation), data, run)).Text(format));
        return result.Summary;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        string[] paths = [.. FirstPaths(parsed), .. parsed.GetValue(_arguments) ?? []];
        if (paths is [] && !Data.Database.IsNamedOrThere(parsed)) paths = ["."];
        var run = new LinkRun(parsed, paths, Data.NamesFor(paths, parsed), _limits.Read(parsed), cancellation);
        if (paths is []) run = run with { Names = await Data.NamesInDatabaseAsync(parsed, run.Limits, cancellation) };

        var query = await QueryAsync(run);
        if (parsed.GetValue(_showQuery)) Terminal.Print(query.Text);
        else if (parsed.GetValue(_watch)) await WatchAsync(query, run);
        else return await AnswerAsync(query, run);
        return ExitStatus.Done;
    }

    private Task WatchAsync(Query query, LinkRun run) => throw new NotImplementedException();
}
