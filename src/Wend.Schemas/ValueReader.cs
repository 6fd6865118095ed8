using System.Buffers;
using System.Text;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;
using Wend.Languages.Schemas;

namespace Wend.Schemas;

/// <summary>Tells what a node holds. As in Lorel, a text is the number or truth value that it spells.</summary>
internal sealed class ValueReader(GraphView view)
{
    private readonly ArrayBufferWriter<byte> _scratch = new();

    /// <summary>The text is valid until the next call.</summary>
    public ValueKind KindOf(NodeId node, out ReadOnlySpan<byte> text)
    {
        if (!node.IsGraphNode) return KindOf(view.DocumentOf(node).Content, node.Index, out text);
        view.TryGetText(node, out text);
        return KindOf(text);
    }

    public ValueKind KindOf(Document document, int node, out ReadOnlySpan<byte> text)
    {
        text = default;
        for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
        {
            if (document.KindOf(child) == NodeKind.Element) return ValueKind.Object;
        }

        return !document.TryGetText(node, _scratch, out text) ? ValueKind.Object : document.KindOf(node) switch
        {
            NodeKind.Null => ValueKind.Null,
            NodeKind.Boolean => ValueKind.Boolean,
            NodeKind.Number when KindOf(text) == ValueKind.String => ValueKind.Number,
            _ => KindOf(text),
        };
    }

    private static ValueKind KindOf(ReadOnlySpan<byte> text)
    {
        var digits = text is [(byte)'-' or (byte)'+', .. var unsigned] ? unsigned : text;
        if (digits is not [(>= (byte)'0' and <= (byte)'9') or (byte)'.', ..])
        {
            return text.SequenceEqual("true"u8) || text.SequenceEqual("false"u8) ? ValueKind.Boolean : ValueKind.String;
        }

        return !digits.ContainsAnyExceptInRange((byte)'0', (byte)'9') ? ValueKind.Integer
            : DecimalText.LengthAt(Encoding.Latin1.GetString(digits)) == digits.Length ? ValueKind.Number
            : ValueKind.String;
    }
}
