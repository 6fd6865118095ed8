namespace Wend.Tests.Links;

public sealed class BookTests : XmlFolder
{
    private const string XInclude = "xmlns:xi='http://www.w3.org/2001/XInclude'";

    [Fact]
    public async Task An_id_is_found_anywhere_in_its_own_book_only()
    {
        Files.Write("book.xml", $"<book {XInclude} id='top'><xi:include href='p/part.xml'/><xi:include href='two.xml'/></book>");
        Files.Write("p/part.xml", $"<part {XInclude}><xi:include href='one.xml'/></part>");
        Files.Write(
            "p/one.xml", "<chapter><xref linkend='two' endterm='top'/><link href='#two'/>\n<xref linkend='x'/></chapter>");
        Files.Write("two.xml", "<chapter id='two'>Two</chapter>");
        Files.Write("other.xml", "<book id='x'/>");

        Assert.Equal(["Two"], await ValuesAsync("_*.@linkend->"));
        Assert.Equal(["p/one.xml:2: the link leads to 'x', which is not in p/one.xml"], await FindingsAsync());
    }

    [Fact]
    public async Task An_id_in_two_parts_is_a_finding_but_one_in_two_books_is_not()
    {
        Files.Write("a.xml", $"<book {XInclude} id='own'><xi:include href='shared.xml'/></book>");
        Files.Write("b.xml", $"<book {XInclude} id='own'>{Includes("shared", "x", "y")}</book>");
        Files.Write("shared.xml", "<para><xref linkend='own'/>\n<xref linkend='twice'/></para>");
        Files.Write("x.xml", "<para id='twice'/>");
        Files.Write("y.xml", "<para id='twice'/>");

        Assert.Equal(["shared.xml:2: the link could lead to x.xml#twice or to y.xml#twice"], await FindingsAsync());
    }

    [Theory]
    [InlineData("b", true)]
    [InlineData("element(b)", true)]
    [InlineData("element(/1/2)", true)]
    [InlineData("element(a/2)", true)]
    [InlineData("xpointer(id('b'))", true)]
    [InlineData("c", false)]
    [InlineData("element(/1/3)", false)]
    [InlineData("element(b/1)", false)]
    public async Task A_pointer_must_resolve(string text, bool resolves)
    {
        Files.Write("book.xml", $"<book {XInclude}><xi:include href='lib.xml' xpointer=\"{text}\"/></book>");
        Files.Write("lib.xml", "<lib id='a'><p/> <p id='b'>B</p></lib>");

        Assert.Equal(resolves ? ["B"] : [], await ValuesAsync("_*.@href->"));
        Assert.Equal(resolves ? 1 : 0, (await NodesAsync("lib.p.^->")).Length);
        Assert.Equal(resolves ? 0 : 1, (await FindingsAsync()).Length);
    }

    [Fact]
    public async Task A_cycle_of_includes_is_reported_but_excerpts_and_fallbacks_are_not()
    {
        Files.Write("a.xml", $"<a {XInclude}>{Includes("b")}\n<xref linkend='b'/></a>");
        Files.Write("b.xml", $"<b {XInclude} id='b'>{Includes("a")}</b>");
        Files.Write("c.xml", $"<c {XInclude}><p id='c'/><xi:include href='d.xml' xpointer='d'/><xref linkend='d'/></c>");
        Files.Write("d.xml", $"""
            <d {XInclude}><p id='d'/><xi:include href='c.xml' xpointer='c'/><xi:include href='d.xml' parse='text'/>
            <xi:include href='gone.xml'><xi:fallback/></xi:include><xi:include href='c.xml' xpointer='xpointer(//p)'/></d>
            """);

        Assert.Equal(
            ["a.xml:1: the link leads round in a circle", "b.xml:1: the link leads round in a circle"], await FindingsAsync());
    }

