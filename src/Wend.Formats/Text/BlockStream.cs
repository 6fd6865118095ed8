namespace Wend.Formats.Text;

/// <summary>A stream of blocks that are made as they are needed. Each need stay valid only until the next.</summary>
internal sealed class BlockStream(IEnumerable<ReadOnlyMemory<byte>> blocks) : ReadOnlyStream
{
    private readonly IEnumerator<ReadOnlyMemory<byte>> _blocks = blocks.GetEnumerator();
    private ReadOnlyMemory<byte> _ready;

    public override int Read(Span<byte> buffer)
    {
        while (_ready.IsEmpty && _blocks.MoveNext()) _ready = _blocks.Current;
        var count = Math.Min(buffer.Length, _ready.Length);
        _ready.Span[..count].CopyTo(buffer);
        _ready = _ready[count..];
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _blocks.Dispose();
        base.Dispose(disposing);
    }
}
