using Wend.Engine.Lowering.Programs;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Tests.XPath;

public class XPathTests
{
    // Shaped like the sample in section 7 of "Magic Sets for the XPath Language".
    private const string Books = """
        <books year="2006">list<book>empty</book><book year="2003" pages="9">first<author
          english="yes">Benz<name>Brian</name></author>
        <author>Durant</author><title>T1</title><review>Good</review></book><book><author>Apt</author><title>T2</title>
        <review>Very good</review></book><book2 year="2001"><title>T3</title><review2>Fair</review2></book2></books>
        """;

    [Theory]
    [InlineData("/books/book[@year and @pages]/*", "BenzBrian Durant T1 Good")]
    [InlineData("/books/book/author/@*", "yes")]
    [InlineData("count(//book)", "3")]
    [InlineData("//book[review=\"Very good\"]/author", "Apt")]
    [InlineData("//@year", "2006 2003 2001")]
    [InlineData("/books/*/author", "BenzBrian Durant Apt")]
    [InlineData("/books/book[review=\"Good\"]/author[name=\"Brian\"]", "BenzBrian")]
    [InlineData("/books[book=\"empty\"]/book[@year=\"2003\" and review=\"Good\"]/author[name=\"Brian\"]/../../@year", "2006")]
    [InlineData("/books/book/text()", "empty first  ")]
    [InlineData("/books/book[author/name]/title", "T1")]
    [InlineData("/books/(book|book2)/(review2|review)", "Good Very good Fair")]
    [InlineData("/books/book/(author | title)", "BenzBrian Durant T1 Apt T2")]
    [InlineData("/books/(book|book2)//text()[. != '\n']", "empty first Benz Brian Durant T1 Good Apt T2 Very good T3 Fair")]
    [InlineData("//@*", "2006 2003 9 yes 2001")]
    [InlineData("/*/*/title", "T1 T2 T3")]
    [InlineData("/*/*/*", "BenzBrian Durant T1 Good Apt T2 Very good T3 Fair")]
    [InlineData("/*/book2/*", "T3 Fair")]
    [InlineData("/*//author/../title", "T1 T2")]
    public void The_magic_sets_papers_queries_take_the_fast_path(string query, string values)
    {
        Assert.Equal(values, string.Join(' ', LocalSites.With(("books.xml", Books)).Ask(query).Values));
        Assert.Contains("by the fast path", Compiler.Compile(new QuerySpec(query)).Explain().Single());
    }

    [Theory]
    [InlineData(
        "a.xml",
        Books,
        "/books/(book|book2)[last()]/title",
        """{"node":"a.xml#/books[1]/book2[1]/title[1]","value":"T3"}""")]
    [InlineData("a.xml", "<a>x<!--c-->y</a>", "//text()[2]", """{"node":"a.xml#/a[1]/text()[2]","value":"y"}""")]
    [InlineData("a.xml", "<a xmlns:p='u'/>", "/a/namespace::p", """{"node":"a.xml#/a[1]/namespace::p","value":"u"}""")]
    [InlineData("a.html", "<p>x<td>y", "string(/html/body/p)", """{"source":"a.html","value":"xy"}""")]
    [InlineData("a.json", """{"b": [{"n": 1}, {"n": 2}]}""", "/b[n > 1]/n/text()", """{"node":"a.json#/b/1/n","value":2}""")]
    [InlineData("a.json", """[{"n": 1}, {"n": 2}]""", "sum(/item/n) div 0", """{"source":"a.json","value":"Infinity"}""")]
    public void Rows_name_their_nodes_or_sources(string name, string text, string query, string row) =>
        Assert.Equal([row], LocalSites.With((name, text), ("image.png", "x")).Ask(query).Lines);

    [Theory]
    [InlineData("//a[", "query:1:5: the query ends where a name")]
    [InlineData("//p:a", "query:1:3: the prefix 'p' is not bound")]
    [InlineData("//a[ends-with(., 'x')]", "query:1:5: XPath 1.0 has no function ends-with()")]
    [InlineData("//a[@b = $c]", "query:1:10: the parameter 'c' has no value")]
    [InlineData("/a/sibling::b", "query:1:4: expected an axis")]
    [InlineData("count(1)", "query: ")]
    public void Errors_point_at_the_place(string query, string start) =>
        Assert.StartsWith(start, Assert.Throws<ProblemException>(() => LocalSites.With(("a.xml", "<a/>")).Ask(query)).Message);

    [Fact]
    public void A_default_namespace_is_named_with_its_cure()
    {
        var sites = LocalSites.With(("pom.xml", "<project xmlns='urn:maven'><name>x</name></project>"));

        Assert.Contains("give --prefix n=urn:maven and write n:name", Assert.Single(sites.Ask("//name").Outcome.Warnings));
        Assert.Equal(["x"], sites.Ask(new QuerySpec("//n:name") { Prefixes = [new("n", "urn:maven")] }).Values);
    }

