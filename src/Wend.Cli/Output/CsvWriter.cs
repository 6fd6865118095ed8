using Wend.Client;
using Wend.Server;

namespace Wend.Cli.Output;

/// <summary>With a header.</summary>
/// <param name="columns">If null, all rows are held until the header is known.</param>
/// <param name="output">Where it goes.</param>
internal sealed class CsvWriter(string[]? columns, Stream output) : IRowWriter
{
    private readonly List<Row> _waiting = [];
    private bool _hasHeader;

    public void Write(IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        _waiting.AddRange(rows.Select(json => new Row(json.ToArray())));
        if (columns is not null) Flush(columns);
    }

    public void Finish() => Flush(columns ?? CsvText.MembersOf(_waiting));

    private void Flush(string[] header)
    {
        if (!_hasHeader) output.Write(CsvText.Header(header));
        output.Write(CsvText.Lines(_waiting, header));
        _waiting.Clear();
        _hasHeader = true;
    }
}