    [Fact]
    public async Task A_part_is_valid_if_its_book_makes_it_so()
    {
        Files.Write("b.dtd", """
            <!ELEMENT book (chapter+)> <!ELEMENT chapter EMPTY> <!ATTLIST chapter id ID #IMPLIED see IDREFS #IMPLIED>
            """);
        Files.Write("book.xml", $"<!DOCTYPE book SYSTEM 'b.dtd'><book {XInclude}>{Includes("x", "y")}</book>");
        Files.Write("x.xml", "<!DOCTYPE chapter SYSTEM 'b.dtd'><chapter id='x' see='y z'/>");
        Files.Write("y.xml", "<!DOCTYPE chapter SYSTEM 'b.dtd'><chapter id='y' see='x'/>");

        Assert.Equal(["x.xml:1: no element has the ID 'z'"], await FindingsAsync("--valid"));
    }

    [Fact]
    public async Task An_entity_is_read_with_the_declarations_of_its_book_and_its_links_are_judged_once()
    {
        Files.Write("book.xml", """
            <!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "docbookx.dtd" [<!ENTITY % all SYSTEM "e/all.ent"> %all;]>
            <book xmlns:x="urn:x">&one;&two;</book>
            """);
        Files.Write("e/all.ent", """
            <!ENTITY name "Kettle"> <!ENTITY one SYSTEM "../ch/one.xml"> <!ENTITY two SYSTEM "../ch//two.xml">
            <!ENTITY version SYSTEM "../version.xml">
            """);
        Files.Write("ch/one.xml", """
            <?xml encoding="UTF-8"?>
            <chapter x:a="1"><title>&name; &version;&hellip;</title><xref linkend="two"/><graphic fileref="cup.png"/></chapter>
            <chapter><xref linkend="gone"/></chapter>
            """);
        Files.Write("ch/two.xml", "<chapter id='two'/>");
        Files.Write("version.xml", "1.0");
        Files.Write("cup.png", "");

        Assert.Equal(["Kettle 1.0…", "Kettle 1.0…"], await ValuesAsync("book?.chapter.title"));
        Assert.Equal(["ch/two.xml"], await NodesAsync("chapter.xref.@linkend=>[chapter.@id]"));
        Assert.Equal(["ch/one.xml:3: the link leads to 'gone', which is not in ch/one.xml"], await FindingsAsync());
    }

    [Fact]
    public async Task A_part_whose_book_was_skipped_is_not_judged()
    {
        Files.Write("book.xml", "<!DOCTYPE b [<!ENTITY one SYSTEM 'one.xml'>]><b id='b'>&one;&undeclared;</b>");
        Files.Write("one.xml", "<xref linkend='b'/>");

        Assert.Empty(await FindingsAsync("--links", "--skip-invalid"));
    }

    [Fact]
    public async Task A_changed_entity_is_loaded_again_with_its_book()
    {
        using var database = new Scratch();
        string[] load = ["load", Files.Folder, "--db", database["db"]];
        Files.Write("book.xml", "<!DOCTYPE b [<!ENTITY e 'tea'><!ENTITY one SYSTEM 'one.xml'>]><b>&one;</b>");
        Files.Write("one.xml", "<c>old</c>");
        (await WendRun.OfAsync(load)).Succeeded();
        Assert.Contains("nothing to do", (await WendRun.OfAsync(load)).Output);

        Files.Write("one.xml", "<c>&e;</c>");
        (await WendRun.OfAsync(load)).Succeeded();

        var run = await WendRun.OfAsync("query", "_*.c", "--db", database["db"], "--output", "jsonl");
        Assert.Equal(["tea", "tea"], run.Rows.Select(row => row.Text("value")));
    }

    [Theory]
    [InlineData("../outside.txt", "in")]
    [InlineData(".hidden", "in")]
    [InlineData("beside.txt", "in/book.xml")]
    public async Task An_entity_that_was_not_given_is_refused(string entity, string path)
    {
        Files.Write("in/book.xml", $"<!DOCTYPE b [<!ENTITY e SYSTEM '{entity}'>]><b>&e;</b>");
        Files.Write($"in/{entity}", "private");

        var run = await WendRun.OfAsync("query", "b", Files[path]);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains($"'{entity}' is not read", run.Errors);
    }

