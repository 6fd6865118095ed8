using System.Text;
using System.Text.Json;
using Wend.Client;
using Wend.Formats.Text;

namespace Wend.Cli.Output;

/// <summary>One text for each row, with nothing round it, for a shell. It is changed only on a screen.</summary>
/// <param name="format">Tells what ends each.</param>
/// <param name="terminal">Where they go.</param>
/// <param name="members">The first of these that a row has is its text. Failing that, all its cells are.</param>
internal sealed class LinesWriter(OutputFormat? format, Terminal terminal, params string[] members) : IRowWriter
{
    private readonly char _end = format == OutputFormat.LinesWithNul ? '\0' : '\n';

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        var lines = new StringBuilder();
        foreach (var text in rows.Select(row => TextOf(new Row(row).Json)))
        {
            // A NUL in the data must not pass for the end of an item.
            lines.Append(terminal.OutputIsScreen ? ForScreen(text) : text.Replace("\0", @"\u0000")).Append(_end);
        }
        if (rows.Count > 0) terminal.Output.Write(Encoding.UTF8.GetBytes(lines.ToString()));
    }

    public void Finish() { }

    private static string CellOf(JsonElement cell) => cell.ValueKind switch
    {
        JsonValueKind.String => cell.GetString()!,
        JsonValueKind.Array => string.Join('\t', cell.EnumerateArray().Select(CellOf)),
        _ => cell.GetRawText(),
    };

    // A fragment keeps its lines, and their indentation.
    private string ForScreen(string text) => format == OutputFormat.Fragments
        ? string.Join('\n', text.Replace("\t", "    ").Split('\n').Select(line => SafeText.Of(line)))
        : SafeText.Of(text);

    private string TextOf(JsonElement row)
    {
        foreach (var name in members)
        {
            if (row.TryGetProperty(name, out var cell)) return CellOf(cell);
        }
        return string.Join('\t', row.EnumerateObject().Select(member => CellOf(member.Value)));
    }
}
