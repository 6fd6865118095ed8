namespace Wend.Formats.Text;

/// <summary>A UTF-8 stream in blocks that each end with a line, for filters that look at whole lines.</summary>
internal sealed class LineBlocks(Stream text) : IDisposable
{
    private readonly TextWindow _window = new(text);
    private int _end;

    /// <summary>Valid until the next move. The CR and the LF of one line break may fall in two blocks.</summary>
    public ReadOnlyMemory<byte> Block => _window.Memory[.._end];

    public bool MoveNext()
    {
        while (!_window.IsFinal)
        {
            _window.Slide(_end);
            _end = _window.IsFinal ? _window.Span.Length : _window.Span.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            if (_end > 0) return true;
        }
        _end = 0;
        return false;
    }

    public void Dispose() => _window.Dispose();
}
