using System.CommandLine;
using Wend.Cli.Findings;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Schemas.Checks;

namespace Wend.Cli.Commands;

internal sealed class CheckCommand : ExampleCommand
{
    private readonly Terminal _terminal;
    private readonly Argument<string[]> _paths;
    private readonly Option<bool> _valid;
    private readonly Option<string?> _dtd;
    private readonly Option<string?> _xsd;
    private readonly Option<bool> _links;
    private readonly Option<string?> _schema;
    private readonly Option<bool> _classify;
    private readonly Option<string?> _refines;
    private readonly Option<string?> _constraints;
    private readonly StartOptions _starts;
    private readonly Option<string?> _view;
    private readonly FindingOptions _findings;
    private readonly DataOptions _data;
    private readonly LimitOptions _limits;

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Print a row for each violation in some files or, with none, in the database. The exit status is 1 if there is any.",
            "wend check manual                               each document against its own DTD",
            "wend check site --links                         broken links and anchors",
            "wend check --constraints keys.check --view bad  keep the violations current, for 'wend watch bad'")
    {
        _terminal = terminal;
        _paths = this.AddArgument<string[]>("files", "Files and folders to read", ArgumentArity.ZeroOrMore);
        _valid = this.AddOption<bool>(
            "--valid", null, "Check each document against its own DTD [default, if no other check is named]");
        _dtd = this.AddOption<string?>("--dtd", "FILE", "Check all XML against this DTD");
        _xsd = this.AddOption<string?>("--xsd", "FILE", "Check all XML against this XML Schema");
        _links = this.AddOption<bool>("--links", null, "Find broken links and anchors");
        _schema = this.AddOption<string?>("--schema", "FILE", "Check all data against this graph schema");
        _classify = this.AddOption<bool>("--classify", null, "Print each node's classes in that schema instead");
        _refines = this.AddOption<string?>("--refines", "FILE", "Check instead that the schema refines this one");
        _constraints = this.AddOption<string?>("--constraints", "FILE", "Check these constraints and rules");
        _starts = new StartOptions(this, "Take this node for a root of the graph schema");
        _view = this.AddOption<string?>("--view", "NAME", "Make the check a view of the database");
        _findings = new FindingOptions(this);
        _data = new DataOptions(this, terminal, ReadManner.Checking);
        _limits = new LimitOptions(this);
        SetAction(RunAsync);
    }

    private Query QueryOf(ParseResult parsed, Limits limits, bool needsDetails)
    {
        string? Naming(string word, Option<string?> option) =>
            parsed.GetValue(option) is { } path ? $"{word} {SchemaQueries.Quoted(path)}" : null;
        var (classifies, refined, file) = (parsed.GetValue(_classify), parsed.GetValue(_refines), parsed.GetValue(_constraints));
        var schema = Naming(classifies ? "classify" : refined is null ? "schema" : "refines", _schema);
        if (schema is null && (classifies || refined is not null))
        {
            throw ProblemException.BadInput("--classify and --refines need --schema");
        }
        string?[] named =
        [
            parsed.GetValue(_valid) ? "valid" : null,
            _findings.ListsExternal(parsed) ? "external links"
                : !parsed.GetValue(_links) ? null
                : needsDetails ? "broken links"
                : "links",
            Naming("dtd", _dtd),
            Naming("xsd", _xsd),
            schema + Naming("", _refines),
        ];
        string[] statements =
        [
            .. file is null ? [] : (string[])[TextFile.Read(file).ReplaceLineEndings("\n")],
            .. named.Where(statement => !string.IsNullOrEmpty(statement)).Select(statement => statement + "."),
        ];
        if (classifies && statements.Length > 1) throw ProblemException.BadInput("--classify goes with no other check");
        var query = new Query(string.Join('\n', statements.DefaultIfEmpty("valid.")))
        {
            Language = classifies ? QueryLanguage.Schema : QueryLanguage.Check,
        };
        try
        {
            return SchemaQueries.WithFiles(
                query, [parsed.GetValue(_dtd), parsed.GetValue(_xsd), parsed.GetValue(_schema), refined], limits);
        }
        catch (ProblemException problem) when (file is not null && problem.Message.StartsWith("query:", StringComparison.Ordinal))
        {
            throw new ProblemException(problem.Kind, file + problem.Message["query".Length..]);
        }
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var (limits, paths) = (_limits.Read(parsed), parsed.GetValue(_paths) ?? []);
        var (names, view) = (_data.NamesFor(paths, parsed), parsed.GetValue(_view));
        var printer = _findings.Read(parsed, names, _terminal);
        var query = StartOptions.Started(
            QueryOf(parsed, limits, needsDetails: printer.NeedsDetails && view is null),
            _starts.Read(parsed, paths, _terminal)?.Select(start => names.NameOf(start, isFile: false)).ToArray());
        if (view is { } name)
        {
            if (printer.Filter.IsInUse) throw ProblemException.BadInput("a view has all findings, so it takes no filter");
            query = query with { At = _data.At.Read(parsed), Since = printer.Since };
            if (paths is not [])
            {
                throw ProblemException.BadInput(
                    "a view is on the database; 'wend watch --lang check links FOLDER' follows files");
            }
            await using var database = await _data.Database.OpenAsync(parsed, cancellation, create: true, limits);
            _terminal.Print($"version {await database.CreateViewAsync(name, query, cancellation)}: view created");
            return ExitStatus.Done;
        }

        var needsData = paths is not [] || query.Text.Contains('\n') || parsed.GetValue(_refines) is null;
        var asksOnlyOfLinks = query.Text is "links." or "broken links." or "external links.";
        await using var data = await (!needsData ? Data.NoneAsync(limits)
            : asksOnlyOfLinks ? _data.OpenLinksAsync(paths, parsed, limits, cancellation)
            : _data.OpenAsync(paths, parsed, limits, () => { }, cancellation));
        if (query.Language == QueryLanguage.Check)
        {
            var columns = LinkRows.ColumnsOf(_findings.ListsExternal(parsed) ? LinkRowKind.External : LinkRowKind.Plain);
            return await printer.PrintAsync(data, query, columns, cancellation);
        }
        var writer = RowPrinter.WriterFor(_findings.Output.Read(parsed), () => null, _terminal);
        var classes = data.Query(query with { Since = printer.Since });
        foreach (var warning in (await RowPrinter.PrintAsync(classes, writer, cancellation)).Warnings)
        {
            _terminal.Warn(warning);
        }
        return ExitStatus.Done;
    }
}
