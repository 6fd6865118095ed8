using System.Buffers;
using System.IO.Compression;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>Takes bytes and makes a <see cref="Payload"/>: in place if they are few, else a blob, written as they come.</summary>
/// <param name="store">Null to hold everything in place.</param>
/// <param name="blob">The blob to make if one is needed.</param>
/// <param name="mayBeInline">False to make a blob however few the bytes are.</param>
internal sealed class PayloadWriter(IBlobStore? store, BlobInfo blob, bool mayBeInline = true) : WriteOnlyStream
{
    /// <summary>Up to this many bytes ride in the journal's own event, which saves a write to disk.</summary>
    private const int MostInline = 256 * 1024;

    private const int ChunkLength = 1 << 20;
    private const int ChunksPerWrite = 4;

    private readonly ArrayBufferWriter<byte> _inline = new();

    // Pooled, since a large write would otherwise leave its own size in garbage. All but the last are full.
    private readonly List<byte[]> _waiting = [];
    private int _lastLength = ChunkLength;
    private int _chunkCount;
    private long _length;

    private bool IsInline => store is null || (mayBeInline && _length <= MostInline);

    public static Payload Write(IBlobStore? store, BlobInfo blob, Action<Stream> write)
    {
        using var writer = new PayloadWriter(store, blob);
        write(writer);
        return writer.Finish();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _length += buffer.Length;
        if (IsInline)
        {
            _inline.Write(buffer);
            return;
        }
        AddToChunks(_inline.WrittenSpan);
        _inline.ResetWrittenCount();
        AddToChunks(buffer);
    }

    public Payload Finish()
    {
        if (IsInline) return new Payload(_inline.WrittenSpan.ToArray(), "", _length);
        Spill();
        return new Payload([], blob.Key, _length);
    }

    private void AddToChunks(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (_lastLength == ChunkLength)
            {
                if (_waiting.Count == ChunksPerWrite) Spill();
                _waiting.Add(ArrayPool<byte>.Shared.Rent(ChunkLength));
                _lastLength = 0;
            }
            var count = Math.Min(bytes.Length, ChunkLength - _lastLength);
            bytes[..count].CopyTo(_waiting[^1].AsSpan(_lastLength));
            _lastLength += count;
            bytes = bytes[count..];
        }
    }

    private void Spill()
    {
        store!.Append(blob, _chunkCount, [.. _waiting.Select((chunk, at) => chunk.AsMemory(0, LengthAt(at)))]);
        _chunkCount += _waiting.Count;
        _waiting.ForEach(chunk => ArrayPool<byte>.Shared.Return(chunk));
        _waiting.Clear();

        int LengthAt(int at) => at == _waiting.Count - 1 ? _lastLength : ChunkLength;
    }
}

/// <summary>Reads a <see cref="Payload"/> a chunk at a time.</summary>
internal sealed class PayloadReader(IBlobStore? store, Payload payload) : ReadOnlyStream
{
    /// <summary>As a payload's length, it has a blob read to its last chunk.</summary>
    public const long UnknownLength = long.MaxValue;

    private readonly ArrayBufferWriter<byte> _chunk = new();
    private ReadOnlyMemory<byte> _ready = payload.Inline;
    private long _unread = payload.Length;
    private int _nextChunk;

    public override int Read(Span<byte> buffer)
    {
        if (_ready.IsEmpty && _unread > 0)
        {
            _chunk.ResetWrittenCount();
            if (!store!.TryReadChunk(payload.Blob, _nextChunk++, _chunk) && payload.Length != UnknownLength)
            {
                throw ProblemException.Unavailable("stored content was replaced while it was being read; try again");
            }
            _ready = _chunk.WrittenMemory;
        }
        var count = Math.Min(buffer.Length, _ready.Length);
        _ready.Span[..count].CopyTo(buffer);
        _ready = _ready[count..];
        _unread -= count;
        return count;
    }
}

internal static class Originals
{
    /// <summary>A source's bytes as they were loaded.</summary>
    public static Stream OpenOriginal(this SourceEntry entry, IBlobStore? blobs) => entry.Original.Length == 0
        ? Stream.Null
        : new BrotliStream(new PayloadReader(blobs, entry.Original), CompressionMode.Decompress);
}
