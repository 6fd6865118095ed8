using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Values;

/// <summary>
/// Bytes that sort as values do: what reads as a number by size, then other text by code point, and then what has no text. No key
/// is the start of another, so keys can be joined.
/// </summary>
internal static class SortKeys
{
    private const byte OfNumber = 1;
    private const byte OfText = 2;

    /// <summary>Last in both directions.</summary>
    private const byte OfNothing = 0xFF;

    /// <summary>Only a key that breaks ties tells 2.5 from 2.50.</summary>
    public static void Write(Value? value, SortOrder order, ArrayBufferWriter<byte> output)
    {
        if (value?.OrderedText is not { } text)
        {
            output.Put(OfNothing);
            return;
        }

        var (start, isNumeric) = (output.WrittenCount, value.IsNumeric);
        output.Put(isNumeric ? OfNumber : OfText);
        if (isNumeric) DecimalText.Of(Encoding.UTF8.GetBytes(text)).WriteSortKey(output);
        if (!isNumeric || order == SortOrder.BreakingTies) WriteText(text, output);
        if (order == SortOrder.BreakingTies) output.Put(value.Kind);
        if (order != SortOrder.Descending) return;

        foreach (ref var unit in MemoryMarshal.AsMemory(output.WrittenMemory).Span[start..]) unit = (byte)~unit;
    }

    /// <summary>Documents by name and their nodes in document order, and then graph nodes by name.</summary>
    /// <param name="node">The node.</param>
    /// <param name="place">The name of its source, or of a graph node itself.</param>
    /// <param name="output">Takes the key.</param>
    public static void WritePlace(NodeId node, ReadOnlySpan<byte> place, ArrayBufferWriter<byte> output)
    {
        output.Put(node.IsGraphNode);
        var key = output.GetSpan(place.Length + 1);
        place.CopyTo(key);
        EndText(key, place.Length, output);
        if (!node.IsGraphNode) WritePosition(node.Index, output);
    }

    public static void WritePosition(int position, ArrayBufferWriter<byte> output)
    {
        BinaryPrimitives.WriteInt32BigEndian(output.GetSpan(sizeof(int)), position);
        output.Advance(sizeof(int));
    }

    private static void WriteText(string text, ArrayBufferWriter<byte> output)
    {
        var key = output.GetSpan(Encoding.UTF8.GetByteCount(text) + 1);
        EndText(key, Encoding.UTF8.GetBytes(text, key), output);
    }

    // UTF-8 has no 0xFF, so there is room to keep zero for the end.
    private static void EndText(Span<byte> key, int length, ArrayBufferWriter<byte> output)
    {
        foreach (ref var unit in key[..length]) unit++;
        key[length] = 0;
        output.Advance(length + 1);
    }
}
