using System.Buffers;
using Wend.Engine.Protocol;
using Wend.Engine.Search;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;

namespace Wend.Engine.Rows;

/// <summary>
/// A worker's rows in answer order, a page at a time. Each row follows a sort key: its source's name, a key above
/// all names for a graph node, or nothing if the key is that of the row before.
/// </summary>
internal sealed class AnswerRows(IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> rows)
{
    /// <summary>Small enough to stay off the large-object heap and to cross a network in one frame.</summary>
    private const int PageBytes = 60_000;

    // No UTF-8 text holds this byte.
    public static readonly byte[] AfterAllNames = [0xFF];

    private readonly IEnumerator<(byte[] Key, Action<IBufferWriter<byte>> Write)> _rows = rows.GetEnumerator();
    private readonly ArrayBufferWriter<byte> _page = new();
    private readonly ArrayBufferWriter<byte> _row = new();
    private byte[]? _lastKey;

    public static AnswerRows Of(NodeSet answer, GraphView view, NodeDescriber describer)
    {
        Action<IBufferWriter<byte>> RowOf(NodeId node) => row =>
        {
            row.Write("{"u8);
            describer.WriteMembers(node, row);
            row.Write("}"u8);
        };
        var inDocuments = ByName(answer.Documents.Keys, view, source =>
            answer.Documents[source].Members().Select(node => RowOf(NodeId.InDocument(source, node))));
        return new AnswerRows(inDocuments.Concat(answer.GraphNodes.Select(id => (AfterAllNames, RowOf(NodeId.OfGraph(id))))));
    }

    public static IEnumerable<(byte[] Key, T Row)> ByName<T>(
        IEnumerable<int> sources, GraphView view, Func<int, IEnumerable<T>> rowsOf) => sources
        .Select(source => (Name: view.NameOfSource(source).ToArray(), Source: source))
        .OrderBy(document => document.Name, Utf8Text.Order)
        .SelectMany(document => rowsOf(document.Source), (document, row) => (document.Name, row));

    public Fields Next(long mostRows)
    {
        _page.ResetWrittenCount();
        var hasMore = true;
        for (var count = 0; count < mostRows && _page.WrittenCount < PageBytes && (hasMore = _rows.MoveNext()); count++)
        {
            Budget.Checkpoint();
            var (key, write) = _rows.Current;
            _page.WriteField(ReferenceEquals(key, _lastKey) ? [] : key);
            _lastKey = key;

            _row.ResetWrittenCount();
            write(_row);
            _page.WriteField(_row.WrittenSpan);
        }
        return new Fields(_page.WrittenSpan.ToArray(), hasMore);
    }
}
