namespace Wend.Tests.Formats;

public class DataModelTests
{
    [Theory]
    [InlineData("a.json", """{"a": [1, [2], {"b/~": null}], /* note */ "c": [], "d": 1.10e+2,}""",
        "#/a/0=1", "#/a/1", "#/a/1/0=2", "#/a/2", "#/a/2/b~1~0=null", "#/d=1.10e+2")]
    [InlineData("a.json", """[12345678901234567890123, " x "]""", "#/0=12345678901234567890123", "#/1=\"x\"")]
    [InlineData("a.jsonl", "{\"a\": true}\r\n\r\n[]\n", "#/0", "#/0/a=true", "#/1")]
    [InlineData("a.yaml", "a: &x [no, 0x1F, +.5, ~, '1', .inf, True]\nb: *x",
        "#/a/0=\"no\"", "#/a/1=31", "#/a/2=0.5", "#/a/3=null", "#/a/4=\"1\"", "#/a/5=\".inf\"", "#/a/6=true",
        "#/b/0=\"no\"", "#/b/1=31", "#/b/2=0.5", "#/b/3=null", "#/b/4=\"1\"", "#/b/5=\".inf\"", "#/b/6=true")]
    [InlineData("a.yml", "---\na: 1\n---\n---\nb: 2\n", "#/0", "#/0/a=1", "#/1", "#/1/b=2")]
    [InlineData("a.yml", "a: 1\n---\n", "#/a=1")]
    [InlineData("a.yml", "a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3}",
        "#/a", "#/a/b=1", "#/a/c=2", "#/d", "#/d/<<", "#/d/<</b=1", "#/d/<</c=2", "#/d/c=3", "#/d/b=1")]
    [InlineData("a.json", """{"a": [1, {"b": 2}], "c": [[3], {"d": 4, "d": []}], "a": [5, 6]}""",
        "#/c/0", "#/c/0/0=3", "#/c/1", "#/a/0=5", "#/a/1=6")]
    [InlineData("a.toml", "a.b = 0xff\nc = [1_0, [+2.5], {d = true}]\n[[e]]\nf = 2020-01-02\n[[e]]\n[e.g]\n",
        "#/a", "#/a/b=255", "#/c/0=10", "#/c/1", "#/c/1/0=2.5", "#/c/2", "#/c/2/d=true", "#/e/0", "#/e/0/f=\"2020-01-02\"",
        "#/e/1", "#/e/1/g")]
    [InlineData("a.xml", "<?xml version='1.1'?><r>é</r>", "#/r[1]=\"é\"")]
    [InlineData(
        "a.csv",
        "t,n,t,\n\"x, \"\"y\"\"\",,z,007\n",
        "#/0",
        "#/0/t/0=\"x, \\\"y\\\"\"",
        "#/0/t/1=\"z\"",
        "#/0/column4=\"007\"")]
    [InlineData("a.tsv", "size\tn\n5\" disk\t1,5\n", "#/0", "#/0/size=\"5\\\" disk\"", "#/0/n=\"1,5\"")]
    [InlineData("a.csv", "name\nAda; Countess\nBo\n", "#/0", "#/0/name=\"Ada; Countess\"", "#/1", "#/1/name=\"Bo\"")]
    [InlineData("a.ssd", "{a: &o1 {b: 1, b: \"x\"}, c: &o1}", "#o1", "#/a[1]/b[1]=1", "#/a[1]/b[2]=\"x\"")]
    [InlineData("a.xml", "<r>\n<a>x<![CDATA[<]]><!--c-->y</a><p:a xmlns:p='u'/><a k=' v '>t<b>u</b></a></r>",
        "#/r[1]", "#/r[1]/a[1]=\"x<y\"", "#/r[1]/p:a[1]=\"\"", "#/r[1]/a[2]=\"tu\"", "#/r[1]/a[2]/@k=\"v\"",
        "#/r[1]/a[2]/b[1]=\"u\"")]
    [InlineData("a.html", "<TABLE><tr><td NoWrap>a &amp b<td>&eacute;",
        "#/html[1]", "#/html[1]/head[1]=\"\"", "#/html[1]/body[1]", "#/html[1]/body[1]/table[1]",
        "#/html[1]/body[1]/table[1]/tbody[1]",
        "#/html[1]/body[1]/table[1]/tbody[1]/tr[1]", "#/html[1]/body[1]/table[1]/tbody[1]/tr[1]/td[1]=\"a & b\"",
        "#/html[1]/body[1]/table[1]/tbody[1]/tr[1]/td[1]/@nowrap=\"\"", "#/html[1]/body[1]/table[1]/tbody[1]/tr[1]/td[2]=\"é\"")]
    public void A_document_has_these_nodes_and_each_id_names_its_node(string name, string text, params string[] expected)
    {
        var sites = LocalSites.With((name, text));
        var answer = sites.Ask("(_|@_)+");

        Assert.Equal(expected, answer.Rows.Select(row =>
            row.Text("node")![name.Length..] + (row.TryGetProperty("value", out var value) ? "=" + value.GetRawText() : "")));
        Assert.All(answer.Nodes, id => Assert.Equal([id], sites.Ask("()", id).Nodes));
    }

