using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Runtime;
using Wend.Engine.Values;

namespace Wend.Engine.Select;

/// <summary>Reads what <see cref="CellWriter"/> packs.</summary>
internal static class CellReader
{
    public static IEnumerable<ReadOnlyMemory<byte>> RowsOf(ReadOnlyMemory<byte> packed)
    {
        while (!packed.IsEmpty) yield return Packing.TakeField(ref packed);
    }

    /// <summary>A row's bytes as a key.</summary>
    public static string KeyOf(ReadOnlyMemory<byte> row) => Encoding.Latin1.GetString(row.Span);

    public static CellHeader HeaderOf(ReadOnlyMemory<byte> row) => MemoryMarshal.Read<CellHeader>(row.Span);

    /// <summary>The value refers to the row's bytes.</summary>
    public static Value Read(ReadOnlyMemory<byte> row)
    {
        var header = HeaderOf(row);
        row = row[Unsafe.SizeOf<CellHeader>()..];
        var (place, text) = (Packing.TakeField(ref row), TakeText(ref row) ?? "");
        if (header.Has(CellFlags.IsEdgeLabel)) return Value.Of(text);
        return new Cell(header.Node, place, header.Kind, header.Has(CellFlags.HasText) ? text : null)
        {
            ShowsText = header.Has(CellFlags.ShowsText),
            Details = header.Has(CellFlags.HasDetails)
                ? new CellDetails(TakeText(ref row), TakeText(ref row), header.Position, TakeText(ref row))
                : null,
        };
    }

    private static string? TakeText(ref ReadOnlyMemory<byte> row) =>
        Packing.TakeField(ref row) is { IsEmpty: false } field ? Encoding.UTF8.GetString(field.Span) : null;
}
