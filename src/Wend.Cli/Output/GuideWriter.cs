using System.Text.Json;
using Wend.Client;
using Wend.Formats.Text;
using Wend.Schemas.Guides;

namespace Wend.Cli.Output;

internal enum GuideFormat
{
    Tree,
    Jsonl,
    Csv,
    Mermaid,
    Dot,
}

/// <summary>Draws a guide, whose rows come each before those below it.</summary>
internal sealed class GuideWriter(GuideFormat format, Terminal terminal) : IRowWriter
{
    private readonly List<Step> _steps = [];
    private readonly Stack<int> _above = [];

    public static IRowWriter For(GuideFormat? format, Terminal terminal) =>
        (format ?? (terminal.OutputIsScreen ? GuideFormat.Tree : GuideFormat.Jsonl)) switch
        {
            GuideFormat.Jsonl => new JsonLinesWriter(terminal.Output),
            GuideFormat.Csv => new CsvWriter(GuideRows.Columns, terminal.Output),
            var drawn => new GuideWriter(drawn, terminal),
        };

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows.Select(json => new Row(json)))
        {
            var path = row["path"]!;
            while (_above.TryPeek(out var last) && !path.StartsWith(_steps[last].Row["path"] + ".", StringComparison.Ordinal))
            {
                _above.Pop();
            }
            var parent = _above.TryPeek(out var nearest) ? nearest : -1;
            _above.Push(_steps.Count);
            _steps.Add(
                new Step(parent, SafeText.OneLine(parent < 0 ? path : path[(_steps[parent].Row["path"]!.Length + 1)..]), row));
        }
    }

    public void Finish()
    {
        foreach (var line in format == GuideFormat.Tree ? Tree() : Diagram()) terminal.Print(line);
    }

    private static IEnumerable<string> NotesOn(Row row)
    {
        static string Names(JsonElement counts) => string.Join(", ", counts.EnumerateObject().Select(count => count.Name));
        if (Names(row.Json.GetProperty("types")) is not "object" and var types) yield return types;
        if (row.Json.TryGetProperty("samples", out var samples))
        {
            yield return string.Join(", ", samples.EnumerateArray().Select(sample => sample.GetRawText()));
        }
        if (row.Json.TryGetProperty("links", out var links)) yield return $"→ {SafeText.OneLine(Names(links))}";
        if (row["same"] is { } same) yield return $"= {(same == "" ? "(the top)" : SafeText.OneLine(same))}";
        if (row["cut"] is not null) yield return "…";
    }

    private IEnumerable<string> Tree()
    {
        var lastChildren = _steps.Index().GroupBy(step => step.Item.Parent).Select(children => children.Last().Index).ToHashSet();
        var indents = new string[_steps.Count];
        foreach (var (at, (parent, label, row)) in _steps.Index())
        {
            var (branch, below) = parent < 0 ? ("", "") : lastChildren.Contains(at) ? ("└─ ", "   ") : ("├─ ", "│  ");
            var indent = parent < 0 ? "" : indents[parent];
            indents[at] = indent + below;
            yield return string.Join("  ", [$"{indent}{branch}{label}", $"×{row["count"]}", .. NotesOn(row)]);
        }
    }

    // Only letters and digits reach a diagram as they are, so that no label can be taken for its syntax or for markup.
    private IEnumerable<string> Diagram()
    {
        var (isDot, numbers) =
            (format == GuideFormat.Dot, _steps.Index().ToDictionary(step => step.Item.Row["path"]!, step => step.Index));
        string Text(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
            System.Text.Rune.IsLetterOrDigit(rune) || rune.Value is ' ' or '-' or '.'
                ? $"{rune}"
                : isDot ? rune.Value == '\\' ? @"\\" : $"&#{rune.Value};" : $"#{rune.Value};"));
        string Node(int at, string text) => isDot ? $"  n{at + 1} [label=\"{Text(text)}\"];" : $"  n{at + 1}[\"{Text(text)}\"]";
        string Edge(int from, int to, string text) =>
            isDot ? $"  n{from + 1} -> n{to + 1} [label=\"{Text(text)}\"];" : $"  n{from + 1} -->|\"{Text(text)}\"| n{to + 1}";
        yield return isDot ? "digraph guide {\n  rankdir=LR;" : "flowchart LR";
        yield return Node(-1, "top");
        foreach (var (at, (parent, label, row)) in _steps.Index())
        {
            var isOwn = row["same"] is null || _steps.ElementAtOrDefault(at + 1)?.Parent == at;
            var types = string.Join(" or ", row.Json.GetProperty("types").EnumerateObject().Select(type => type.Name));
            if (isOwn) yield return Node(at, $"{row["count"]} {types}{(row["cut"] is null ? "" : " ...")}");
            yield return Edge(parent, isOwn ? at : numbers.GetValueOrDefault(row["same"]!, -1), label);
        }

        if (isDot) yield return "}";
    }

    private sealed record Step(int Parent, string Label, Row Row);
}
