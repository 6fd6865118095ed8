namespace Wend.Formats.Text;

/// <summary>Some bytes, and then a stream.</summary>
internal sealed class JoinedStream(ReadOnlyMemory<byte> ready, Stream rest) : ReadOnlyStream
{
    public override int Read(Span<byte> buffer)
    {
        if (ready.IsEmpty) return rest.Read(buffer);
        var count = Math.Min(buffer.Length, ready.Length);
        ready.Span[..count].CopyTo(buffer);
        ready = ready[count..];
        return count;
    }
}
