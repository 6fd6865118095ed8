using System.Buffers;

namespace Wend.Formats.Text;

/// <summary>A stream whose beginning can be looked at before it is read.</summary>
internal sealed class PeekedStream : ReadOnlyStream
{
    private readonly Stream _rest;
    private readonly bool _ownsRest;
    private readonly int _headLength;
    private byte[]? _head;
    private int _headRead;

    public PeekedStream(Stream stream, int headLength, bool ownsStream = false)
    {
        (_rest, _ownsRest) = (stream, ownsStream);
        _head = ArrayPool<byte>.Shared.Rent(headLength);
        _headLength = stream.ReadAtLeast(_head.AsSpan(0, headLength), headLength, throwOnEndOfStream: false);
        IsAllInHead = _headLength < headLength;
        KnownLength = IsAllInHead ? _headLength : stream.CanSeek ? stream.Length : (stream as ReadOnlyStream)?.KnownLength;
    }

    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headLength);

    public bool IsAllInHead { get; }

    public override long? KnownLength { get; }

    public override int Read(Span<byte> buffer)
    {
        if (_headRead == _headLength) return IsAllInHead ? 0 : _rest.Read(buffer);
        var count = Math.Min(buffer.Length, _headLength - _headRead);
        Head.Slice(_headRead, count).CopyTo(buffer);
        _headRead += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (_head is not null) ArrayPool<byte>.Shared.Return(_head);
        _head = null;
        if (_ownsRest) _rest.Dispose();
        base.Dispose(disposing);
    }
}
