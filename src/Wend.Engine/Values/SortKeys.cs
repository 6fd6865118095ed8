using System.Buffers.Binary;
using System.Text;
using Wend.Languages.Rules;

namespace Wend.Engine.Values;

/// <summary>Bytes that sort as values do: what reads as a number by size, and then other text by code point.</summary>
internal static class SortKeys
{
    /// <summary>No key is the start of another, so keys can be joined. Only a key that breaks ties tells 2.5 from 2.50.</summary>
    public static byte[] Of(Value value, SortOrder order)
    {
        var (number, start) = (value.Number, value.IsNumeric ? 1 + sizeof(long) : 1);
        if (order != SortOrder.BreakingTies) value = Value.Of((value.IsNumeric ? Arithmetic.Respelt(value) : value).Text!);
        var key = new byte[start + Encoding.UTF8.GetByteCount(value.Text!) + 2];
        key[0] = (byte)(start > 1 ? 1 : 2);
        if (start > 1)
        {
            var bits = BitConverter.DoubleToInt64Bits(number + 0.0);
            BinaryPrimitives.WriteInt64BigEndian(key.AsSpan(1), bits < 0 ? ~bits : bits ^ long.MinValue);
        }

        // UTF-8 has no 0xFF, so there is room to keep zero for the end. The kind breaks the last ties.
        foreach (ref var unit in key.AsSpan(start, Encoding.UTF8.GetBytes(value.Text, key.AsSpan(start)))) unit++;
        key[^1] = (byte)value.Kind;
        foreach (ref var unit in key.AsSpan(0, order == SortOrder.Descending ? key.Length : 0)) unit = (byte)~unit;
        return key;
    }
}
