namespace Wend.Client.Http;

/// <summary>
/// A response's body, which goes to a destination as it is read. A failure to write is the caller's own, and is not dressed up
/// as the server's.
/// </summary>
internal sealed class CopiedBody(ServerConnection server, Stream body, Stream destination) : Stream
{
    public long Count { get; private set; }

    /// <summary>The last four bytes read, as a little-endian number.</summary>
    public uint LastWord { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var count = await server.ReadAsync(body, buffer, cancellationToken).ConfigureAwait(false);
        await destination.WriteAsync(buffer[..count], cancellationToken).ConfigureAwait(false);
        Count += count;
        foreach (var next in buffer.Span[Math.Max(0, count - sizeof(uint))..count])
        {
            LastWord = (LastWord >> 8) | ((uint)next << 24);
        }
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() { }
}
