using System.Buffers;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath;

/// <summary>
/// A document as XPath sees it. A member of JSON, YAML, CSV or ssd is an element named by its key, and a scalar holds a text node
/// that is not stored. So a node is known by a <b>place</b>: twice its number, plus one for a scalar's text. Places are in
/// document order.
/// </summary>
internal static class XPathNodes
{
    public static int PlaceOf(int node) => node << 1;

    public static int NodeAt(int place) => place >> 1;

    public static bool IsScalarText(int place) => (place & 1) == 1;

    public static NodeKind KindAt(this Document document, int place) => place == 0 ? NodeKind.Document
        : IsScalarText(place) ? NodeKind.Text
        : document.KindOf(NodeAt(place)) is var kind && kind >= NodeKind.Object ? NodeKind.Element : kind;

    public static bool HasScalarText(this Document document, int node) =>
        document.KindOf(node) >= NodeKind.String && !document.OwnText(node).IsEmpty;

    /// <summary>Whether a node belongs to its element without being a child of it.</summary>
    public static bool IsAttached(this Document document, int node) =>
        document.KindOf(node) is NodeKind.Attribute or NodeKind.NamespaceDeclaration;

    /// <summary>-1 for the document node.</summary>
    public static int ParentOf(this Document document, int place) =>
        IsScalarText(place) ? place - 1 : place == 0 ? -1 : PlaceOf(document.Parents[NodeAt(place)]);

    /// <summary>-1 if there is none.</summary>
    public static int FirstChildOf(this Document document, int place)
    {
        if (IsScalarText(place)) return -1;
        var node = NodeAt(place);
        if (document.HasScalarText(node)) return place + 1;
        var child = node + 1;
        while (child < document.Ends[node] && document.IsAttached(child)) child++;
        return child < document.Ends[node] ? PlaceOf(child) : -1;
    }

    /// <summary>-1 if there is none.</summary>
    public static int NextSiblingOf(this Document document, int place) =>
        place == 0 || document.IsAttached(NodeAt(place)) ? -1 : document.ChildAfter(place, document.ParentOf(place));

    /// <summary>As <see cref="NextSiblingOf"/> on the way down, which spares the document an array of parents.</summary>
    public static int ChildAfter(this Document document, int child, int parent) =>
        !IsScalarText(child) && document.Ends[NodeAt(child)] is var next && next < document.Ends[NodeAt(parent)]
            ? PlaceOf(next)
            : -1;

    /// <summary>Untrimmed. It may lie in <paramref name="scratch"/>.</summary>
    public static ReadOnlySpan<byte> StringValueAt(this Document document, int place, ArrayBufferWriter<byte> scratch)
    {
        var node = NodeAt(place);
        var end = document.Ends[node];
        if (end == node + 1 || document.Model != DocumentModel.Markup)
        {
            return document.Text.AsSpan(document.TextBounds[node]..document.TextBounds[end]);
        }

        // Nested elements each go through all the text below them.
        Budget.Checkpoint();
        return document.TextInside(node, scratch);
    }
}
