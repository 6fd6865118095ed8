namespace Wend.Client.Http;

/// <summary>
/// A response's body, which goes to a destination as it is read. A failure to write is the caller's own, and is not dressed up
/// as the server's.
/// </summary>
internal sealed class CopiedBody(ServerConnection server, Stream body, Stream destination) : Stream
{
    private const int TailLength = 4096;

    private readonly byte[] _tail = new byte[TailLength];

    public long Count { get; private set; }

    /// <summary>The last bytes read, after zeros if they are few.</summary>
    public ReadOnlySpan<byte> Tail => _tail;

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
        var fresh = buffer.Span[Math.Max(0, count - TailLength)..count];
        _tail.AsSpan(fresh.Length).CopyTo(_tail);
        fresh.CopyTo(_tail.AsSpan(TailLength - fresh.Length));
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush() { }
}
