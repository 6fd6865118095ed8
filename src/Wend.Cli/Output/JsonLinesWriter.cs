using System.Buffers;

namespace Wend.Cli.Output;

internal sealed class JsonLinesWriter(Stream output) : IRowWriter
{
    private readonly ArrayBufferWriter<byte> _lines = new();

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        _lines.ResetWrittenCount();
        foreach (var row in rows)
        {
            _lines.Write(row.Span);
            _lines.Write("\n"u8);
        }
        if (rows.Count > 0) output.Write(_lines.WrittenSpan);
    }

    public void Finish() { }
}
