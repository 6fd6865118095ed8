using System.Buffers;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;

namespace Wend.Engine.Runtime;

/// <summary>
/// A worker's rows in answer order, a page at a time. Each row follows a sort key: its source's name, a key above
/// all names for a graph node, or nothing if the key is that of the row before.
/// </summary>
internal sealed class AnswerRows(IEnumerable<(ReadOnlyMemory<byte> Key, ReadOnlyMemory<byte> Row)> rows)
{
    /// <summary>Small enough to stay off the large-object heap and to cross a network in one frame.</summary>
    private const int PageBytes = 60_000;

    // No UTF-8 text holds this byte.
    public static readonly byte[] AfterAllNames = [0xFF];

    private readonly IEnumerator<(ReadOnlyMemory<byte> Key, ReadOnlyMemory<byte> Row)> _rows = rows.GetEnumerator();
    private readonly ArrayBufferWriter<byte> _page = new();
    private ReadOnlyMemory<byte> _lastKey;

    /// <summary>For rows that are written only when their turn comes.</summary>
    public AnswerRows(IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> rows)
        : this(Written(rows))
    {
    }

    public Fields Next(long mostRows)
    {
        _page.ResetWrittenCount();
        var hasMore = true;
        for (var count = 0; count < mostRows && _page.WrittenCount < PageBytes && (hasMore = _rows.MoveNext()); count++)
        {
            Budget.Checkpoint();
            var (key, row) = _rows.Current;
            _page.WriteField(key.Equals(_lastKey) ? [] : key.Span);
            _page.WriteField(row.Span);
            _lastKey = key;
        }
        return new Fields(_page.WrittenSpan.ToArray(), hasMore);
    }

    private static IEnumerable<(ReadOnlyMemory<byte>, ReadOnlyMemory<byte>)> Written(
        IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> rows)
    {
        var row = new ArrayBufferWriter<byte>();
        foreach (var (key, write) in rows)
        {
            row.ResetWrittenCount();
            write(row);
            yield return (key, row.WrittenMemory);
        }
    }
}
