using Wend.Graph;

namespace Wend.Formats.Csv;

internal sealed class EdgesWriter : GraphWriter
{
    public EdgesWriter() => Text.Append("source,label,target\n");

    public override void Write(string source, Label label, string target) =>
        Text.AppendJoin(',', Cell(source), Cell(label.Iri), Cell(target)).Append('\n');

    // Without quotes, some cells would start a comment.
    private static string Cell(string text) => text.AsSpan().ContainsAny("\",;|\t\r\n") || text is ['#' or '%', ' ', ..]
        ? $"\"{text.Replace("\"", "\"\"")}\""
        : text;
}
