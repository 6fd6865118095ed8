using Wend.Graph;
using Wend.Languages;

namespace Wend.Tests.Schemas;

public class CheckTests
{
    // Figure 1 of XML-DD, under a root that holds both kinds of element.
    private const string Conferences = """
        <!ELEMENT all (Conference*, Person*)>
        <!ELEMENT Conference (Name, (Organizer+ | Sponsor*))>
        <!ATTLIST Conference url ID #REQUIRED type (International | Local) #REQUIRED chair IDREF #IMPLIED>
        <!ELEMENT Name (#PCDATA)> <!ELEMENT Organizer (#PCDATA)> <!ELEMENT Sponsor (#PCDATA)> <!ELEMENT Person (#PCDATA)>
        <!ATTLIST Person ssn ID #REQUIRED>
        """;

    // Its example 5, with ids that are XML names.
    private const string Conference = """
        <all><Conference url="smartnet99" type="International" chair="n12345">
        <Name>SmartNet'99</Name>
        <Organizer>Asian Institute of Technology</Organizer><Organizer>Telecommunication of Thailand</Organizer>
        </Conference><Person ssn="n12345">A chair</Person></all>
        """;

    private const string Library = """
        {author: &a1 {pub: &p1}, author: &a2 {pub: &p1, pub: &lost {title: "T"}},
         publication: &p1 {title: "T", auth: &a1, auth: &a2, first: &a1},
         publication: &p2 {title: "T", auth: &a1, first: &a2}, publication: &p3 {}}
        """;

    [Theory]
    [InlineData("99", "99", null)]
    [InlineData("<Name>SmartNet'99</Name>", "", "3 in Conference, Organizer stands where Name should")]
    [InlineData("</Conference>", "<Sponsor/></Conference>", "4 in Conference, Sponsor stands where Organizer or its end should")]
    [InlineData("International", "Global", "1 the attribute type must be International or Local, not 'Global'")]
    [InlineData("chair=\"n12345\"", "chair='nobody'", "1 no element has the ID 'nobody'")]
    [InlineData("smartnet99", "n12345", "4 the attribute ssn repeats the ID 'n12345'")]
    [InlineData("smartnet99", "http://ait/", "1 the attribute url is no valid ID: 'http://ait/'")]
    [InlineData(" url=\"smartnet99\"", "", "1 Conference lacks the attribute url")]
    [InlineData("<Name>", "stray<Name>", "1 Conference may not hold text")]
    [InlineData("<Name>", "<Name\nlang='en'>", "3 the attribute lang is not declared for Name")]
    public void XML_DDs_elements_are_valid_or_not_under_their_own_DTD_and_a_given_one(
        string old, string replacement, string? fault)
    {
        var text = Conference.Replace(old, replacement);
        Answer[] answers =
        [
            LocalSites.With(("a.xml", $"<!DOCTYPE all [{Conferences.ReplaceLineEndings(" ")}]>{text}")).Check("valid."),
            LocalSites.With(("a.xml", text)).Check("dtd 'f'.", Conferences),
        ];
        Assert.All(answers, answer => Assert.Equal(
            fault is null ? [] : [fault], answer.Rows.Select(row => $"{row.GetProperty("line")} {row.Text("reason")}")));
    }

    [Fact]
    public void What_cannot_be_validated_is_not_passed_as_valid()
    {
        Assert.Contains(
            "'gone.dtd' was not read",
            Assert.Single(LocalSites.With(("a.xml", "<!DOCTYPE a SYSTEM 'gone.dtd'><a/>")).Check("valid.").Reasons()));
        Assert.Contains(
            "no document has a DOCTYPE", Assert.Single(LocalSites.With(("a.xml", "<a/>")).Check("valid.").Outcome.Warnings));
    }

    [Theory]
    [InlineData("<r><![CDATA[ ]]><a/></r>", "r may not hold text")]
    [InlineData("<r><a><![CDATA[]]></a></r>", "a must be empty")]
    [InlineData("<r>&#160;</r>", "r may not hold text")]
    public void Only_plain_white_space_may_stand_among_elements(string text, string reason) => Assert.Equal(
        [reason],
        LocalSites.With(("a.xml", $"<!DOCTYPE r [<!ELEMENT r (a*)><!ELEMENT a EMPTY>]>{text}")).Check("valid.").Reasons());

    [Fact]
    public void A_default_of_its_own_DTD_is_not_seen_by_another()
    {
        var sites = LocalSites.With(("a.xml", "<!DOCTYPE a [<!ATTLIST a n CDATA '1'>]><a/>"));
        Assert.Empty(sites.Check("dtd 'f'.", "<!ELEMENT a EMPTY>").Rows);
        Assert.Equal("<!ELEMENT a EMPTY>", sites.Report("infer").AllText());
    }

    [Fact]
    public void An_XML_Schema_with_an_include_finds_bad_values_keys_and_roots()
    {
        const string Open = "<schema xmlns='http://www.w3.org/2001/XMLSchema' "
            + "xmlns:t='urn:t' targetNamespace='urn:t' elementFormDefault='qualified'>";
        var sites = LocalSites.With(
            ("a.xml", "<r xmlns='urn:t'>\n<n id='a' to='b'>1</n>\n<n id='c'>x</n>\n<m/></r>"),
            ("b.xml", "<other/>"),
            ("c.json", "1"));
        var answer = sites.Check(
            "xsd 'f'.",
            $"{Open}<include schemaLocation='g'/><element name='r'><complexType>"
            + "<sequence><element ref='t:n' maxOccurs='9'/></sequence></complexType></element></schema>",
            $"{Open}<element name='n'><complexType><simpleContent><extension base='int'><attribute name='id' type='ID'/>"
            + "<attribute name='to' type='IDREF'/></extension></simpleContent></complexType></element></schema>");
        Assert.Equal(["a.xml#/r[1]/n[1]/@to", "a.xml#/r[1]/n[2]", "a.xml#/r[1]/m[1]", "b.xml#/other[1]"], answer.Nodes);
    }

