using System.Buffers;
using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Wend.Graph.Collections;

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

    /// <summary>Writes a value's own bytes, for <see cref="Take"/> or <see cref="Unpack"/>.</summary>
    public static void Put<T>(this ArrayBufferWriter<byte> output, T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(output.GetSpan(Unsafe.SizeOf<T>()), in value);
        output.Advance(Unsafe.SizeOf<T>());
    }

    public static T Take<T>(ref ReadOnlyMemory<byte> input)
        where T : unmanaged
    {
        var value = MemoryMarshal.Read<T>(input.Span);
        input = input[Unsafe.SizeOf<T>()..];
        return value;
    }

    /// <summary>Writes a number that is not negative, in fewer bytes the smaller it is.</summary>
    public static void WriteCount(this ArrayBufferWriter<byte> output, int count)
    {
        Debug.Assert(count >= 0, "a count is not negative");
        for (; count >= 0x80; count >>= 7) output.Put((byte)(count | 0x80));
        output.Put((byte)count);
    }

    public static int TakeCount(ref ReadOnlyMemory<byte> input)
    {
        var bytes = input.Span;
        var (count, length) = (0, 0);
        do count |= (bytes[length] & 0x7F) << (7 * length);
        while (bytes[length++] >= 0x80);
        input = input[length..];
        return count;
    }

    public static void WriteCounted(this ArrayBufferWriter<byte> output, ReadOnlySpan<byte> bytes)
    {
        output.WriteCount(bytes.Length);
        output.Write(bytes);
    }

    public static ReadOnlyMemory<byte> TakeCounted(ref ReadOnlyMemory<byte> input) => TakeBytes(TakeCount(ref input), ref input);

    /// <summary>Writes a text or null, for <see cref="TakeText"/>.</summary>
    public static void WriteText(this ArrayBufferWriter<byte> output, string? text)
    {
        var length = text is null ? -1 : Encoding.UTF8.GetByteCount(text);
        output.WriteCount(length + 1);
        if (length > 0) output.Advance(Encoding.UTF8.GetBytes(text, output.GetSpan(length)));
    }

    public static string? TakeText(ref ReadOnlyMemory<byte> input) =>
        TakeCount(ref input) - 1 is >= 0 and var length ? Encoding.UTF8.GetString(TakeBytes(length, ref input).Span) : null;

    public static long SizeOf(IEnumerable<string> texts) =>
        texts.Sum(text => sizeof(int) + (long)Encoding.UTF8.GetByteCount(text));

    private static ReadOnlyMemory<byte> TakeBytes(int length, ref ReadOnlyMemory<byte> input)
    {
        var bytes = input[..length];
        input = input[length..];
        return bytes;
    }
}
