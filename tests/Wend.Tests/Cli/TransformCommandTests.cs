namespace Wend.Tests.Cli;

public class TransformCommandTests
{
    [Fact]
    public async Task A_stylesheet_takes_its_parts_along_to_a_server()
    {
        using var files = new Scratch();
        await using var server = await TestServer.StartAsync();
        (await WendRun.OfAsync("load", files.Write("a.xml", "<a> <b>1</b> </a>"), "--server", server.Url)).Succeeded();
        files.Write(
            "lib/base.xsl",
            Sheet("<xsl:include href='../my%20text.xslt'/><xsl:template match='b'>(<xsl:value-of select='.'/>)</xsl:template>"));
        files.Write("my text.xslt", Sheet("<xsl:output method='text'/><xsl:strip-space elements='*'/>"));
        var main = files.Write(
            "main.xsl", Sheet("<xsl:import href='lib/base.xsl'/><xsl:template match='b'>[<xsl:apply-imports/>]</xsl:template>"));

        Assert.Equal("[(1)]\n", (await WendRun.OfAsync("transform", main, "--server", server.Url)).Succeeded().Output);
    }

    [Theory]
    [InlineData("<xsl:include href='part.xsl'/>", "part.xsl:1:81: 'part.xsl' includes or imports itself")]
    [InlineData("<xsl:include href='a.xml'/>", "part.xsl:1:81: the stylesheet 'a.xml' is not to be had")]
    [InlineData("<xsl:include href='http://a.example/b.xsl'/>", "'http://a.example/b.xsl' is not to be had")]
    [InlineData("<xsl:include/>", "part.xsl:1:81: xsl:include needs an href")]
    [InlineData("\n<open>", "part.xsl:2:")]
    [InlineData("\n<xsl:template match='/'><xsl:value-of/></xsl:template>", "part.xsl:2:")]
    [InlineData("<xsl:template match='/' name='t'><i><xsl:call-template name='t'/></i></xsl:template>", "recurses too deeply", 3)]
    public async Task A_fault_in_a_part_is_refused_with_its_place(string part, string reason, int status = 2)
    {
        using var files = new Scratch();
        files.Write("part.xsl", Sheet(part));

        var run = await TransformAsync(files, "<xsl:import href='part.xsl'/>");

        Assert.Equal((status, ""), (run.Status, run.Output));
        Assert.Contains(reason, run.Errors);
    }

    [Fact]
    public async Task Parts_that_each_import_the_next_twice_meet_a_limit()
    {
        using var files = new Scratch();
        static string Imports(int number) =>
            number == 40 ? "" : $"<xsl:import href='{number}.xsl'/><xsl:import href='{number}.xsl'/>";
        foreach (var number in Enumerable.Range(0, 40)) files.Write($"{number}.xsl", Sheet(Imports(number + 1)));

        Assert.Contains("--max-query-depth", (await TransformAsync(files, Imports(0))).Errors);
    }

    [Fact]
    public async Task A_parameter_that_no_stylesheet_can_declare_is_ignored_like_any_undeclared_one()
    {
        using var files = new Scratch();

        Assert.Equal("x\n", (await TransformAsync(files, "<xsl:output method='text'/>", "--param", "a/b=1")).Succeeded().Output);
    }

    private static Task<WendRun> TransformAsync(Scratch files, string body, params string[] options) =>
        WendRun.OfAsync(["transform", files.Write("main.xsl", Sheet(body)), files.Write("a.xml", "<a>x</a>"), .. options]);

    private static string Sheet(string body) =>
        $"<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'>{body}</xsl:stylesheet>";
}