    [Theory]
    [InlineData("inclusion {author.pub} in {publication}.", "lost")]
    [InlineData("inverse {publication}: {auth} by {pub}.", "p2")]
    [InlineData("path {publication}: {first} in {auth}.", "p2")]
    [InlineData("key {publication}: {title}.", "p1 p2 p3")]
    [InlineData("key {publication[title]}: {title}, {first}.", "")]
    [InlineData("values {author.pub.title} in {publication.title}.", "")]
    [InlineData("alone(P) :- _ {publication} P, not P {auth} _. % helps\n:- alone(P).", "p3")]
    [InlineData(":- _ {author: A {pub: P}}, not P {auth} A.", "a2")]
    public void The_books_constraints_find_the_nodes_that_break_them(string constraints, string blamed) =>
        Assert.Equal(
            blamed, string.Join(' ', LocalSites.With(("l.ssd", Library)).Check(constraints).Nodes.Select(node => node[6..])));

    [Fact]
    public void A_rule_may_blame_a_graph_node_or_a_value() => Assert.Equal(
        ["""{"node":"x","reason":"the rule on line 1 holds here"}""", """{"value":2,"reason":"many"}"""],
        LocalSites.With(("g.edges", "x,to,x\nx,to,y"))
            .Check(":- X {to} X.\nn(count(Y)) :- _ {to} Y. violation(N, 'many') :- n(N).").Lines.Order());

    [Theory]
    [InlineData("key {a}: {b}.\ninclusion {a..b} in {c}.", "", "query:2:14: ")]
    [InlineData("links.\n\nviolation(X, Y) :- doc(X).", "", "query:3:14: the rule is unsafe")]
    [InlineData("p(X) :- doc(X).", "", "query:1:1: no rule has the head violation")]
    [InlineData("dtd 'h'.", "", "query:1:5: there is no file 'h'")]
    [InlineData("dtd 'f'.", "<!ELEMENT a EMPTY>\n<!ELEMENT b (a,)>", "f:2:16: ")]
    [InlineData(
        "xsd 'f'.",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'>\n<element name='a' type='nope'/></schema>",
        "f:2:2: ")]
    [InlineData(
        "xsd 'f'.",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema'><include schemaLocation='gone.xsd'/></schema>",
        "gone.xsd: ")]
    public void What_is_malformed_is_refused_with_its_line(string statements, string file, string message) =>
        Assert.StartsWith(message, Assert.Throws<ProblemException>(() => new LocalSites().Check(statements, file)).Message);

    [Theory]
    [InlineData(
        "a.html",
        "<p>\n<a href='#top'></a><a href='https://far.example/'></a><a href='i.png#x'></a><a href='mailto:a@b'></a>\n"
        + "<a href='gone'>")]
    [InlineData("a.html", "<b><p></b>\r\n\r\n<a href='#gone'>")]
    [InlineData("a.json", "{\n\"a\": 1,\n\"$ref\": \"#/b\"}")]
    [InlineData("a.yaml", "a: 1\n# note\n$ref: gone.yaml")]
    [InlineData("a.csv", "$ref\ni.png\ngone")]
    [InlineData("a.xml", "<a id='i'\n\n idrefs='i j j'/>")]
    [InlineData("https://own.example/a.xml", "<a><b href='//own.example.org/'/>\n\n<b href='/gone'/></a>")]
    public void A_broken_link_has_its_line_in_every_format(string name, string text) =>
        Assert.Equal(
            3, Assert.Single(LocalSites.With((name, text), ("i.png", "")).Check("links.").Rows).GetProperty("line").GetInt32());

    [Theory, InlineData(1), InlineData(4)]
    public void Views_of_links_validity_and_constraints_follow_random_batches(int siteCount)
    {
        const string Dtd = "<!ELEMENT a (#PCDATA | a | b)*> <!ELEMENT b (a*, c?)> <!ELEMENT c EMPTY> "
            + "<!ATTLIST a id ID #IMPLIED idref IDREF #IMPLIED>";
        string[] checks =
        [
            "links.",
            "dtd 'f'. links. key {_*.a}: {@id}.",
            "inverse {_*}: {a} by {b}. values {_*.b} in {_*.c}.",
            ":- X {a+} X. inclusion {_*.@href->} in {a}.",
        ];
        RandomViews
            .Follow(siteCount, checks.Select(check => SchemaAsking.SpecOf(Language.Check, check, Dtd)), (spec, graph, answer) =>
        {
            var holders = graph.Steps.Where(node => node.Any(step => step.Step is "^@href" or "^@idref" or "^$ref"));
            if (spec.Text == "links.")
            {
                Assert.Equal(
                    holders.Where(node => node.All(step => step.Step != "->")).Select(node => node.Key).Order(),
                    answer.Nodes.Order());
            }
        });
    }

    [Fact]
    public void A_changed_page_costs_a_view_of_links_only_the_pages_that_it_touches()
    {
        var sites = new LocalSites(3).Put(
            Enumerable.Range(0, 1000).Select(page => ($"{page}.xml", (string?)$"<p id='i' href='{(page + 1) % 1000}.xml#i'/>")));
        var view = new LocalView(sites, SchemaAsking.SpecOf(Language.Check, "links. valid."), isPlain: false);
        sites.Put(("7.xml", "<p/>"));
        Assert.StartsWith("""{"source":"6.xml",""", Assert.Single(view.Step()!.Added));
        Assert.InRange(view.WorkByWorker.Sum(), 1, 20);
    }
}
