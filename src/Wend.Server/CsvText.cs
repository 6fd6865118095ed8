using System.Text;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Languages;

namespace Wend.Server;

/// <summary>Rows as RFC 4180, in which no cell can become a spreadsheet formula. The command and the console share it.</summary>
internal static class CsvText
{
    public static string[] MembersOf(IEnumerable<Row> rows) =>
        [.. rows.SelectMany(row => row.Json.EnumerateObject(), (_, member) => member.Name).Distinct()];

    public static byte[] Header(string[] columns) => Encoding.UTF8.GetBytes(Line(columns));

    public static byte[] Lines(IEnumerable<Row> rows, string[] columns) =>
        Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => Line(columns.Select(column => row[column] ?? "")))));

    private static string Line(IEnumerable<string> cells) => string.Join(',', cells.Select(Cell)) + "\n";

    private static string Cell(string text)
    {
        var safe = SafeText.Of(text);
        var isFormula = safe.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && DecimalText.LengthAt(safe) < safe.Length;
        if (isFormula) safe = "'" + safe;

        // Semicolons and tabs too, as a spreadsheet may take those for the separator.
        return safe.AsSpan().ContainsAny(",\";\t\n") ? $"\"{safe.Replace("\"", "\"\"")}\"" : safe;
    }
}
