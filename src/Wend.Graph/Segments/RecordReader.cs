using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>Reads, in the order of writing, what <see cref="Packing"/> and <see cref="RecordWriting"/> have written.</summary>
/// <remarks>It is given only bytes that have matched their checksum, so it trusts them.</remarks>
internal ref struct RecordReader(ReadOnlySpan<byte> bytes)
{
    private ReadOnlySpan<byte> _rest = bytes;

    public delegate T Item<out T>(ref RecordReader record);

    public readonly bool IsEmpty => _rest.IsEmpty;

    public T Take<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(TakeBytes(Unsafe.SizeOf<T>()));

    public int TakeCount()
    {
        var (count, length) = (0, 0);
        do count |= (_rest[length] & 0x7F) << (7 * length);
        while (_rest[length++] >= 0x80);
        _rest = _rest[length..];
        return count;
    }

    public ReadOnlySpan<byte> TakeCounted() => TakeBytes(TakeCount());

    public string? TakeTextOrNull() => TakeCount() - 1 is >= 0 and var length ? Encoding.UTF8.GetString(TakeBytes(length)) : null;

    public string TakeText() => TakeTextOrNull()!;

    public string[] TakeTexts() => TakeList(static (ref record) => record.TakeText());

    public T[] TakeArray<T>()
        where T : unmanaged => TakeCounted() is { IsEmpty: false } items ? MemoryMarshal.Cast<byte, T>(items).ToArray() : [];

    public T[] TakeList<T>(Item<T> take)
    {
        var count = TakeCount();
        T[] items = count == 0 ? [] : new T[count];
        for (var at = 0; at < items.Length; at++) items[at] = take(ref this);
        return items;
    }

    public Extent TakeExtent() => new(Take<long>(), TakeCount());

    public SegmentName? TakeSegmentName() => TakeTextOrNull() is { } key ? new(key, Take<long>(), Take<ulong>()) : null;

    private ReadOnlySpan<byte> TakeBytes(int length)
    {
        var taken = _rest[..length];
        _rest = _rest[length..];
        return taken;
    }
}

internal static class RecordWriting
{
    public static void WriteTexts(this ArrayBufferWriter<byte> output, string[] texts) =>
        output.WriteList(texts, Packing.WriteText);

    public static void WriteArray<T>(this ArrayBufferWriter<byte> output, ReadOnlySpan<T> items)
        where T : unmanaged => output.WriteCounted(MemoryMarshal.AsBytes(items));

    public static void WriteList<T>(
        this ArrayBufferWriter<byte> output, IReadOnlyCollection<T> items, Action<ArrayBufferWriter<byte>, T> write)
    {
        output.WriteCount(items.Count);
        if (items.Count == 0) return;
        foreach (var item in items) write(output, item);
    }

    public static void WriteExtent(this ArrayBufferWriter<byte> output, Extent extent)
    {
        output.Put(extent.Start);
        output.WriteCount(extent.Count);
    }

    public static void WriteSegmentName(this ArrayBufferWriter<byte> output, SegmentName? name)
    {
        output.WriteText(name?.Key);
        if (name is null) return;
        output.Put(name.Length);
        output.Put(name.Checksum);
    }
}
