using System.Buffers;
using System.Text;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Engine.Dataflow.Reading;

/// <summary>
/// Gives what a node's shape depends on, as pairs of a label and a node or a value. A child that is only a value is given as
/// that value, which saves asking about it.
/// </summary>
internal sealed class Outlines(NodeFacts data, Symbols symbols)
{
    /// <summary>In place of a label, this number says that the node is an atom with the value.</summary>
    public const int Atom = 0;

    /// <summary>This one says that it holds a link.</summary>
    public const int Link = 1;

    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly Dictionary<Label, long> _labels = new(ReferenceEqualityComparer.Instance);

    /// <summary>Whether a node is only a value: a scalar, an attribute, or an element that has nothing but text.</summary>
    public static bool IsAtom(Document document, int node)
    {
        if (document.KindOf(node) != NodeKind.Element)
        {
            return document.KindOf(node) is not (NodeKind.Document or NodeKind.Object or NodeKind.Array);
        }
        for (var child = node + 1; child < document.Ends[node]; child++)
        {
            if (document.LabelOf(child).Kind != LabelKind.Hidden) return false;
        }
        return true;
    }

    public void Add(NodeId node, List<(long, long)> found)
    {
        if (node.IsGraphNode)
        {
            var name = data.View.NameOfGraphNode(node.Index);
            var isLiteral = RdfLiteral.TryGetLexicalForm(name, _scratch, out _);
            if (isLiteral) found.Add((Symbols.OfWhole(Atom), symbols.Of(NodeKind.String, name)));
            found.AddRange(data.EdgesFrom(node).Select(edge => (WordOf(edge.Label), edge.Far.Bits)));
            return;
        }

        var document = data.View.DocumentOf(node).Content;
        if (HoldsLink(document, node.Index)) found.Add((Symbols.OfWhole(Link), Symbols.OfWhole(0)));
        if (IsAtom(document, node.Index))
        {
            found.Add((Symbols.OfWhole(Atom), ValueOf(document, node.Index)));
            return;
        }
        for (var child = node.Index + 1; child < document.Ends[node.Index]; child = document.Ends[child])
        {
            var (label, end) = (document.LabelOf(child), document.References.GetValueOrDefault(child, child));
            if (label.Kind != LabelKind.Hidden)
            {
                var isValue = IsAtom(document, end) && !HoldsLink(document, end);
                found.Add((WordOf(label), isValue ? ValueOf(document, end) : NodeId.InDocument(node.Source, end).Bits));
            }
            else if (document.KindOf(child) == NodeKind.Text && !Utf8Text.Trim(document.OwnText(child)).IsEmpty)
            {
                found.Add((symbols.Of("#text"), ValueOf(document, child)));
            }
        }
    }

    private static bool HoldsLink(Document document, int node) =>
        document.FirstLinkFrom(node) is var first && first < document.Links.Length && document.Links[first].Holder == node;

    // Two files may give one namespace different prefixes.
    private long WordOf(Label label)
    {
        if (_labels.TryGetValue(label, out var known)) return known;
        return _labels[label] = symbols.Of(label.Namespace == "" ? label.Local : $"{label.Local} {label.Namespace}");
    }

    private long ValueOf(Document document, int node)
    {
        document.TryGetText(node, _scratch, out var text);
        return document.KindOf(node) switch
        {
            NodeKind.String => symbols.Of(NodeKind.String, document.OwnText(node)),
            NodeKind.Boolean => symbols.Of(NodeKind.Boolean, text[0] is (byte)'t' or (byte)'T' ? "true"u8 : "false"u8),
            NodeKind.Null => symbols.Of(NodeKind.Null, "null"u8),
            NodeKind.Number when symbols.Of(new Value(NodeKind.Number, Encoding.UTF8.GetString(text))) is var number =>
                number == Symbols.Nothing ? symbols.Of(NodeKind.Number, text) : number,
            _ => symbols.Of(NodeKind.String, text),
        };
    }
}
