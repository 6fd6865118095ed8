using System.Text;
using CsCheck;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Languages;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Links;

public class LinkOutlineProperties
{
    private static readonly Gen<string> Piece = AnyOf(
        "<p>", "<p>", "<div>", "</div>", "<ul><li>", "<li id=here>", "text", "\n", "\n\n", "<!-- c -->", "<span class=x>y</span>",
        "<a href=gone.html>x</a>", "<a class=k href='1.html#here'>x</a>", "<a\nhref=#nowhere>x</a>",
        "<a href=https://x.example/>x</a>", "<img srcset='a.png 1x, b.png 2x' src=c.png>", "<b style='x: url(e.png)'>x</b>",
        "<style>a { background: url(d.png) }</style>", "<svg><use xlink:href=#icon /></svg>",
        "<meta http-equiv=refresh content='0; url=2.html'>", "[text](f.md#top)\n\n# Head\n");

    [Theory, InlineData("links."), InlineData("broken links."), InlineData("external links.")]
    public void A_check_of_outlines_gives_the_rows_of_the_whole_pages(string check)
    {
        var (outline, rowCount) = (new LinkOutline(), 0);
        var spec = new QuerySpec(check) { Language = Language.Check };
        foreach (var texts in Piece.Array[0, 25].Select(string.Concat).Array[4].Take(40, seed: check.Length))
        {
            SourceChange[] whole = [.. texts.Zip(["0.html", "1.html", "2.html", "f.md"], Read)];
            var outlines = whole.Select(change => change with { Content = outline.Of((Document)change.Content!) });

            var (expected, actual) = (new LocalSites().Apply(whole).Ask(spec), new LocalSites().Apply(outlines).Ask(spec));

            Assert.Equal(expected.Lines, actual.Lines);
            Assert.Equal(expected.Outcome.Links, actual.Outcome.Links);
            rowCount += expected.Rows.Length;
        }
        Assert.InRange(rowCount, 50, int.MaxValue);
    }

    [Fact]
    public void An_outline_has_no_text_but_that_of_links()
    {
        var page = (Document)Read(
            "<p>Words <b>and more</b></p><p title=t><a href=b.html>x</a></p><p>After</p>", "a.html").Content!;

        var outline = new LinkOutline().Of(page);

        Assert.Equal("b.html", Encoding.UTF8.GetString(outline.Text.Span));
        Assert.Equal(
            "html head body p p a @href",
            string.Join(' ', Enumerable.Range(1, outline.Count - 1).Select(node => outline.LabelOf(node).Written)));
    }

    private static SourceChange Read(string text, string name)
    {
        var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var (format, content) = SourceReader.Read(bytes, new SourceOrigin(name), ReadOptions.Default, _ => { });
        return new(name, content, new SourceEntry(FormatNames.NameOf(format), 0));
    }
}
