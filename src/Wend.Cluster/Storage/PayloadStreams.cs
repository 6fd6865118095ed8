using System.Buffers;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Cluster.Storage;

/// <summary>Takes bytes and makes a <see cref="Payload"/>: in place if they are few, else a blob, written as they come.</summary>
/// <param name="store">Null to hold everything in place.</param>
/// <param name="blob">The blob to make if one is needed.</param>
internal sealed class PayloadWriter(IBlobStore? store, BlobInfo blob) : WriteOnlyStream
{
    /// <summary>Up to this many bytes ride in the journal's own event, which saves a write to disk.</summary>
    public const int MostInline = 256 * 1024;

    private const int ChunkLength = 1 << 20;
    private const int ChunksPerWrite = 4;

    private readonly ArrayBufferWriter<byte> _waiting = new();
    private int _chunkCount;
    private long _length;

    public static Payload Write(IBlobStore? store, BlobInfo blob, Action<Stream> write)
    {
        using var writer = new PayloadWriter(store, blob);
        write(writer);
        return writer.Finish();
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _waiting.Write(buffer);
        _length += buffer.Length;
        if (store is not null && _waiting.WrittenCount >= ChunkLength * ChunksPerWrite) Spill();
    }

    public Payload Finish()
    {
        if (store is null || _length <= MostInline) return new Payload(_waiting.WrittenSpan.ToArray(), "", _length);
        Spill();
        return new Payload([], blob.Key, _length);
    }

    private void Spill()
    {
        List<ReadOnlyMemory<byte>> chunks = [];
        for (var rest = _waiting.WrittenMemory; !rest.IsEmpty; rest = rest[chunks[^1].Length..])
        {
            chunks.Add(rest[..Math.Min(rest.Length, ChunkLength)]);
        }
        store!.Append(blob, _chunkCount, chunks);
        _chunkCount += chunks.Count;
        _waiting.ResetWrittenCount();
    }
}

/// <summary>Reads a <see cref="Payload"/> a chunk at a time.</summary>
internal sealed class PayloadReader(IBlobStore? store, Payload payload) : ReadOnlyStream
{
    private ReadOnlyMemory<byte> _ready = payload.Inline;
    private long _unread = payload.Length;
    private int _nextChunk;

    public override int Read(Span<byte> buffer)
    {
        if (_ready.IsEmpty && _unread > 0)
        {
            _ready = store!.ReadChunk(payload.Blob, _nextChunk++)
                ?? throw ProblemException.Unavailable("stored content was replaced while it was being read; try again");
        }
        var count = Math.Min(buffer.Length, _ready.Length);
        _ready.Span[..count].CopyTo(buffer);
        _ready = _ready[count..];
        _unread -= count;
        return count;
    }
}
