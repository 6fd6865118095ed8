using Wend.Formats;
using Wend.Graph;

namespace Wend.Tests.Formats;

public class LinkTests
{
    [Theory]
    [InlineData("site/a/b.html", "../c%20d.html?x=1", "site/c d.html")]
    [InlineData("site/a/b.html", "", "site/a/b.html")]
    [InlineData("site/a/b.html", "?x", "site/a/b.html")]
    [InlineData("site/a/b.html", ".", "site/a/")]
    [InlineData("site/a/b.html", "/", "site/")]
    [InlineData("site/a/b.html", "/../x", "site/x")]
    [InlineData("site/100%25/b.html", "c", "site/100%25/c")]
    [InlineData("b.html", "./", "./")]
    [InlineData("../b.html", "../c", "../../c")]
    [InlineData("site/b.html", "HTTPS://Example.org", "https://example.org/")]
    [InlineData("https://h/a/b?q", "c?x=%20", "https://h/a/c?x= ")]
    [InlineData("https://h/a/b?q", "/?x", "https://h/index.html?x")]
    [InlineData("http://h/a/b", "//other/c", "http://other/c")]
    [InlineData("http://h/a/b", "../../../c", "http://h/c")]
    [InlineData("https://h/a/b", "HTTPS://user@H:0443/c", "https://h/c")]
    [InlineData("https://h/a/b", "http://h:443/c", "http://h:443/c")]
    [InlineData("https://h/a/b", "//Bücher.example/c", "https://xn--bcher-kva.example/c")]
    [InlineData("https://h/a/b", @"\\other\c", "https://other/c")]
    [InlineData("https://h/a/b", "https:c", "https://h/a/c")]
    [InlineData("https://h/a/b", "http:other/c", "http://other/c")]
    [InlineData("site/a/b.html", @"..\c\d.html", "site/c/d.html")]
    [InlineData("site/a/b.html", "c%2fd/%2e%2e/e%2Ff", "site/a/e%2Ff")]
    public void A_reference_names_a_source(string from, string reference, string expected) =>
        Assert.Equal(expected, new LinkResolver(from, root: "site/").Resolve(reference));

    [Theory]
    [InlineData("t.html#top", "t.html#/html[1]/body[1]/a[1]")]
    [InlineData("t.html#%C3%A9", "t.html#/html[1]/body[1]/p[1]")]
    [InlineData("t.html#", "t.html")]
    [InlineData("t.html#gone")]
    [InlineData("t.xml#k1", "t.xml#/r[1]/e[1]")]
    [InlineData("t.xml#x", "t.xml#/r[1]")]
    [InlineData("t.json#/a~1b", "t.json#/a~1b/0", "t.json#/a~1b/1")]
    [InlineData("t.json#/a~1b/1/0", "t.json#/a~1b/1/0")]
    [InlineData("t.json#/a~1b/01")]
    public void A_fragment_names_nodes(string uri, params string[] nodes)
    {
        var sites = LocalSites.With(
            ("from.json", $$"""{"$ref": "{{uri}}"}"""),
            ("t.html", "<a name=top></a><p id=é><p id=é><input name=gone>"),
            ("t.xml", "<!DOCTYPE r [<!ATTLIST e key ID #IMPLIED>]><r xml:id='x'><e key='k1'/></r>"),
            ("t.json", """{"a/b": [1, [2]]}"""));

        Assert.Equal(nodes, sites.Ask("$ref->").Nodes);
        Assert.Equal([uri.Split('#')[0]], sites.Ask("$ref=>").Nodes);
        Assert.All(nodes, node => Assert.Equal(["from.json#/$ref"], sites.Ask("^->", node).Nodes));
    }

    [Fact]
    public void Html_base_applies_to_every_link() =>
        Assert.Equal(
            ["sub/t.html"], LocalSites.With(("a.html", "<link href=t.html><base href=sub/>"), ("sub/t.html", ""), ("t.html", ""))
                .Ask("_*.link.@href=>").Nodes);

    [Fact]
    public void A_dtd_declares_idrefs_through_parameter_entities_and_sections()
    {
        var sites = LocalSites.With(("a.xml", """
            <!DOCTYPE r [
              <!-- <!ATTLIST e not IDREF #IMPLIED> -->
              <!ENTITY % list "<!ATTLIST e kind (ID|IDREF) 'ID' see IDREFS #IMPLIED not CDATA #FIXED 'b' n ID #REQUIRED>">
              %list;
            ]><r><e n="a" see="a b c"/><e n="b"/></r>
            """));

        Assert.Equal(["a.xml#/r[1]/e[1]", "a.xml#/r[1]/e[2]"], sites.Ask("_*.@see->").Nodes);
        Assert.Empty(sites.Ask("_*.(@not|@kind)=>").Nodes);
    }

    [Fact]
    public void Options_add_attributes_and_members_that_link()
    {
        var sites = new LocalSites { Options = new ReadOptions { LinkNames = ["url"], IdrefNames = ["@see"], IdNames = ["key"] } }
            .Put(("a.xml", "<r url='a.yaml#k' see='me'><e key='me'/></r>"), ("a.yaml", "x: {key: k, url: a.xml}"));

        Assert.Equal(["a.xml", "a.xml#/r[1]/e[1]", "a.yaml#/x"], sites.Ask("(_|@_)*->").Nodes);
    }

    [Fact]
    public void Schema_locations_link()
    {
        var sites = LocalSites.With(
            ("a.xml", "<r xmlns:i='http://www.w3.org/2001/XMLSchema-instance' i:schemaLocation='urn:a a.xsd'/>"),
            ("a.xsd", "<schema><import schemaLocation='b.xsd'/></schema>"),
            ("b.xsd", "<schema/>"));

        Assert.Equal(["a.xsd", "b.xsd"], sites.Ask("(_*.@schemaLocation=>)+", "a.xml").Nodes);
    }
}
