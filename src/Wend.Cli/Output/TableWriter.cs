using System.Text.Json;
using Spectre.Console;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Server;

namespace Wend.Cli.Output;

/// <summary>
/// Tables for people. A long answer comes as several, since a table needs all its rows before it can be laid out.
/// </summary>
internal sealed class TableWriter(string[]? columns, Terminal terminal) : IRowWriter
{
    private const int RowsPerTable = 1000;
    private const int LongestValue = 200;

    private readonly List<Row> _waiting = [];
    private long _count;

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows)
        {
            _waiting.Add(new Row(row));
            if (++_count % RowsPerTable == 0) Draw();
        }
    }

    public void Finish()
    {
        Draw();
        terminal.Print(Total(_count));
    }

    public static string Total(long count) => count == 1 ? "1 row" : $"{count:N0} rows";

    private static string CellOf(Row row, string column)
    {
        if (!row.Json.TryGetProperty(column, out var member)) return "";
        if (member.ValueKind == JsonValueKind.Array)
        {
            return string.Join('\n', member.EnumerateArray().Select(item => SafeText.OneLine(item.ToString())));
        }

        var text = SafeText.OneLine(row[column]!);
        return column == "value" && text.Length > LongestValue
            ? text[..(char.IsHighSurrogate(text[LongestValue - 1]) ? LongestValue - 1 : LongestValue)] + "…"
            : text;
    }

    private void Draw()
    {
        if (_waiting.Count == 0) return;
        var present = CsvText.MembersOf(_waiting);
        string[] shown = [.. (columns ?? present).Intersect(present)];
        if (shown.Length == 0) shown = [""];

        // Text and never Markup, so that brackets in the data are not read as styles.
        var table = new Table().Border(TableBorder.Rounded).BorderColor(Color.Grey);
        foreach (var column in shown)
        {
            table.AddColumn(new TableColumn(new Text(SafeText.Of(column), new Style(decoration: Decoration.Bold))));
        }
        foreach (var row in _waiting) table.AddRow(shown.Select(column => new Text(CellOf(row, column))));
        _waiting.Clear();

        using var output = Terminal.TextOver(terminal.Output);
        Terminal.Drawing(output, terminal.OutputIsScreen).Write(table);
    }
}
