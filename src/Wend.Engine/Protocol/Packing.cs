using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Product;
using Wend.Engine.Search;

namespace Wend.Engine.Protocol;

/// <summary>Bulk data crosses between sites as raw bytes, which a serializer copies far faster than arrays of structs.</summary>
internal static class Packing
{
    public static byte[] Pack<T>(ReadOnlySpan<T> items)
        where T : unmanaged => MemoryMarshal.AsBytes(items).ToArray();

    public static ReadOnlySpan<T> Unpack<T>(ReadOnlySpan<byte> bytes)
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(bytes);

    /// <summary>Writes bytes behind their length, for <see cref="TakeField"/>.</summary>
    public static void WriteField(this IBufferWriter<byte> output, ReadOnlySpan<byte> field)
    {
        BinaryPrimitives.WriteInt32LittleEndian(output.GetSpan(sizeof(int) + field.Length), field.Length);
        output.Advance(sizeof(int));
        output.Write(field);
    }

    public static ReadOnlyMemory<byte> TakeField(ref ReadOnlyMemory<byte> input)
    {
        var field = input.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(input.Span));
        input = input[(sizeof(int) + field.Length)..];
        return field;
    }

    public static GraphPiece Pack(ProductGraph graph) => new(
        Pack<Visit>(graph.Keys), Pack<int>(graph.Edges.First), Pack<int>(graph.Edges.Targets), Pack<int>(graph.Steps),
        graph.StepNames);

    public static ProductGraph Unpack(GraphPiece piece) =>
        new([.. Unpack<Visit>(piece.Keys)], new Digraph([.. Unpack<int>(piece.First)], [.. Unpack<int>(piece.Targets)]))
        {
            Steps = [.. Unpack<int>(piece.Steps)],
            StepNames = piece.StepNames,
        };

    public static long SizeOf(IEnumerable<string> texts) =>
        texts.Sum(text => sizeof(int) + (long)Encoding.UTF8.GetByteCount(text));
}
