using System.Buffers;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.XPath;

/// <summary>
/// A document as XPath sees it. A member of JSON, YAML, CSV or ssd is an element named by its key, and a scalar holds a text node
/// that is not stored. So a node is known by an <b>ordinal</b>: twice its number, plus one for a scalar's text. Ordinals are in
/// document order.
/// </summary>
internal static class XPathNodes
{
    public const string XmlNamespace = "http://www.w3.org/XML/1998/namespace";

    public static int OrdinalOf(int node) => node << 1;

    public static int NodeAt(int ordinal) => ordinal >> 1;

    public static bool IsScalarText(int ordinal) => (ordinal & 1) == 1;

    public static NodeKind KindAt(this Document document, int ordinal) => ordinal == 0 ? NodeKind.Document
        : IsScalarText(ordinal) ? NodeKind.Text
        : document.KindOf(NodeAt(ordinal)) is var kind && kind >= NodeKind.Object ? NodeKind.Element : kind;

    public static bool HasScalarText(this Document document, int node) =>
        document.KindOf(node) >= NodeKind.String && !document.OwnText(node).IsEmpty;

    /// <summary>Whether a node belongs to its element without being a child of it.</summary>
    public static bool IsAttached(this Document document, int node) =>
        document.KindOf(node) is NodeKind.Attribute or NodeKind.NamespaceDeclaration;

    /// <summary>-1 for the document node.</summary>
    public static int ParentOf(this Document document, int ordinal) =>
        IsScalarText(ordinal) ? ordinal - 1 : ordinal == 0 ? -1 : OrdinalOf(document.Parents[NodeAt(ordinal)]);

    /// <summary>All that is inside a node has a lesser ordinal than this, and all that follows it has no lesser.</summary>
    public static int OrdinalAfter(this Document document, int ordinal) => OrdinalOf(document.Ends[NodeAt(ordinal)]);

    /// <summary>What <c>name()</c>, <c>local-name()</c> or <c>namespace-uri()</c> gives for a node with a label.</summary>
    public static string NameBy(string function, Label label) => function == "namespace-uri"
        ? label.Namespace
        : (function == "name" ? label.Written : label.Local)[(label.Kind == LabelKind.Attribute ? 1 : 0)..];

    /// <summary>-1 if there is none.</summary>
    public static int FirstChildOf(this Document document, int ordinal)
    {
        if (IsScalarText(ordinal)) return -1;
        var node = NodeAt(ordinal);
        if (document.HasScalarText(node)) return ordinal + 1;
        var child = node + 1;
        while (child < document.Ends[node] && document.IsAttached(child)) child++;
        return child < document.Ends[node] ? OrdinalOf(child) : -1;
    }

    /// <summary>-1 if there is none.</summary>
    public static int NextSiblingOf(this Document document, int ordinal) =>
        ordinal == 0 || document.IsAttached(NodeAt(ordinal)) ? -1 : document.ChildAfter(ordinal, document.ParentOf(ordinal));

    /// <summary>As <see cref="NextSiblingOf"/> on the way down, which spares the document an array of parents.</summary>
    public static int ChildAfter(this Document document, int child, int parent) =>
        !IsScalarText(child) && document.Ends[NodeAt(child)] is var next && next < document.Ends[NodeAt(parent)]
            ? OrdinalOf(next)
            : -1;

    /// <summary>Untrimmed. It may lie in <paramref name="scratch"/>.</summary>
    public static ReadOnlySpan<byte> StringValueAt(this Document document, int ordinal, ArrayBufferWriter<byte> scratch)
    {
        var node = NodeAt(ordinal);
        var end = document.Ends[node];
        if (end == node + 1 || document.Model != DocumentModel.Markup)
        {
            return document.Text.Span[document.TextBounds[node]..document.TextBounds[end]];
        }

        // Most elements that are asked have one text after their attributes, which needs no copy.
        var inner = node + 1;
        while (inner < end - 1 && document.IsAttached(inner)) inner++;
        if (inner == end - 1) return document.KindOf(inner) == NodeKind.Text ? document.OwnText(inner) : [];

        // Nested elements each go through all the text below them.
        Budget.Checkpoint();
        return document.TextInside(node, scratch);
    }
}
