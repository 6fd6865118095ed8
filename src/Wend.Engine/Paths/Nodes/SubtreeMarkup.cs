using System.Collections.Immutable;
using System.Text;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Nodes;

/// <summary>Writes a node of an XML or HTML document as markup that stands alone, so with the namespaces that it needs.</summary>
internal sealed class SubtreeMarkup(Document document)
{
    private const string Xmlns = "xmlns";

    private readonly StringBuilder _markup = new();

    // XHTML has a namespace, and is written as the XML that it is.
    private readonly bool _isHtml = document.IsPage && document.LabelOf(document.TopElement).Namespace == "";

    public string Of(int top)
    {
        _markup.Clear();
        Stack<(int Element, ImmutableDictionary<string, string> Outer)> open = [];
        var spaces = SubtreeJson.NoNamespaces;
        for (var node = top; node < document.Ends[top]; node++)
        {
            Budget.Checkpoint();
            if (document.KindOf(node) == NodeKind.Element)
            {
                open.Push((node, spaces));
                WriteStartTag(node, ref spaces);
            }
            else if (node == top || !IsInTag(node))
            {
                WriteLeaf(node, isRaw: node != top && _isHtml && open.TryPeek(out var parent) && HasRawText(parent.Element));
            }
            while (open.TryPeek(out var last) && document.Ends[last.Element] == node + 1)
            {
                (var element, spaces) = open.Pop();
                if (!IsOneTag(element)) _markup.Append("</").Append(NameOf(element)).Append('>');
            }
        }
        return _markup.ToString();
    }

    private static string Escaped(string text) =>
        text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;").Replace("\r", "&#13;");

    private string NameOf(int node) => document.LabelOf(node).Written;

    private string TextOf(int node) => Encoding.UTF8.GetString(document.OwnText(node));

    private bool IsInTag(int node) => document.KindOf(node) is NodeKind.Attribute or NodeKind.NamespaceDeclaration;

    private bool HasRawText(int element) =>
        NameOf(element) is "script" or "style" or "xmp" or "iframe" or "noembed" or "noframes";

    private bool IsOneTag(int element) => !_isHtml
        ? Enumerable.Range(element + 1, document.Ends[element] - element - 1).All(IsInTag)
        : NameOf(element) is "area" or "base" or "br" or "col" or "embed" or "hr" or "img" or "input" or "link" or "meta"
            or "param" or "source" or "track" or "wbr";

    private void WriteStartTag(int element, ref ImmutableDictionary<string, string> spaces)
    {
        _markup.Append('<').Append(NameOf(element));
        for (var own = element + 1; own < document.Ends[element] && IsInTag(own); own++)
        {
            if (document.KindOf(own) == NodeKind.NamespaceDeclaration) spaces = spaces.SetItem(NameOf(own), TextOf(own));
            _markup.Append(' ');
            WriteLeaf(own, isRaw: false);
        }
        foreach (var (label, space) in _isHtml ? [] : SubtreeJson.DeclarationsOf(document, element, ref spaces))
        {
            _markup.Append(' ');
            WriteAttribute(label[1..], space);
        }
        _markup.Append(!_isHtml && IsOneTag(element) ? "/>" : ">");
    }

    private void WriteLeaf(int node, bool isRaw)
    {
        var (name, text) = (NameOf(node), TextOf(node));
        switch (document.KindOf(node))
        {
            case NodeKind.Attribute: WriteAttribute(name[1..], text); break;
            case NodeKind.NamespaceDeclaration: WriteAttribute(name == "" ? Xmlns : $"{Xmlns}:{name}", text); break;
            case NodeKind.Comment: _markup.Append("<!--").Append(text).Append("-->"); break;
            case NodeKind.Instruction: _markup.Append("<?").Append($"{name} {text}".TrimEnd()).Append("?>"); break;
            case NodeKind.Text: _markup.Append(isRaw ? text : Escaped(text)); break;
        }
    }

    // A parser would turn a line break or a tab in a value into a space.
    private void WriteAttribute(string name, string value) => _markup.Append(name).Append("=\"")
        .Append(Escaped(value).Replace("\"", "&quot;").Replace("\n", "&#10;").Replace("\t", "&#9;")).Append('"');
}
