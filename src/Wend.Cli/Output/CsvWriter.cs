using System.Text;
using Wend.Client;
using Wend.Languages;

namespace Wend.Cli.Output;

/// <summary>RFC 4180 with a header, in which no cell can become a spreadsheet formula.</summary>
/// <param name="columns">If null, all rows are held until the header is known.</param>
/// <param name="output">Where it goes.</param>
internal sealed class CsvWriter(string[]? columns, Stream output) : IRowWriter
{
    private readonly List<Row> _waiting = [];
    private bool _hasHeader;

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        _waiting.AddRange(rows.Select(json => new Row(json.ToArray())));
        if (columns is not null) Flush(columns);
    }

    public void Finish() => Flush(columns ?? RowPrinter.MembersOf(_waiting));

    private void Flush(string[] header)
    {
        var lines = new StringBuilder();
        if (!_hasHeader) lines.AppendJoin(',', header.Select(Cell)).Append('\n');
        foreach (var row in _waiting) lines.AppendJoin(',', header.Select(column => Cell(row[column] ?? ""))).Append('\n');
        output.Write(Encoding.UTF8.GetBytes(lines.ToString()));
        _waiting.Clear();
        _hasHeader = true;
    }

    private static string Cell(string text)
    {
        var safe = SafeText.Of(text);
        var isFormula = safe.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && DecimalText.LengthAt(safe) < safe.Length;
        if (isFormula) safe = "'" + safe;

        // Semicolons and tabs too, as a spreadsheet may take those for the separator.
        return safe.AsSpan().ContainsAny(",\";\t\n") ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }
}