    [Theory, InlineData("//a[. = $v]"), InlineData("//a[string(.) = $v]"), InlineData("_*.a[. = :v]"), InlineData(
        "select value: A from r.a A where A = :v")]
    public void A_parameter_stays_a_value(string query) => Assert.Equal(
        ["'] | \"x"], LocalSites.With(("a.xml", "<r><a>1</a><a>'] | \"x</a></r>"))
            .Ask(new QuerySpec(query) { Parameters = [new("v", "\"'] | \\\"x\"")] }).Values);

    [Fact]
    public void The_fast_path_touches_only_relevant_nodes_and_a_view_only_the_changed_document()
    {
        var filler = string.Concat(Enumerable.Repeat("<x><y/></x>", 20));
        var sites = new LocalSites().Put(
            Enumerable.Range(0, 10_000).Select(number => ($"{number}.xml", (string?)$"<r>{filler}<a k='{number}'/></r>")));
        var view = new LocalView(sites, new QuerySpec("//a[@k = 7]"));

        Assert.InRange(sites.Ask("//a[@k = 7]").Outcome.Visited, 1, 20_000);
        sites.Put(("1.xml", "<a k='7'/>"));
        Assert.Single(view.Step()!.Added);
        Assert.InRange(view.Work, 1, 4);
    }

    [Theory]
    [InlineData("//h/following-sibling::p[1]", 1)]
    [InlineData("//h/preceding-sibling::*[last()]", 1)]
    [InlineData("//h[count(preceding-sibling::h) = 7]", 1)]
    [InlineData("//h[not(following-sibling::h[@n = 2])]", 2998)]
    [InlineData("//*/following::h[1]", 2999)]
    [InlineData("//h/preceding::*[1]", 2999)]
    [InlineData("//h[count(../h) > 1]", 3000)]
    [InlineData("//h[@n = //i/@of]", 1500)]
    [InlineData("//h[not(@n < ../h/@n)]", 1)]
    public void A_step_sideways_or_a_shared_value_costs_each_node_a_few_visits(string query, int count)
    {
        var siblings = string.Concat(Enumerable.Range(0, 3000).Select(n => $"<h n='{n}'><i of='{2 * n}'/></h>"));

        var outcome = LocalSites.With(("a.xml", $"<r>{siblings}<p/></r>")).Ask(query).Outcome;

        Assert.Equal(count, outcome.RowCount);
        Assert.InRange(outcome.Visited, 1, 12 * 3000);
    }

    [Theory]
    [InlineData("<r><b><b/><c/></b><d/></r>", "count(//following-sibling::*)", "2")]
    [InlineData("<r><a><b/><b/></a></r>", "count(//descendant::*[not(@x)][2])", "3")]
    [InlineData("<r><a>Infinity</a></r>", "string(/r/a != 1 div 0)", "true")]
    [InlineData("<r><a id='x'/><a id='y'>2</a><b to=' y  z'/></r>", "string(id(//@to))", "2")]
    public void Results_are_the_standards_where_System_Xml_has_others(string xml, string query, string value) =>
        Assert.Equal([value], LocalSites.With(("a.xml", xml)).Ask(new QuerySpec(query) { Language = Language.XPath }).Values);

    [Theory]
    [InlineData("<xsl:template match='/'><xsl:value-of select='concat($p, count(//text()))'/></xsl:template>", "usual3")]
    [InlineData(
        "<xsl:strip-space elements='*'/><xsl:template match='/'><xsl:value-of select='count(//text())'/></xsl:template>",
        "2")]
    [InlineData("<xsl:template match='b'><i><xsl:apply-templates/></i></xsl:template>", "<i>1</i> <i>2</i>")]
    public void A_stylesheet_runs_on_each_document(string body, string output) => Assert.Equal([output], Transform(body).Values);

    [Theory]
    [InlineData("<xsl:template match='/' name='t'><i><xsl:call-template name='t'/></i></xsl:template>", "recurses too deeply")]
    [InlineData("<xsl:template match='/'><xsl:copy-of select=\"document('other.xml')\"/></xsl:template>", "document()")]
    [InlineData("<xsl:include href='other.xsl'/>", "stylesheet:4:2: the stylesheet 'other.xsl' is not to be had")]
    [InlineData("<xsl:template match='/'><xsl:value-of/></xsl:template>", "stylesheet:4:")]
    [InlineData("<m:script implements-prefix='m' language='C#'>int F() { return 1; }</m:script>"
        + "<xsl:template match='/'><xsl:value-of select='m:F()'/></xsl:template>", "stylesheet")]
    public void A_stylesheet_that_reaches_outside_or_never_ends_is_refused(string body, string reason) =>
        Assert.Contains(reason, Assert.Throws<ProblemException>(() => Transform(body)).Message);

    private static Answer Transform(string body) => LocalSites.With(("a.xml", "<a><b>1</b> <b>2</b></a>")).Ask(new QuerySpec($"""
        <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
          xmlns:m="urn:schemas-microsoft-com:xslt" exclude-result-prefixes="m">
        <xsl:output omit-xml-declaration="yes"/><xsl:param name="p">usual</xsl:param>
        {body}</xsl:stylesheet>
        """) { Language = Language.Xslt });
}
