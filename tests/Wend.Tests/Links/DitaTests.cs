namespace Wend.Tests.Links;

public sealed class DitaTests : XmlFolder
{
    [Fact]
    public async Task Ids_are_scoped_by_topic_and_a_topic_wins_over_an_element()
    {
        Files.Write("a.dita", """
            <topic id="a"><title>A</title><body><p id="p">outer</p><p id="b">early</p></body>
            <special id="b"><title>B</title><body><p id="p">inner</p><p id="q" conref="#./p"/></body></special></topic>
            """);
        Topic("u", "<xref href='a.dita#a/p'/><link href='a.dita#b'/><image href='a.dita#p'/>\n<cite href='a.dita#a/q'/>");

        Assert.Equal(["inner"], await ValuesAsync("_*.@conref->"));
        Assert.Equal(["outer"], await ValuesAsync("_*.(xref|image).@href->"));
        Assert.Equal(["B"], await ValuesAsync("_*.link.@href->title"));
        Assert.Equal(["u.dita:2: the link leads to 'a/q', which is not in a.dita"], await FindingsAsync());
    }

    [Fact]
    public async Task The_first_of_the_shallowest_definitions_wins()
    {
        Map("root", "<mapref href='one.ditamap'/><mapref href='two.ditamap'/><keydef keys='r' href='x.dita'/>"
            + "<keydef keys='r' href='y.dita'/>");
        Map("one", "<mapref href='deep.ditamap'/><keydef keys='r' href='y.dita'/><keydef keys='s' href='x.dita'/>");
        Map("two", "<keydef keys='s' href='y.dita'/><keydef keys='t' href='x.dita'/>");
        Map("deep", "<keydef keys='r s t' href='y.dita'/><topicref href='u.dita'/>");
        Topic("u", "<xref keyref='r'/><xref keyref='s'/><xref keyref='t'/>");
        Topics("x", "y");

        Assert.Equal(["x.dita"], await NodesAsync("_*.@keyref=>"));
        Assert.Empty(await FindingsAsync());
    }

    [Fact]
    public async Task A_scope_has_its_own_keys_and_others_qualify_them()
    {
        Map("root", """
            <topicgroup keyscope="a"><keydef keys="k" href="x.dita"/><topicref href="u.dita"/></topicgroup>
            <mapref keyscope="b" href="b.ditamap"/><topicref href="v.dita"/>
            <mapref keyscope="far" scope="peer" href="../f.ditamap"/>
            """);
        Files.Write("b.ditamap", "<map keyscope='c'><keydef keys='k' href='y.dita'/></map>");
        Topic("u", "<xref keyref='k'/><link keyref='b.k'/><xref keyref='far.any'/>");
        Topic("v", "<xref keyref='a.k'/>\n<xref keyref='k'/>");
        Topics("x", "y");

        Assert.Equal(["x.dita"], await NodesAsync("_*.xref.@keyref=>"));
        Assert.Equal(["y.dita"], await NodesAsync("_*.link.@keyref=>"));
        Assert.Equal(["v.dita:2: the link leads to the key 'k', which is absent"], await FindingsAsync());
    }

    [Fact]
    public async Task A_topic_in_two_maps_leads_where_each_takes_it()
    {
        Map("one", "<keydef keys='k' href='x.dita'/><topicref href='u.dita'/>");
        Map("two", "<keydef keys='k' href='y.dita'/><topicref href='u.dita'/>");
        Topic("u", "<xref keyref='k'/>");
        Topics("x", "y");

        Assert.Equal(["x.dita", "y.dita"], await NodesAsync("_*.@keyref=>"));
        Assert.Empty(await FindingsAsync());
    }

    [Fact]
    public async Task An_address_is_judged_only_where_its_key_is_undefined()
    {
        Map("root", "<keydef keys='k' href='x.dita'/><topicref href='u.dita'/>");
        Topic("u", "<xref keyref='k' href='gone.dita'/><p conkeyref='no/p' conref='y.dita#y/p'/>\n"
            + "<xref keyref='no' href='z.dita'/>");
        Topic("alone", "<xref keyref='no'/>");
        Topics("x", "y");

        Assert.Equal(["y"], await ValuesAsync("_*.@conkeyref->"));
        Assert.Equal(["u.dita:2: the link leads to z.dita, which is absent"], await FindingsAsync());
    }

    [Fact]
    public async Task A_key_may_stand_for_text_for_another_key_or_for_something_outside()
    {
        Map("root", """
            <keydef keys="name"><topicmeta><keywords><keyword>Kettle</keyword></keywords></topicmeta></keydef>
            <keydef keys="again" keyref="lib"/><keydef keys="lib" href="x.dita#x"/><topicref href="u.dita" copy-to="w.dita"/>
            <topicgroup scope="peer"><keydef keys="api" href="api/index.html"/></topicgroup>
            <keydef keys="web" href="https://tea.example/" scope="external"/>
            """);
        Topic("u", "<ph keyref='name'/><p conkeyref='again/p' conrefend='default.dita#default/p'/><xref keyref='api'/>"
            + "<xref keyref='web'/><xref href='w.dita#u'/><xref conref='x.dita#x/p' href='-dita-use-conref-target'/>");
        Topics("x");

        Assert.Equal(["Kettle"], await ValuesAsync("_*.ph.@keyref->_*.keyword"));
        Assert.Equal(["x"], await ValuesAsync("_*.@conkeyref->"));
        Assert.Empty(await FindingsAsync());
    }

    [Theory]
    [InlineData("<keydef keys='a' keyref='b'/><keydef keys='b' keyref='a'/>")]
    [InlineData("<keydef keys='a' keyref='a'/>")]
    [InlineData("<mapref href='root.ditamap'/>")]
    [InlineData("<mapref href='back.ditamap'/>")]
    public async Task A_cycle_is_reported(string content)
    {
        Map("root", content);
        Map("back", "<mapref href='root.ditamap'/>");

        Assert.Contains("root.ditamap:1: the link leads round in a circle", await FindingsAsync());
    }

    private void Map(string name, string content) => Files.Write($"{name}.ditamap", $"<map>{content}</map>");

    private void Topic(string id, string body) =>
        Files.Write($"{id}.dita", $"<topic id='{id}'><title>T</title><body>{body}</body></topic>");

    private void Topics(params string[] ids) => Array.ForEach(ids, id => Topic(id, $"<p id='p'>{id}</p>"));
}
