using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>Writes a <see cref="Segment"/> from start to end, holding only one block of it.</summary>
internal sealed class SegmentWriter(ISegmentSink sink) : IDisposable
{
    private const int LongestCast = 1 << 20;

    private readonly byte[] _block = new byte[Segment.BlockLength];
    private readonly List<ulong> _checksums = [];

    public long Length { get; private set; }

    /// <summary>What <see cref="Finish"/> puts last.</summary>
    public ArrayBufferWriter<byte> Contents { get; } = new();

    private int Filled => (int)(Length & (Segment.BlockLength - 1));

    /// <summary>Returns where the column starts, to which <see cref="Append"/> then adds.</summary>
    public long StartColumn()
    {
        Append<byte>(stackalloc byte[(int)(-Length & (sizeof(long) - 1))]);
        return Length;
    }

    public void Append<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        // A column may have more bytes than a span can.
        for (; items.Length > LongestCast; items = items[LongestCast..]) Append(items[..LongestCast]);
        for (var bytes = MemoryMarshal.AsBytes(items); !bytes.IsEmpty;)
        {
            var count = Math.Min(bytes.Length, Segment.BlockLength - Filled);
            bytes[..count].CopyTo(_block.AsSpan(Filled));
            bytes = bytes[count..];
            Length += count;
            if (Filled == 0) WriteBlock(_block);
        }
    }

    /// <summary>Notes in the contents where a column lies that has just been appended.</summary>
    public void EndColumn<T>(long start)
        where T : unmanaged => Contents.WriteExtent(new Extent(start, checked((int)((Length - start) / Unsafe.SizeOf<T>()))));

    /// <summary>Writes a whole column, and notes it in the contents.</summary>
    public void WriteColumn<T>(ReadOnlySpan<T> items)
        where T : unmanaged => Contents.WriteExtent(AppendColumn(items));

    /// <summary>Writes a whole column, for the caller to note later.</summary>
    public Extent AppendColumn<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        var start = StartColumn();
        Append(items);
        return new Extent(start, items.Length);
    }

    public SegmentName Finish()
    {
        var contentsStart = Length;
        Append(Contents.WrittenSpan);
        StartColumn();
        if (Filled > 0) WriteBlock(_block.AsSpan(0, Filled));
        Debug.Assert(_checksums.Count == Segment.BlockCountOf(Length), "each block has a checksum");

        var tail = new ArrayBufferWriter<byte>();
        foreach (var checksum in _checksums) tail.Put(checksum);
        tail.Put(contentsStart);
        sink.Write(tail.WrittenSpan);
        return new SegmentName(sink.Complete(), Length + tail.WrittenCount, Checksum.Of(tail.WrittenSpan));
    }

    public void Dispose() => sink.Dispose();

    private void WriteBlock(ReadOnlySpan<byte> block)
    {
        Budget.Checkpoint();
        _checksums.Add(Checksum.Of(block));
        sink.Write(block);
    }
}
