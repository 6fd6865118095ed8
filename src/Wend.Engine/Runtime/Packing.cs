using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Search;

namespace Wend.Engine.Runtime;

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

    /// <summary>Writes a text or null, for <see cref="TakeText"/>.</summary>
    public static void WriteText(this ArrayBufferWriter<byte> output, string? text)
    {
        output.Put(text is null ? -1 : Encoding.UTF8.GetByteCount(text));
        if (text is not null) Encoding.UTF8.GetBytes(text, output);
    }

    public static string? TakeText(ref ReadOnlyMemory<byte> input)
    {
        if (MemoryMarshal.Read<int>(input.Span) >= 0) return Encoding.UTF8.GetString(TakeField(ref input).Span);
        input = input[sizeof(int)..];
        return null;
    }

    public static long SizeOf(IEnumerable<string> texts) =>
        texts.Sum(text => sizeof(int) + (long)Encoding.UTF8.GetByteCount(text));
}
