using System.Collections;
using System.Reflection;
using System.Text;
using CsCheck;
using Wend.Formats;
using Wend.Formats.Html;
using Wend.Graph.Documents;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Formats;

/// <summary>Whenever the quick HTML reader gives a tree, it is the one that the full parser gives.</summary>
public class PlainPageProperties
{
    private static readonly ReadContext Context = new(new SourceOrigin("site/a.html"), ReadOptions.Default, _ => { });

    private static readonly Gen<string> Name = AnyOf(
        ("p p p div div span span li li ul ol dl dd dt h1 h2 b a A code pre br hr img button form address section main "
        + "x-y input label table table tr tr td td th tbody thead tfoot caption col colgroup html head body body title "
        + "script style meta link base noscript textarea iframe select svg template details summary "
        + "center menu hgroup figcaption source param o:p dir embed "
        + "option option optgroup g path clippath desc foreignobject font")
        .Split(' '));

    private static readonly Gen<string> Text = AnyOf(
        "x", "é y", " ", " ", "\n", "\n", "\r\n", "\f", "\t", "&amp;", "&nbsp;z", "&#65;", "&#x1F600;", "&#10;", "&#32;",
        "&#150;", "&#0;", "&notin;",
        "&not", "&copy=1", "&b=2", "& ", "&nope;", "&#;", "&#+1;", "< ", "<", ">", "<3", "<!-- c -->", "<!---->", "<!-->",
        "<!-- - -- --->", "<?x?>", "</ >",
        "<!--", "-->", "\0", "\u00A0", "\u000B", "\uFEFF", "&NewLine;", "&Tab;", "<!DOCTYPE html>", "<![CDATA[x]]>", "<?>");

    private static readonly Gen<string> Attributes = Gen.Select(
        AnyOf(
            " id", " href", " HREF", " name", "\nclass", " xml:lang", " xmlns", " xmlns:x", " data-a", "b", " @c", " type",
            " viewbox", " refX", " xlink:href", " xmlns:xlink", " xml:space", " filterRes", " span"),
        AnyOf("", "=$", "='$'", "=\"$\"", "=\"$\"", " = \"b.html#$\"", "=a/"),
        Text,
        (name, shape, text) => name + shape.Replace("$", text)).Array[0, 2].Select(string.Concat);

    private static readonly Gen<string> Token = Gen.Frequency(
        (8, Name.Select(name => $"<{name}>")),
        (2, Gen.Select(
            Name, Attributes, AnyOf(">", ">", "/>", " >", ""), (name, attributes, end) => $"<{name}{attributes}{end}")),
        (5, Name.Select(name => $"</{name}>")),
        (3, Gen.Select(Name, Text, (name, text) => $"<{name}>{text}</{name}>")),
        (5, Text));

    [Fact]
    public void On_random_pages()
    {
        var starts = AnyOf(
            "",
            "<!DOCTYPE html>",
            "<!doctype html><p>",
            "<body><table><tr><td>",
            "<ul><li><div>",
            "<table>",
            "<!DOCTYPE x>\n<html>",
            "x</body>",
            "<p><b><code><a></b>",
            "<td><code><b></code></b>",
            "<p><svg>",
            "<table><td><a><svg><g>",
            "<p><select>",
            "<table><td><select><optgroup>",
            "<?xml version='1.0'?>\n<!DOCTYPE html PUBLIC \"-//W3C//DTD XHTML 1.1//EN\"\n \"http://www.w3.org/x\"><p>",
            "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 4.01 Transitional//EN\" \"http://www.w3.org/x\"><p>",
            "<!DOCTYPE HTML PUBLIC \"-//W3C//DTD HTML 4.01 Transitional//EN\"><p>");
        var pages = Gen.Select(starts, Token.Array[1, 9], (start, tokens) => start + string.Concat(tokens)).Take(30_000, seed: 8);
        Assert.InRange(pages.Count(Agrees), 4_000, 25_000);
    }

    [Theory]
    [InlineData("<?xml version='1.0'?><!DOCTYPE html><html><body><select><option>a<option>b</select>")]
    [InlineData("<p><small><i>Misnested</small></i></p></br></td>")]
    [InlineData("<p><table><tr><td>In quirks mode, a paragraph holds a table.</table>")]
    [InlineData("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 1 1'><title>t</title><use xlink:href='#a'/></svg>")]
    public void What_generated_sites_have_needs_no_full_parser(string page) => Assert.True(Agrees(page));

    [Fact]
    public void Names_in_SVG_are_spelt_as_the_full_parser_spells_them()
    {
        // Its constants have all the names that it treats specially.
        var names = typeof(AngleSharp.Dom.TagNames).Assembly.GetTypes().Where(type => !type.IsGenericType)
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
            .Where(field => field.DeclaringType!.Name is "TagNames" or "AttributeNames" or "HtmlForeignExtensions")
            .SelectMany(field => field.GetValue(null) switch
            {
                string name => [name],
                IDictionary table => table.Values.Cast<object>().Select(name => $"{name}"),
                _ => [],
            })
            .Distinct().ToList();

        Assert.Contains("zoomAndPan", names);
        Assert.InRange(names.Count(name => Agrees($"<svg><{name}>x</{name}></svg>")), 200, names.Count);
        Assert.InRange(names.Count(name => Agrees($"<svg><g {name}=1 /></svg>")), 200, names.Count);
    }

    internal static bool Agrees(string page)
    {
        if (PlainPage.TryRead(Encoding.UTF8.GetBytes(page), Context) is not { } quick) return false;
        var (expected, actual) = (Describe(HtmlSource.ReadAny(page, Context)), Describe(quick));
        Assert.True(expected == actual, $"{System.Text.Json.JsonSerializer.Serialize(page)}\n{expected}\n{actual}");
        return true;
    }

    private static string Describe(Document document) => string.Join(' ', Enumerable.Range(0, document.Count)
        .Select(node => Describe(document, node))
        .Concat(document.Links.Select(link => $"{link}")).Concat(document.LinkTargets)
        .Concat(document.Anchors.Select(anchor => $"{anchor}")));

    private static string Describe(Document document, int node)
    {
        var (label, text) = (document.LabelOf(node), Encoding.UTF8.GetString(document.OwnText(node)));
        return $"{document.KindOf(node)}:{label.Written}:{label.Local}:{label.Namespace}:{document.Ends[node]}:{text}";
    }
}
