using System.Text;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Tests.Formats;

public class MarkdownTests
{
    [Theory]
    [InlineData("# What's `new` in *v2.0*?", "whats-new-in-v20")]
    [InlineData("# A\n# A\n# A-1\n<h2>A</h2>", "a", "a-1", "a-1-1", "a-2")]
    [InlineData("Größe & 茶_x\n---", "größe--茶_x")]
    [InlineData("# 🚀 Go [![b](b.svg)](x)", "-go-")]
    [InlineData("## Title {#my_own_id}\n## {a} b", "my_own_id", "a-b")]
    [InlineData("Use <script> here.\n\n# After", "after")]
    public void Headings_have_anchors(string text, params string[] ids) =>
        Assert.Equal(ids, LocalSites.With(("a.md", text)).Ask("_*.@id").Values);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public void Each_link_has_the_line_of_the_source(string lineBreak)
    {
        const string Text = """
            ---
            a: b
            ---
            [unused]: no
            [ref]: 8

            `code
            span` and [a][ref] [b](
            8
            ) ![c](10)

            | x | y |
            |---|---|
            | [a](14) | b |
            | c | [b](15) |

            <div>
            <b>
            <img src=19>
            </div>

            ```
            [no](no)
            ```
            > - a[^n]
            >
            >   [a](27) <a
            >   href=27>b</a> [c](28)

            [^n]: [a](30)
            """;
        var document = Read(Text.ReplaceLineEndings(lineBreak));
        var links = document.Links.Where(link => link.Fragment is null).ToList();

        Assert.Equal(10, links.Count);
        Assert.All(links, link => Assert.Equal(document.LinkTargets[link.Target], $"{document.Lines.LineOf(link.Holder)}"));
    }

    [Fact]
    public void Front_matter_is_in_the_head()
    {
        var sites =
            LocalSites.With(("a.md", "---\ntitle: Tea\ntags: [a, b]\nby: {name: Ann}\n---\nText"), ("b.md", "---\nB\n---"));

        Assert.Equal(["Tea", "a", "b", "Ann"], sites.Ask("html.head.(title|tags|by.name)").Values);
        Assert.Equal(["Text", "B"], sites.Ask("html.body.(p|h2)").Values);
    }

    [Theory]
    [InlineData("b", 0)]
    [InlineData("b.html#use", 0)]
    [InlineData("b.md#Use", 0)]
    [InlineData("b.md#user-content-use", 0)]
    [InlineData("b.md#L1-L2", 0)]
    [InlineData("src", 0)]
    [InlineData("src/c.json#L1", 0)]
    [InlineData("{{site.url}}/x", 0)]
    [InlineData("../../issues/1", 0)]
    [InlineData("b.md#gone", 1)]
    [InlineData("gone/", 1)]
    [InlineData("gone.c#L1", 1)]
    public async Task A_link_is_judged_as_its_host_would(string target, int status)
    {
        using var folder = new Scratch();
        folder.Write("a.md", $"[a]({target})");
        folder.Write("b.md", "# Use");
        folder.Write("src/c.json", "{}");

        Assert.Equal(status, (await WendRun.OfAsync("check", folder.Folder, "--links")).Status);
    }

    [Fact]
    public void A_file_that_does_not_parse_is_refused_unless_it_lies_in_a_folder()
    {
        var deep = new string('>', 20_000) + " a";

        Assert.Throws<ProblemException>(() => Read(deep));
        Assert.True(Read(deep, isInFolder: true).IsBare);
    }

    [Fact]
    public void References_cannot_unfold_a_long_definition()
    {
        var text = $"[a]: {new string('x', 50_000)}\n\n{string.Concat(Enumerable.Repeat("[a] ", 5_000))}";

        Assert.Contains("--max-expansion", Assert.Throws<ProblemException>(() => Read(text)).Message);
    }

    [Theory]
    [InlineData("[a](b", "", "")]
    [InlineData("www.a.b/(", "", "")]
    [InlineData("|a", "|-", "x|\n")]
    public void Work_that_grows_with_the_square_is_refused(string first, string second, string third)
    {
        static string Often(string part) => string.Concat(Enumerable.Repeat(part, 9_000));
        var text = $"{Often(first)}\n{Often(second)}\n{Often(third)}";

        Assert.Contains("--max-expansion", Assert.Throws<ProblemException>(() => Read(text)).Message);
    }

    private static Document Read(string text, bool isInFolder = false)
    {
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        return (Document)SourceReader.Read(bytes, new("a.md") { MayBeBare = isInFolder }, ReadOptions.Default, _ => { }).Content;
    }
}
