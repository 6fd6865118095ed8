using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using Wend.Graph.Budgets;
using Wend.Graph.Segments;

namespace Wend.Cluster.Journal.Segments;

/// <summary>
/// A segment as its blob holds it: a Brotli stream of its blocks, each packed by <see cref="RisingNumbers"/> behind its length.
/// The tail is cut into blocks along with the body.
/// </summary>
/// <remarks>Unlike a <see cref="BrotliStream"/>, it writes nothing when it is disposed after a failure.</remarks>
internal sealed class PackedSegment(Stream blob) : IDisposable
{
    private readonly byte[] _block = new byte[Segment.BlockLength];
    private readonly byte[] _packed = new byte[sizeof(int) + RisingNumbers.MostPackedLength];
    private readonly byte[] _compressed = new byte[Segment.BlockLength];
    private BrotliEncoder _encoder = new(quality: 1, window: 20);
    private int _filled;

    /// <summary>Writes a segment's bytes, a block at a time. False if the blob is damaged or cut short.</summary>
    public static bool TryUnpack(Stream blob, long length, Stream output)
    {
        using var bytes = new BrotliStream(blob, CompressionMode.Decompress);
        var (packed, block) = (new byte[RisingNumbers.MostPackedLength], new byte[Segment.BlockLength]);
        for (var left = length; left > 0; left -= block.Length)
        {
            Budget.Checkpoint();
            if (!TryFill(bytes, packed.AsSpan(0, sizeof(int)))) return false;
            var packedLength = BinaryPrimitives.ReadUInt32LittleEndian(packed);
            if (packedLength > packed.Length || !TryFill(bytes, packed.AsSpan(0, (int)packedLength))) return false;

            var some = block.AsSpan(0, (int)Math.Min(left, block.Length));
            if (!RisingNumbers.TryUnpack(packed.AsSpan(0, (int)packedLength), some)) return false;
            output.Write(some);
        }
        return true;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, _block.Length - _filled);
            bytes[..count].CopyTo(_block.AsSpan(_filled));
            bytes = bytes[count..];
            _filled += count;
            if (_filled == _block.Length) WriteBlock();
        }
    }

    public void Finish()
    {
        if (_filled > 0) WriteBlock();
        Compress([], isLast: true);
    }

    public void Dispose() => _encoder.Dispose();

    private static bool TryFill(BrotliStream bytes, Span<byte> some)
    {
        try
        {
            return bytes.ReadAtLeast(some, some.Length, throwOnEndOfStream: false) == some.Length;
        }
        catch (Exception error) when (error is InvalidOperationException or InvalidDataException)
        {
            return false;
        }
    }

    private void WriteBlock()
    {
        var length = RisingNumbers.Pack(_block.AsSpan(0, _filled), _packed.AsSpan(sizeof(int)));
        BinaryPrimitives.WriteInt32LittleEndian(_packed, length);
        Compress(_packed.AsSpan(0, sizeof(int) + length), isLast: false);
        _filled = 0;
    }

    private void Compress(ReadOnlySpan<byte> bytes, bool isLast)
    {
        OperationStatus status;
        do
        {
            status = _encoder.Compress(bytes, _compressed, out var taken, out var written, isLast);
            blob.Write(_compressed.AsSpan(0, written));
            bytes = bytes[taken..];
        }
        while (status == OperationStatus.DestinationTooSmall);
        if (status != OperationStatus.Done) throw new InvalidOperationException("Brotli refused a segment.");
    }
}
