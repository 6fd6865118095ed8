using System.Buffers;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using static Wend.Engine.Select.CellReader;

namespace Wend.Engine.Select;

/// <summary>The rows that an atom lost and gained, as <see cref="CellWriter"/> packs them.</summary>
internal sealed record AtomChange(byte[] Removed, byte[] Added)
{
    /// <summary>Leaves out the rows that are the same at both moments, as most are when a document is edited.</summary>
    public static AtomChange Between(Func<Moment, byte[]> rowsAt)
    {
        var (before, after) = (rowsAt(Moment.Before), rowsAt(Moment.After));
        return before.Length == 0 || after.Length == 0 ? new(before, after) : new(Except(before, after), Except(after, before));
    }

    private static byte[] Except(byte[] rows, byte[] others)
    {
        var kept = new ArrayBufferWriter<byte>();
        foreach (var row in RowsOf(rows).ExceptBy(RowsOf(others).Select(KeyOf), KeyOf)) kept.WriteField(row.Span);
        return kept.WrittenSpan.ToArray();
    }
}
