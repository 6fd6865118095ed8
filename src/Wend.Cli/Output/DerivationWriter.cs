using Wend.Client;

namespace Wend.Cli.Output;

/// <summary>Rows with their derivations, for people: each row, and then a tree of the facts that it rests on.</summary>
internal sealed class DerivationWriter(Terminal terminal) : IRowWriter
{
    /// <summary>A long chain would otherwise be mostly spaces.</summary>
    private const int DeepestIndent = 30;

    private long _count;

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        foreach (var row in rows.Select(json => new Row(json).Json))
        {
            var cells = row.EnumerateObject().SkipLast(1).Select(cell => $"{cell.Name} = {cell.Value.GetRawText()}");
            terminal.Print(string.Join(", ", cells.DefaultIfEmpty("true")));
            foreach (var step in row.EnumerateObject().Last().Value.EnumerateArray())
            {
                var indent = new string(' ', 2 * (1 + Math.Min(DeepestIndent, step.GetProperty("depth").GetInt32())));
                var ofSource = step.TryGetProperty("source", out var source) ? $" of {source}" : "";
                var place = step.TryGetProperty("line", out var line) ? $"  % line {line}{ofSource}" : "";
                terminal.Print(indent + step.GetProperty("fact").GetString() + place);
            }
            _count++;
        }
    }

    public void Finish() => terminal.Print(TableWriter.Total(_count));
}
