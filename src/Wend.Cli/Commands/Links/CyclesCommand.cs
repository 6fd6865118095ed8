using Wend.Client;

namespace Wend.Cli.Commands.Links;

internal sealed class CyclesCommand(Terminal terminal) : ListingCommand(
    terminal,
    new Listing(["nodes"], "nodes", CanBeDrawn: true),
    "cycles",
    "List the groups of documents that all lead to each other.",
    "wend cycles schemas                            schemas that refer to each other",
    "wend cycles schemas --output dot | dot -Tsvg  as a picture")
{
    protected override Task<Query> QueryAsync(LinkRun run) => Task.FromResult(new Query("cycles."));

    protected override IEnumerable<string[]> GroupsIn(List<Row> rows, Query query, LinkRun run) =>
        rows.Select(row => row.Json.GetProperty("nodes").EnumerateArray().Select(name => name.GetString()!).ToArray());
}
