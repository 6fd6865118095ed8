using System.Globalization;
using System.Text.Json;
using Wend.Client;
using Wend.Client.Http;

namespace Wend.Cli.Output;

internal enum OutputFormat
{
    Table,
    Jsonl,
    Csv,
    Xml,
    Ssd,
    Lines,

    /// <summary>What <c>-0</c> makes of <see cref="Lines"/>.</summary>
    LinesWithNul,

    /// <summary>Of the edges on a path's routes.</summary>
    Nt,

    /// <summary>Each node as its own XML, HTML or JSON.</summary>
    Fragments,

    // Of findings.
    Report,
    Sarif,
    Github,

    // Of documents, with the links between them.
    Dot,
    Mermaid,
}

/// <summary>Prints rows in one format, as they come.</summary>
internal interface IRowWriter
{
    void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows);

    /// <summary>Called only if the rows are all there, so that a partial answer never looks whole.</summary>
    void Finish();
}

internal static class RowPrinter
{
    /// <summary>Without <paramref name="columns"/>, the rows' own members are the columns.</summary>
    public static IRowWriter WriterFor(
        OutputFormat? format, Func<string[]?> columns, Terminal terminal, bool hasDerivations = false) =>
        (format ?? (terminal.OutputIsScreen ? OutputFormat.Table : OutputFormat.Jsonl)) switch
        {
            OutputFormat.Table when hasDerivations => new DerivationWriter(terminal),
            OutputFormat.Table => new TableWriter(columns(), terminal),
            OutputFormat.Csv => new CsvWriter(columns(), terminal.Output),
            OutputFormat.Nt => new TripleWriter(terminal),
            OutputFormat.Xml => new XmlRowWriter(terminal.Output),
            OutputFormat.Ssd => new SsdRowWriter(terminal.Output),
            OutputFormat.Fragments => new LinesWriter(format, terminal, "fragment", "value", "node"),
            OutputFormat.Lines or OutputFormat.LinesWithNul => new LinesWriter(format, terminal, "value", "node", "name"),
            _ => new JsonLinesWriter(terminal.Output),
        };

    /// <summary>Prints some members of each of some records.</summary>
    public static void Print<T>(IEnumerable<T> records, string[] columns, OutputFormat? format, Terminal terminal)
    {
        var writer = WriterFor(format, () => columns, terminal);
        foreach (var some in records.Chunk(1000))
        {
            writer.Write([.. some.Select(record => JsonSerializer.SerializeToElement(record, Wire.Json)).Select(all =>
                (ReadOnlyMemory<byte>)JsonSerializer.SerializeToUtf8Bytes(
                    columns.ToDictionary(column => column, all.GetProperty), Wire.Json))]);
        }
        writer.Finish();
    }

    public static async Task<QuerySummary> PrintCountAsync(QueryResult result, Terminal terminal, CancellationToken cancellation)
    {
        var counted = await result.CompleteAsync(cancellation);
        terminal.Print(counted.Count.ToString(CultureInfo.InvariantCulture));
        return counted;
    }

    public static async Task<QuerySummary> PrintAsync(QueryResult result, IRowWriter writer, CancellationToken cancellation)
    {
        QuerySummary? summary = null;
        await foreach (var page in result.Pages.WithCancellation(cancellation))
        {
            writer.Write(page.Rows);
            summary = page.Summary;
        }
        writer.Finish();
        return summary!;
    }
}
