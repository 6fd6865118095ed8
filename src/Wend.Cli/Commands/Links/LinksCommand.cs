using System.CommandLine;
using Wend.Cli.Findings;
using Wend.Client;
using Wend.Schemas.Checks;

namespace Wend.Cli.Commands.Links;

internal sealed class LinksCommand : LinkCommand
{
    private readonly FindingOptions _findings;

    public LinksCommand(Terminal terminal)
        : base(
            terminal,
            ReadManner.Judging,
            "links",
            "Find broken links and anchors, and files that do not parse. The exit status is 1 if there is any.",
            "wend links                                       in the current folder",
            "wend links public --base https://shop.example/   in a site, with its links to its own URL",
            "wend links --baseline known.jsonl --output github  in CI, only what is new",
            "wend links --since 2026-03-01                    in the database, what has broken or been mended",
            "wend links --external --output lines             the URLs, for another tool to try") =>
        _findings = new FindingOptions(this);

    protected override OutputOptions Output => _findings.Output;

    protected override Task<Query> QueryAsync(LinkRun run) =>
        Task.FromResult(new Query(_findings.ListsExternal(run.Parsed) ? "external links." : "broken links."));

    protected override async Task<int> AnswerAsync(Query query, LinkRun run)
    {
        var printer = _findings.Read(run.Parsed, run.Names, Terminal);
        var columns = LinkRows.ColumnsOf(_findings.ListsExternal(run.Parsed) ? LinkRowKind.External : LinkRowKind.Detailed);
        await using var data = await Data.OpenLinksAsync(run.Paths, run.Parsed, run.Limits, run.Cancellation);
        return await printer.PrintAsync(data, query, columns, run.Cancellation);
    }

    protected override bool AsksOfPast(ParseResult parsed) => base.AsksOfPast(parsed) || _findings.Since.Read(parsed) is not null;

    protected override Func<Row, bool> FilterOf(LinkRun run) =>
        _findings.Read(run.Parsed, run.Names, Terminal).Filter.KeepsAlways;
}
