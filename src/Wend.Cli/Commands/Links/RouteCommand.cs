using Wend.Client;
using Wend.Languages;

namespace Wend.Cli.Commands.Links;

internal sealed class RouteCommand(Terminal terminal) : ListingCommand(
    terminal,
    new Listing(["source", "line", "target"], "target", CanBeDrawn: false),
    "route from to",
    "Print a shortest chain of links from one document to another.",
    "wend route README.md api/money.json  why the one depends on the other")
{
    protected override Task<Query> QueryAsync(LinkRun run) =>
        Task.FromResult(new Query($"route {string.Join(' ', run.Documents.Select(run.NameOf).Select(QueryText.Quote))}."));
}