    [Fact]
    public async Task A_cycle_of_entities_is_refused()
    {
        Files.Write("book.xml", "<!DOCTYPE b [<!ENTITY e SYSTEM 'e.xml'>]><b>&e;</b>");
        Files.Write("e.xml", "<c>&e;</c>");

        var run = await RunAsync("query", "b");

        Assert.Equal(2, run.Status);
        Assert.Contains("references itself", run.Errors);
    }

    [Theory]
    [InlineData("<public publicId='-//Tea//DTD C//EN' uri='dtd/c.dtd'/>")]
    [InlineData("<group xml:base='dtd/'><system systemId='http://dtd.example/v1/c.dtd' uri='c.dtd'/></group>")]
    [InlineData("<rewriteSystem systemIdStartString='http://dtd.example/v1/' rewritePrefix='dtd/'/>")]
    [InlineData("<nextCatalog catalog='catalog.xml'/><delegatePublic publicIdStartString='-//Tea' catalog='dtd/more.xml'/>")]
    public async Task A_catalog_finds_a_dtd_with_its_modules(string entries)
    {
        using var system = new Scratch();
        var catalog =
            system.Write("catalog.xml", $"<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>{entries}</catalog>");
        system.Write("dtd/more.xml", "<catalog><systemSuffix systemIdSuffix='/c.dtd' uri='c.dtd'/></catalog>");
        system.Write("dtd/c.dtd", "<!ENTITY % m SYSTEM 'm/c.mod'> %m;");
        system.Write("dtd/m/c.mod", "<!ELEMENT c (#PCDATA)> <!ENTITY drink 'tea'>");
        var file = Files.Write("c.xml", "<!DOCTYPE c PUBLIC '-//Tea//DTD C//EN' 'http://dtd.example/v1/c.dtd'><c>&drink;</c>");

        Assert.Equal(["tea"], await ValuesAsync("c", "--catalog", catalog));
        Assert.Empty(await FindingsAsync("--valid", "--catalog", catalog));
        Assert.Contains("tea", (await WendRun.InAsync(new() { ["XML_CATALOG_FILES"] = catalog }, "query", "c", file)).Output);
    }

    [Fact]
    public async Task A_url_finds_the_loaded_file_whose_path_is_most_like_it()
    {
        Files.Write("dtds/v1/c.dtd", "<!ENTITY drink 'water'>");
        Files.Write("dtds/v2/c.dtd", "<!ENTITY drink 'tea'>");
        Files.Write("docs/c.xml", "<!DOCTYPE c SYSTEM 'http://dtd.example/v2/c.dtd'><c>&drink;</c>");

        Assert.Equal(["tea"], await ValuesAsync("c"));
    }

    [Theory]
    [InlineData("<a xml:base='d/'><b xml:base='e/x.xml' href='gone'/></a>", "d/e/gone")]
    [InlineData("<a xmlns:s='http://www.w3.org/2001/XMLSchema-instance' s:noNamespaceSchemaLocation='a.xsd'/>", "a.xsd")]
    [InlineData("<a url='no'><ulink url='gone.html'/></a>", "gone.html")]
    [InlineData("<a xml:base='d/' id='a' href='#a'><b to='gone'/><c to='no'/></a>", "d/gone")]
    [InlineData("<a><graphic fileref='any'/><graphic fileref='gone.png'/></a>", "gone.png")]
    [InlineData(@"<Project><ProjectReference Include='$(Root)\a.csproj; C#\b.csproj'/></Project>", "C#/b.csproj")]
    [InlineData(
        "<x:transform xmlns:x='http://www.w3.org/1999/XSL/Transform'><x:import href='b.xsl'/><a href='{@id}'/></x:transform>",
        "b.xsl")]
    public async Task Other_attributes_are_links(string text, string absent)
    {
        Files.Write("a.xml", text);

        Assert.Equal(
            [$"a.xml:1: the link leads to {absent}, which is absent"], await FindingsAsync("--links", "--link", "b/@to"));
    }

    private static string Includes(params string[] names) =>
        string.Concat(names.Select(name => $"<xi:include href='{name}.xml'/>"));
}
