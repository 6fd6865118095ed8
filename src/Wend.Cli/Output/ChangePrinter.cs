using System.Buffers;
using System.Text;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Server;

namespace Wend.Cli.Output;

internal enum ChangeFormat
{
    Rows,
    Jsonl,
}

/// <summary>Prints a view's events. As rows, a later snapshot is shown as its difference from what was printed so far.</summary>
/// <param name="format">How to print.</param>
/// <param name="terminal">Where.</param>
/// <param name="knowsAllRows">False if the first event is not the start of what the reader holds.</param>
internal sealed class ChangePrinter(ChangeFormat format, Terminal terminal, bool knowsAllRows)
{
    private readonly HashSet<string> _held = [];
    private bool _knowsAllRows = knowsAllRows;

    public void Print(ViewEvent news)
    {
        if (format == ChangeFormat.Jsonl)
        {
            var line = new ArrayBufferWriter<byte>();
            Encoding.UTF8.GetBytes($"{{\"event\":\"{news.Kind.ToString().ToLowerInvariant()}\",", line);
            EventStream.WriteData(
                line,
                new ViewEventPart(
                    news.Kind,
                    news.Version,
                    [.. news.Added.Select(row => row.Utf8Json)],
                    [.. news.Removed.Select(row => row.Utf8Json)],
                    false));
            line.Write("\n"u8);
            terminal.Output.Write(line.WrittenSpan);
            return;
        }

        List<string> added = [.. news.Added.Select(TextOf)], removed = [.. news.Removed.Select(TextOf)];
        if (news.Kind == ViewEventKind.Snapshot)
        {
            if (!_knowsAllRows) terminal.Warn("those changes are no longer kept; the next rows are the whole answer");
            (removed, added, _knowsAllRows) = _knowsAllRows
                ? ([.. _held.Except(added)], [.. added.Except(_held)], true)
                : (new List<string>(), added, true);
        }
        _held.ExceptWith(removed);
        _held.UnionWith(added);
        var lines = removed.Select(row => Line('-', row)).Concat(added.Select(row => Line('+', row)));
        terminal.Output.Write(Encoding.UTF8.GetBytes(string.Concat(lines)));
        if (terminal.ErrorsIsScreen && news.Kind != ViewEventKind.Progress)
        {
            terminal.Tell($"version {news.Version}" + (_knowsAllRows ? $": {_held.Count:N0} in all" : ""));
        }
    }

    private static string TextOf(Row row) => row.ToString();

    private static IEnumerable<string> CellsOf(Row row) =>
        row.Json.EnumerateObject().Select(member => SafeText.OneLine(member.Value.ToString()));

    private string Line(char sign, string json) => terminal.OutputIsScreen
        ? $"{sign} {string.Join("  ", CellsOf(new Row(Encoding.UTF8.GetBytes(json))))}\n"
        : $"{sign} {json}\n";
}
