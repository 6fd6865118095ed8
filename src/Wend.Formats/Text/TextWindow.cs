using System.Buffers;
using Wend.Graph;

namespace Wend.Formats.Text;

/// <summary>The part of a UTF-8 stream that a parser is working on. It grows only to fit the longest token.</summary>
internal sealed class TextWindow(Stream text) : IDisposable
{
    private byte[] _buffer = ArrayPool<byte>.Shared.Rent(64 * 1024);
    private int _length;
    private TextPosition _start = TextPosition.Start;

    public ReadOnlySpan<byte> Span => _buffer.AsSpan(0, _length);

    public ReadOnlyMemory<byte> Memory => _buffer.AsMemory(0, _length);

    /// <summary>Whether the window reaches the end of the stream.</summary>
    public bool IsFinal { get; private set; }

    public TextPosition PositionOf(int offset) => _start.After(Span[..offset]);

    /// <summary>Drops some bytes from the front and reads more.</summary>
    public void Slide(int consumed)
    {
        _start = PositionOf(consumed);
        var rest = Span[consumed..];
        if (rest.Length < _buffer.Length)
        {
            rest.CopyTo(_buffer);
        }
        else
        {
            if (rest.Length >= 1 << 30) throw new ProblemException(ProblemKind.OverLimit, "a single value is over 1 GB", _start);
            var larger = ArrayPool<byte>.Shared.Rent(rest.Length * 2);
            rest.CopyTo(larger);
            ArrayPool<byte>.Shared.Return(_buffer);
            _buffer = larger;
        }
        var room = _buffer.AsSpan(rest.Length);
        _length = rest.Length + text.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        IsFinal = _length < _buffer.Length;
    }

    /// <summary>The text from an offset on, for a parser that takes over.</summary>
    public Stream StreamFrom(int offset) => new JoinedStream(_buffer.AsMemory(offset.._length), text);

    public void Dispose() => ArrayPool<byte>.Shared.Return(_buffer);
}
