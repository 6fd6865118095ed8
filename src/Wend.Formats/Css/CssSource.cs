using Wend.Formats.Links;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats.Css;

/// <summary>
/// Reads a style sheet for its links alone. Each is an attribute of the document node, so the document is otherwise bare.
/// </summary>
internal static class CssSource
{
    public static Label Import { get; } = Label.Attribute("import", "import", "");

    private static Label Url { get; } = Label.Attribute("url", "url", "");

    public static Document Read(Utf8Stream text, ReadContext context)
    {
        var css = text.ReadLines();
        var builder = new DocumentBuilder(DocumentModel.Markup, context.Limits);
        builder.Open(NodeKind.Document, DocumentBuilder.NoLabel);
        var counted = 0;
        foreach (var found in new CssScanner(css).FindUrls().Where(found => !UriText.IsInline(found.Url)))
        {
            builder.Line += css.AsSpan(counted..found.Offset).Count('\n');
            counted = found.Offset;
            builder.AddLeaf(NodeKind.Attribute, builder.Intern(found.IsImport ? Import : Url), found.Url);
        }
        builder.Close();
        return new LinkCollector(context, builder).Finish();
    }
}
