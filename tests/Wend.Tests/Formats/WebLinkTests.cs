using System.Text;
using Wend.Formats;
using Wend.Formats.Links;
using Wend.Graph.Documents;

namespace Wend.Tests.Formats;

public class WebLinkTests
{
    [Theory]
    [InlineData("<img srcset='a.png, b,c.png 2x (x, y), d.png'>", "a.png", "b,c.png", "d.png")]
    [InlineData("<link imagesrcset='a.png 1x,b.png 2x'>", "a.png", "b.png")]
    [InlineData("<video poster=a.png></video><object data=b.svg></object><p data=c poster=d>", "a.png", "b.svg")]
    [InlineData("<meta content=\"1.5 , URL = 'a.html' x\" http-equiv=REFRESH><meta content='0;b.html'>", "a.html")]
    [InlineData("<meta http-equiv=refresh content='url=a.html'><meta http-equiv=refresh content='5;'>")]
    [InlineData("<p style='background:URL( a.png )'><style>@import 'b.css';</style>", "a.png", "b.css")]
    public void A_page_holds_links(string page, params string[] targets) => Assert.Equal(targets, TargetsOf("p.html", page));

    [Theory]
    [InlineData("@import url(a.css) supports(background: url(no.png)); @import/**/\"b.css\" print;", "a.css", "b.css")]
    [InlineData("@namespace s url(no); @media print { a { b: url(a\\ b\\2e png) } }", "a b.png")]
    [InlineData("a { content: 'url(no.png)'; b: my-url(no.png); c: url(); d: url(n o); e: url(data:,no) }")]
    [InlineData("a { b: image-set('a.png' type('image/png'), url(b.png) 2x); content: 'no' }", "a.png", "b.png")]
    [InlineData("@font-face { src: url('a.eot?#iefix') format('eot'), url(b.woff", "a.eot", "b.woff")]
    public void A_style_sheet_holds_links(string css, params string[] targets) => Assert.Equal(targets, TargetsOf("s.css", css));

    [Fact]
    public void A_style_sheet_is_otherwise_bare()
    {
        var sites = LocalSites.With(("s.css", "a { b: url(a.png) }\nc { d: url(b.png) }"), ("b.png", ""));

        Assert.Equal(["s.css"], sites.Ask("_*", "s.css").Nodes);
        Assert.Equal(["s.css#/@url[2]"], sites.Ask("^=>", "b.png").Nodes);
        Assert.Equal(["b.png"], sites.Ask("=>", "s.css#/@url[2]").Nodes);
    }

    [Theory]
    [InlineData("t.html#/route", 0)]
    [InlineData("t.html#!route", 0)]
    [InlineData("t.html#svgView(viewBox(0,0,1,1))", 0)]
    [InlineData("t.html#a%3Ab:~:text=x", 0)]
    [InlineData("${root}/x.html", 0)]
    [InlineData("t.html#<%= id %>", 0)]
    [InlineData("t.html#gone:~:text=x", 1)]
    [InlineData("gone.html#/route", 1)]
    [InlineData("t.json#/gone", 1)]
    public async Task A_link_is_judged_as_far_as_can_be_known(string href, int status)
    {
        using var folder = new Scratch();
        folder.Write("t.html", "<p id=a%3Ab>");
        folder.Write("t.json", "{}");
        folder.Write("p.html", $"<a href='{href}'>");

        Assert.Equal(status, (await WendRun.OfAsync("check", folder.Folder, "--links")).Status);
    }

    [Fact]
    public async Task What_no_browser_fetches_is_not_judged()
    {
        using var folder = new Scratch();
        folder.Write("a.html", "<link rev=made href=ann@h.example><base href=sub/>");
        folder.Write("b.html", "<base href='{{ root }}'><a href=x>");
        folder.Write("d.md", "[a](https://h.example/schema)");
        folder.Write("e.json", """{"$id": "https://h.example/schema", "type": "string"}""");
        folder.Write("f.json", """{"$id": "https://h.example/schema", "type": "number"}""");
        folder.Write("c.css", "@import 'kit'; a { fill: url(#g); b: url(~kit/a.png) }");

        (await WendRun.OfAsync("check", folder.Folder, "--links")).Succeeded();
    }

    [Theory]
    [InlineData("/proj")]
    [InlineData("/proj/")]
    [InlineData("https://h.example/proj")]
    [InlineData("https://H.example:443/proj/")]
    public async Task Only_links_below_the_base_are_judged(string prefix)
    {
        using var folder = new Scratch();
        folder.Write(
            "index.html", "<a href=/proj></a><a href=/proj/?q></a><a href=/other></a><a href=../x></a>\n<a href=/proj/gone>");

        var run = await WendRun.OfAsync("check", folder.Folder, "--links", "--base", prefix);

        Assert.Equal(2, Assert.Single(run.Rows).GetProperty("line").GetInt32());
    }

    [Fact]
    public async Task A_crawl_has_redirects_but_no_fallbacks()
    {
        using var folder = new Scratch();
        string[] links = ["old/#x", "away#x", "a", "dead", "ping"];
        var crawl = Response("", "200 OK\r\n\r\n<html>" + string.Concat(links.Select(link => $"\n<a href={link}></a>")))
            + Response("a.html", "200 OK\r\n\r\n<p id=x>") + Moved("old/", "/a.html") + Moved("away", "//b.example/")
            + Moved("dead", "gone") + Moved("ping", "pong") + Moved("pong", "ping");

        var run = await WendRun.OfAsync("check", folder.Write("a.warc", crawl), "--links");

        Assert.Equal(
            [
                "the link leads to http://a.example/a, which is absent",
                "the link leads to http://a.example/gone, which is absent",
                "the link leads round in a circle",
            ],
            run.Rows.Where(row => row.Text("source") == "http://a.example/index.html").Select(row => row.Text("reason")));
    }

    [Fact]
    public void Links_follow_a_redirect_that_comes_and_goes()
    {
        var sites = new LocalSites(3).Put(("http://h/p.html", "<a href=old/></a>"));
        string[] Targets() => sites.Ask("_*.@href=>", "http://h/p.html").Nodes;

        sites.Put(("http://h/old/index.html", Redirects.PageLeadingTo("http://h/new.html")));
        Assert.Empty(Targets());
        sites.Put(("http://h/new.html", ""));
        Assert.Equal(["http://h/new.html"], Targets());
        sites.Put(("http://h/old/index.html", "<p>"));
        Assert.Equal(["http://h/old/index.html"], Targets());
    }

    private static string Moved(string path, string location) => Response(path, $"301 Moved\r\nLocation: {location}\r\n\r\n");

    private static string Response(string path, string message) =>
        $"WARC/1.1\r\nWARC-Type: response\r\nWARC-Target-URI: http://a.example/{path}\r\n"
        + $"Content-Length: {message.Length + 9}\r\n\r\nHTTP/1.1 {message}\r\n\r\n";

    private static string[] TargetsOf(string name, string text)
    {
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var source = SourceReader.Read(bytes, new(name), ReadOptions.Default, _ => { });
        return [.. ((Document)source.Content).LinkTargets.Order(StringComparer.Ordinal)];
    }
}
