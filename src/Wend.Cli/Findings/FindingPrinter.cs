using System.Text.Json;
using Wend.Cli.Commands;
using Wend.Cli.Output;
using Wend.Client;
using Wend.Client.Http;
using Wend.Cluster.Reading.Past;
using Wend.Graph;

namespace Wend.Cli.Findings;

/// <summary>Prints the rows of a check and the line that sums it up, and gives the exit status.</summary>
internal sealed class FindingPrinter
{
    private readonly OutputFormat _format;
    private readonly FileNames _names;
    private readonly Terminal _terminal;
    private readonly bool _areViolations;
    private readonly RootAdvice _rootAdvice;
    private long _count;
    private long _mendedCount;

    /// <param name="format">As chosen.</param>
    /// <param name="filter">Which rows to print.</param>
    /// <param name="names">Of the files.</param>
    /// <param name="terminal">Where.</param>
    /// <param name="areViolations">False for external links.</param>
    public FindingPrinter(OutputFormat? format, FindingFilter filter, FileNames names, Terminal terminal, bool areViolations)
    {
        (Filter, _names, _terminal, _areViolations) = (filter, names, terminal, areViolations);
        _rootAdvice = new RootAdvice(names);
        var onScreen = areViolations ? OutputFormat.Report : OutputFormat.Table;
        _format = format ?? (terminal.OutputIsScreen ? onScreen : OutputFormat.Jsonl);
        if (IsReport && !areViolations) throw ProblemException.BadInput("external links are no findings; try --output lines");
    }

    public FindingFilter Filter { get; }

    /// <summary>If set, only the findings that are new since then count, and a list also has those that are mended.</summary>
    public VersionOrTime? Since { get; init; }

    /// <summary>Whether it needs a link's cause and target, which only <c>broken links.</c> gives.</summary>
    public bool NeedsDetails => IsReport || Filter.IsInUse;

    private bool IsReport => _format is OutputFormat.Report or OutputFormat.Sarif or OutputFormat.Github;

    /// <summary>Whether its rows can say that a finding is mended.</summary>
    private bool ShowsChange => !IsReport && _format is not (OutputFormat.Lines or OutputFormat.LinesWithNul);

    private int Status => _areViolations && _count > 0 ? ExitStatus.Violations : ExitStatus.Done;

    /// <param name="data">What to check.</param>
    /// <param name="check">The query.</param>
    /// <param name="columns">The members to print, unless the format is a report.</param>
    /// <param name="cancellation">Stops it.</param>
    public async Task<int> PrintAsync(Data data, Query check, string[] columns, CancellationToken cancellation)
    {
        var result = Since is null ? data.Query(check) : ChangedFindings.Of(data.Query(check with { Since = Since }));
        columns = ChangedRows.ColumnsOf(columns, Since);
        try
        {
            var summary = await RowPrinter.PrintAsync(result, new Filtered(this, WriterFor(columns), columns), cancellation);
            foreach (var warning in summary.Warnings.Concat(_rootAdvice.Warnings)) _terminal.Warn(warning);
            if (IsReport || _terminal.ErrorsIsScreen) _terminal.Tell(SummaryOf(summary.Links, data.FileCount));
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error) && _count > 0)
        {
            // A reader that has seen enough, as head has, does not make the check pass.
        }
        return Status;
    }

    private static string Counted(long count, string thing) => count == 1 ? $"1 {thing}" : $"{count:N0} {thing}s";

    private bool IsMended(Row row) => Since is not null && ChangedFindings.IsGone(row);

    private IRowWriter WriterFor(string[] columns) => _format switch
    {
        OutputFormat.Report => new ReportWriter(_names, _terminal),
        OutputFormat.Sarif => new SarifWriter(_names, _terminal),
        OutputFormat.Github => new GithubWriter(_names, _terminal),
        OutputFormat.Lines or OutputFormat.LinesWithNul when !_areViolations => new LinesWriter(_format, _terminal, "target"),
        _ => RowPrinter.WriterFor(_format, () => columns, _terminal),
    };

    private string SummaryOf(LinkCounts? links, long? fileCount)
    {
        var found = Counted(_count, _areViolations ? "finding" : "external link")
            + (Since is null ? "" : $" new since {Since}, and {_mendedCount:N0} gone")
            + (Filter.IgnoredCount > 0 ? $", {Filter.IgnoredCount:N0} more ignored" : "")
            + (Filter.ExcusedCount > 0 ? $", {Filter.ExcusedCount:N0} more in the baseline" : "");
        if (links is null) return fileCount is { } read ? $"{found}; {Counted(read, "file")} read" : found;
        return $"{found}; {Counted(links.FilesRead, "file")} read, {Counted(links.Judged, "link")} judged; "
            + $"{Counted(links.NotJudged, "link")} and {Counted(links.FilesNotJudged, "file")} not judged";
    }

    private sealed class Filtered(FindingPrinter printer, IRowWriter inner, string[] columns) : IRowWriter
    {
        public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
        {
            var filter = printer.Filter;
            var byState = rows.Select(json => new Row(json)).ToLookup(printer.IsMended);
            Row[] mended = [.. byState[true].Where(filter.KeepsAlways)], kept = [.. byState[false].Where(filter.Keeps)];
            foreach (var row in kept) printer._rootAdvice.Note(row);
            printer._count += kept.Length;
            printer._mendedCount += mended.Length;

            Row[] shown = printer.ShowsChange ? [.. mended, .. kept] : kept;
            inner.Write(Array.ConvertAll(shown, row => filter.IsInUse ? Shown(row) : row.Utf8Json));
        }

        public void Finish() => inner.Finish();

        // Details that were fetched only for the filter are left out.
        private ReadOnlyMemory<byte> Shown(Row row) => printer.IsReport || row.Json.EnumerateObject().All(IsColumn)
            ? row.Utf8Json
            : JsonSerializer.SerializeToUtf8Bytes(
                row.Json.EnumerateObject().Where(IsColumn).ToDictionary(member => member.Name, member => member.Value),
                Wire.Json);

        private bool IsColumn(JsonProperty member) => columns.Contains(member.Name);
    }
}
