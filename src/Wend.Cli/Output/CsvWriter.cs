using System.Text;
using Wend.Client;
using Wend.Languages;

namespace Wend.Cli.Output;

/// <summary>RFC 4180 with a header, in which no cell can become a spreadsheet formula.</summary>
internal sealed class CsvWriter(string[] columns, Stream output) : IRowWriter
{
    private readonly StringBuilder _lines = new StringBuilder().AppendJoin(',', columns.Select(Cell)).Append('\n');

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows.Select(json => new Row(json))) _lines.AppendJoin(',', columns.Select(column => Cell(row[column] ?? ""))).Append('\n');
        output.Write(Encoding.UTF8.GetBytes(_lines.ToString()));
        _lines.Clear();
    }

    public void Finish() => Write([]);

    private static string Cell(string text)
    {
        var safe = SafeText.Of(text);
        var isFormula = safe.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && DecimalText.LengthAt(safe) < safe.Length;
        if (isFormula) safe = "'" + safe;

        // Semicolons and tabs too, as a spreadsheet may take those for the separator.
        return safe.AsSpan().ContainsAny(",\";\t\n") ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }
}
