using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Search;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>Makes the values of a worker's nodes, with just what a term wants of each.</summary>
internal sealed class NodeValues(GraphView view, NodeDescriber describer)
{
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private (int Source, byte[] Name) _lastSource = (-1, []);

    public NodeValue Of(NodeId node, Wanted wanted)
    {
        bool Wants(Wanted any) => (wanted & any) != 0;
        var document = node.IsGraphNode ? null : view.DocumentOf(node).Content;
        ReadOnlySpan<byte> utf8 = [];
        var showsText = Wants(Wanted.Cell) && describer.TryGetValue(node, out _, out utf8);
        var text = showsText || (Wants(Wanted.Text) && view.TryGetText(node, out utf8)) ? Encoding.UTF8.GetString(utf8) : null;

        var needsId = document is not null && node.Index > 0 && (Wants(Wanted.Id) || (Wants(Wanted.Cell) && !showsText));
        var details = !needsId && !Wants(Wanted.Label | Wanted.Position | Wanted.Copy) ? null : new NodeDetails(
            Id: needsId ? describer.IdOf(node) : null,
            Label: Wants(Wanted.Label) && document?.LabelOf(node.Index).Written is { Length: > 0 } label ? label : null,
            Position: document is not null && Wants(Wanted.Position) ? describer.PositionOf(node) : 0,
            Copy: Wants(Wanted.Copy) ? CopyOf(node, document) : null);
        var place = PlaceOf(node);
        return new NodeValue(node, place, document?.KindOf(node.Index) ?? NodeKind.String, text)
        {
            Type = document is null && text is not null ? Literals.TypeOf(place, text) : LiteralType.None,
            ShowsText = showsText,
            Details = details,
        };
    }

    public Encoded PlaceKeyOf(NodeId node)
    {
        _scratch.ResetWrittenCount();
        SortKeys.WritePlace(node, view.NameOfPlace(node), _scratch);
        return new Encoded(_scratch.WrittenSpan.ToArray());
    }

    /// <summary>A node and all below it, as JSON.</summary>
    public string CopyOf(NodeId node, Document? document)
    {
        _scratch.ResetWrittenCount();
        if (document is not null)
        {
            describer.WriteCopy(node, document, _scratch);
        }
        else if (view.TryGetText(node, out var text))
        {
            _scratch.WriteString(text);
        }
        return Encoding.UTF8.GetString(_scratch.WrittenSpan);
    }

    private byte[] PlaceOf(NodeId node)
    {
        if (node.IsGraphNode) return view.NameOfGraphNode(node.Index).ToArray();
        if (_lastSource.Source != node.Source) _lastSource = (node.Source, view.NameOfSource(node.Source).ToArray());
        return _lastSource.Name;
    }
}
