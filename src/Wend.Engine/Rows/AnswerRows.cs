using System.Buffers;
using Wend.Engine.Protocol;
using Wend.Engine.Search;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Rows;

/// <summary>
/// A worker's rows in answer order, a page at a time. Each row follows a sort key: its source's name, a key above
/// all names for a graph node, or nothing if the key is that of the row before.
/// </summary>
internal sealed class AnswerRows(NodeSet answer, GraphView view, NodeDescriber describer)
{
    /// <summary>Small enough to stay off the large-object heap and to cross a network in one frame.</summary>
    private const int PageBytes = 60_000;

    // No UTF-8 text holds this byte.
    private static readonly byte[] AfterAllNames = [0xFF];

    private readonly IEnumerator<(byte[] Key, NodeId Node)> _nodes = InOrder(answer, view).GetEnumerator();
    private readonly ArrayBufferWriter<byte> _page = new();
    private readonly ArrayBufferWriter<byte> _row = new();
    private byte[]? _lastKey;

    public Fields Next(long mostRows)
    {
        _page.ResetWrittenCount();
        var hasMore = true;
        for (var count = 0; count < mostRows && _page.WrittenCount < PageBytes && (hasMore = _nodes.MoveNext()); count++)
        {
            var (key, node) = _nodes.Current;
            _page.WriteField(ReferenceEquals(key, _lastKey) ? [] : key);
            _lastKey = key;

            _row.ResetWrittenCount();
            _row.Write("{"u8);
            describer.WriteMembers(node, _row);
            _row.Write("}"u8);
            _page.WriteField(_row.WrittenSpan);
        }
        return new Fields(_page.WrittenSpan.ToArray(), hasMore);
    }

    private static IEnumerable<(byte[] Key, NodeId Node)> InOrder(NodeSet answer, GraphView view) => answer.Documents
        .Select(document => (Name: view.NameOfSource(document.Key).ToArray(), Source: document.Key, Nodes: document.Value))
        .OrderBy(document => document.Name, Utf8Text.Order)
        .SelectMany(document => document.Nodes.Members(), (document, node) => (document.Name, NodeId.InDocument(document.Source, node)))
        .Concat(answer.GraphNodes.Select(id => (AfterAllNames, NodeId.OfGraph(id))));
}
