using System.Buffers;
using System.Text;
using Wend.Formats.Html;
using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Markdown;

/// <summary>
/// Reads Markdown as the tree of its HTML. Raw HTML can open an element in one block and close it in another, so the whole page
/// is rendered and read as HTML. That tree is then copied with the source's lines, ids on the headings, and the front matter as
/// the children of <c>head</c>.
/// </summary>
internal sealed class MarkdownSource(RenderedPage page, Document? frontMatter, ReadContext context)
{
    private readonly MarkupTree _tree = new(context);
    private readonly HeadingSlugs _slugs = new();
    private readonly ArrayBufferWriter<byte> _scratch = new();

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        var (frontMatter, body) = FrontMatter.Split(text.ReadLines(), context);
        var page = new RenderedPage(body);
        var asHtml = context with { Format = Format.Html };
        var html = PlainPage.TryRead(Encoding.UTF8.GetBytes(page.Html), asHtml) ?? HtmlSource.ReadAny(page.Html, asHtml);
        return new MarkdownSource(page, frontMatter, context).Copy(html);
    }

    private static string TextOf(Document document, int leaf) => Encoding.UTF8.GetString(document.OwnText(leaf));

    private Document Copy(Document html)
    {
        Walk(html, node =>
        {
            var kind = html.KindOf(node);
            if (kind == NodeKind.Element) StartElement(html, node);
            else if (kind == NodeKind.Text) _tree.AddText(html.OwnText(node));
            else if (kind == NodeKind.Comment) _tree.AddHidden(kind, "", TextOf(html, node));
            return kind == NodeKind.Element;
        });
        return _tree.Finish();
    }

    /// <summary>Visits each node below the top. A visit returns whether it has started an element for the node.</summary>
    private void Walk(Document document, Func<int, bool> visit)
    {
        Stack<int> ends = [];
        for (var node = 1; node < document.Count; node++)
        {
            if (visit(node)) ends.Push(document.Ends[node]);
            for (; ends.TryPeek(out var end) && end == node + 1; ends.Pop()) _tree.EndElement();
        }
    }

    private void StartElement(Document html, int element)
    {
        var name = html.LabelOf(element).Written;
        _tree.MoveTo(name is "html" or "head" ? 1 : page.SourceLineOf(html.Lines.LineOf(element)));
        _tree.StartElement(name, name, "");
        string? id = null;
        for (var node = element + 1; node < html.Ends[element] && html.KindOf(node) == NodeKind.Attribute; node++)
        {
            var (label, value) = (html.LabelOf(node), TextOf(html, node));
            var attribute = label.Written[1..];
            _tree.AddAttribute(attribute, label.Local[1..], label.Namespace, value, HtmlSource.RoleOf(name, attribute));
            if (attribute == "id") id = value;
        }

        if (name is ['h', >= '1' and <= '6'] && (id is null || !page.OwnIds.Contains(id))) AddSlug(html, element, id);
        if (name == "head" && frontMatter is not null) Walk(frontMatter, node => StartMember(frontMatter, node));
    }

    private void AddSlug(Document html, int heading, string? id)
    {
        // Raw headings can nest, and each reads all that is below it.
        Expansion.Current.Charge(html.Ends[heading] - heading);
        var slug = _slugs.Next(Encoding.UTF8.GetString(html.TextInside(heading, _scratch)));
        if (slug == "") return;
        if (id is null) _tree.AddAttribute("id", "id", "", slug, LinkRole.None);
        else _tree.Links.AddAnchor(slug);
    }

    private bool StartMember(Document data, int node)
    {
        var key = data.LabelOf(node).Written;
        _tree.MoveTo(data.Lines.LineOf(node));
        _tree.StartElement(key, key, "");
        _tree.AddText(data.OwnText(node));
        return true;
    }
}
