namespace Wend.Formats.Text;

/// <summary>A stream that can only be read forward, so that a filter need supply nothing but the reading.</summary>
internal abstract class ReadOnlyStream : Stream
{
    /// <summary>The length of the whole stream, if that can be told before reading it.</summary>
    public virtual long? KnownLength => null;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
