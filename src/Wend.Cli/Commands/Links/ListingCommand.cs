using Wend.Cli.Output;
using Wend.Client;

namespace Wend.Cli.Commands.Links;

/// <summary>What the rows of a <see cref="ListingCommand"/> are like.</summary>
/// <param name="Columns">Their members.</param>
/// <param name="Named">The member that <c>--output lines</c> prints.</param>
/// <param name="CanBeDrawn">Whether the command offers diagrams.</param>
internal sealed record Listing(string[] Columns, string Named, bool CanBeDrawn);

/// <summary>A <see cref="LinkCommand"/> whose rows are an answer, and not findings.</summary>
internal abstract class ListingCommand : LinkCommand
{
    private readonly Listing _listing;

    protected ListingCommand(Terminal terminal, Listing listing, string usage, string description, params string[] examples)
        : base(terminal, ReadManner.Surveying, usage, description, examples)
    {
        _listing = listing;
        Output = new OutputOptions(this, listing.CanBeDrawn ? [OutputFormat.Dot, OutputFormat.Mermaid] : []);
    }

    protected override OutputOptions Output { get; }

    /// <summary>The documents of a diagram. Links are drawn within each group.</summary>
    protected virtual IEnumerable<string[]> GroupsIn(List<Row> rows, Query query, LinkRun run) =>
        [[.. rows.Select(row => row[_listing.Named]!)]];

    /// <summary>Warns of what the answer may lack.</summary>
    protected virtual Task ReviewAsync(Query query, Data data, LinkRun run) => Task.CompletedTask;

    protected override async Task<int> AnswerAsync(Query query, LinkRun run)
    {
        var format = Output.Read(run.Parsed);
        await using var data = await OpenAsync(run);
        var result = data.Query(query);
        QuerySummary summary;
        if (format is OutputFormat.Dot or OutputFormat.Mermaid)
        {
            string[][] groups = [.. GroupsIn(await result.ToListAsync(run.Cancellation), query, run)];
            summary = result.Summary;
            Terminal.PrintExactly((await DiagramAsync(groups, data, run.Cancellation)).Text(format.Value));
        }
        else
        {
            summary = await RowPrinter.PrintAsync(result, WriterFor(format), run.Cancellation);
        }
        foreach (var warning in summary.Warnings) Terminal.Warn(warning);
        await ReviewAsync(query, data, run);
        return ExitStatus.Done;
    }

    private static async Task<Diagram> DiagramAsync(string[][] groups, Data data, CancellationToken cancellation)
    {
        var groupOf = groups.SelectMany(group => group.Distinct(), (group, name) => (name, group)).ToDictionary();
        if (groupOf.Count == 0) return new Diagram([], []);

        // Backwards, since only that step can start at a document that is absent.
        var links = await data.Query(new Query("^~>") { From = [.. groupOf.Keys], Pairs = true }).ToListAsync(cancellation);
        return new Diagram(
            [.. groupOf.Keys],
            [.. links.Select(row => (From: row["node"]!, To: row["from"]!))
                .Where(link => groupOf.TryGetValue(link.From, out var group) && group == groupOf.GetValueOrDefault(link.To))]);
    }

    // A document that is a single scalar has a value, but it is its name that a script wants.
    private IRowWriter WriterFor(OutputFormat? format) => format is OutputFormat.Lines or OutputFormat.LinesWithNul
        ? new LinesWriter(format, Terminal, _listing.Named)
        : RowPrinter.WriterFor(format, () => _listing.Columns, Terminal);
}