    [Fact]
    public void An_ssd_oid_is_an_ordinary_edge_in_both_directions()
    {
        var sites = LocalSites.With(("a.ssd", "&top {a: &o1 {up: &top}, c: &o1}"));

        Assert.Equal(["a.ssd#o1"], sites.Ask("c.up.c").Nodes);
        Assert.Equal(["a.ssd"], sites.Ask("a.^c").Nodes);
    }

    [Fact]
    public void Rdf_terms_are_the_same_nodes_in_either_syntax_and_blank_nodes_are_not()
    {
        var sites = LocalSites.With(
            ("a.nt", """
                <HTTP://X:80/%7e> <http://x/p> "e\u0301\u0009"^^<http://www.w3.org/2001/XMLSchema#string> .
                _:b <http://x/p> "01"^^<http://www.w3.org/2001/XMLSchema#integer> .
                """),
            ("a.ttl", "<HTTP://X:80/%7e> <http://x/p> 'e\u0301\\t' . _:b <http://x/p> 01 . <s> <http://x/q> 'x'@EN ."));

        string[] expected =
        [
            "\"01\"^^<http://www.w3.org/2001/XMLSchema#integer>", "\"e\u0301\\t\"", "\"x\"@en", "HTTP://X:80/%7e", "_:b@a.nt",
            "_:b@a.ttl", "file:///s",
        ];
        Assert.Equal(expected, sites.Ask("()").Nodes.Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("g", "http://a/b/c/g")]
    [InlineData("", "http://a/b/c/d;p?q")]
    [InlineData("#s", "http://a/b/c/d;p?q#s")]
    [InlineData("?y", "http://a/b/c/d;p?y")]
    [InlineData("..", "http://a/b/")]
    [InlineData("../../../g//h?x/../y", "http://a/g//h?x/../y")]
    [InlineData("//g", "http://g")]
    public void Turtle_resolves_relative_iris(string reference, string iri) =>
        Assert.Equal([iri], LocalSites.With(("a.ttl", $"BASE <http://a/b/c/d;p?q> [] <p> <{reference}> .")).Ask("p").Nodes);

    [Fact]
    public void Turtle_has_lists_and_nested_blank_nodes()
    {
        var sites =
            LocalSites.With(("a.ttl", "@prefix : <http://x/> . :s a :T ;; :l (1 [ :n 2.5, true ] ()) ; . [ :n 'alone' ] ."));

        Assert.Equal(
            ["1", "2.5", "true"], sites.Ask("l.rest*.first.n?[. != \"\" and not _ and not ^rest]", "http://x/s").Values.Order());
        Assert.Equal(["http://x/T"], sites.Ask("rdf:type").Nodes);
        Assert.Equal(3, sites.Ask(":n").Rows.Length);
    }

    [Theory]
    [InlineData("a,knows,b\n", "knows")]
    [InlineData("Source;Label;Target\r\na;knows;b\r\n", "knows")]
    [InlineData("source,target,label\na,b,knows\n", "knows")]
    [InlineData("source,target\n a , b \n", "edge")]
    [InlineData("a\tb", "edge")]
    public void An_edge_list_may_have_a_header(string text, string label)
    {
        var sites = LocalSites.With(("g.edges", text));

        Assert.Equal(["b"], sites.Ask(label, "a").Nodes);
        Assert.Equal(2, sites.Ask("()").Rows.Length);
    }

    [Theory]
    [InlineData("<?xml version='1.0'?><a/>", "x#/a[1]")]
    [InlineData("<!DOCTYPE html><p>", "x#/html[1]")]
    [InlineData(" {\"a\": 1}", "x#/a")]
    [InlineData("{\"a\": 1}\n{\"a\": 2}", "x#/0", "x#/1")]
    [InlineData("<http://s> <http://p> <http://o> .", "http://o")]
    [InlineData("---\na: 1", "x#/a")]
    [InlineData("just words")]
    public void Without_a_known_extension_the_content_tells_the_format(string text, params string[] children) =>
        Assert.Equal(children, LocalSites.With(("x", text)).Ask("_").Nodes);
}
