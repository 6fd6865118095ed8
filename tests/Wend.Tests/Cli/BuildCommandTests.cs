using System.IO.Pipelines;
using Wend.Cli;

namespace Wend.Tests.Cli;

public sealed class BuildCommandTests : IDisposable
{
    private const string Goal = "\n?- page(File, Template, Object).";

    private const string Items = """
        item(N) {title: T} :- _ {name = N, title = T}.
        home {item: item(N)} :- item(N).
        page("index.html", "page.xsl", home()).
        page(concat("items/", N, ".html"), "page.xsl", item(N)) :- item(N).
        """ + Goal;

    private const string Template = """
        <p xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="/page/title"/>
        <xsl:for-each select="/page/item"><a href="{@href}"><xsl:value-of select="title"/></a></xsl:for-each></p>
        """;

    private readonly Scratch _files = new();

    public BuildCommandTests()
    {
        _files.Write("page.xsl", Template);
        _files.Write("data/a.json", """{"name": "a #1", "title": "<script>&"}""");
    }

    private static CancellationToken Cancellation => Repository.Cancellation;

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task Text_stays_text_and_only_pages_that_differ_are_written()
    {
        _files.Write("data/b.json", """{"name": "b", "title": "B"}""");

        Assert.Equal("3 written, 0 unchanged\n", (await BuildAsync(Items)).Succeeded().Output);
        Assert.Contains("""<a href="items/a%20%231.html">&lt;script&gt;&amp;</a>""", Page("index.html"));
        Assert.Equal("0 written, 3 unchanged\n", (await BuildAsync(Items)).Output);

        _files.Write("data/b.json", """{"name": "b", "title": "C"}""");
        Assert.Equal("2 written, 1 unchanged\n", (await BuildAsync(Items)).Output);
    }

    [Theory]
    [InlineData("json", """{"n":1,"in":{"m":"<"},"other":{"@href":"../b","n":2}}""")]
    [InlineData("xml", """<page><n>1</n><in><m>&lt;</m></in><other href="../b"><n>2</n></other></page>""")]
    [InlineData("ssd", """{n: 1, in: {m: "<"}, other: {"@href": "../b", n: 2}}""")]
    public async Task A_member_that_is_a_page_is_only_mentioned_and_others_are_embedded(string template, string expected)
    {
        var run = await BuildAsync($$"""
            a {n: 1, in: {m: "<"}, other: b()}. b {n: 2, back: a(), in: {m: 3} }.
            page("x/a", {{template}}, a()). page("b", json, b()).{{Goal}}
            """);

        run.Succeeded();
        Assert.Equal(expected + "\n", Page("x/a"));
    }

    [Theory]
    [InlineData("""page("../x", json, 1).""", "2:6: the page '../x' would not be a file inside")]
    [InlineData("""page(concat("/", "x"), json, 1).""", "2:6: the page '/x' would not be a file inside")]
    [InlineData("""page("ok", json, 2).""", "1:6: 2 pages have the name 'ok'")]
    [InlineData("""page("ok/x", json, 2).""", "2:6: the page 'ok/x' would lie inside the page 'ok'")]
    [InlineData("""page("x", "../page.xsl", 2).""", "2:6: the template '../page.xsl' is not")]
    [InlineData("""page("x", "none.xsl", 2).""", "2:6: there is no template")]
    [InlineData("""page("x", json, Y).""", "2:17:")]
    public async Task Refuses_with_a_caret_before_it_writes_anything(string rule, string complaint)
    {
        var run = await BuildAsync($"page(\"ok\", json, 1).\n{rule}{Goal}");

        Assert.Equal(2, run.Status);
        Assert.Contains($"site.rules:{complaint}", run.Errors);
        Assert.EndsWith("^\n", run.Errors);
        Assert.False(Directory.Exists(_files["data/out"]));
    }

    [Fact]
    public async Task Refuses_to_write_through_a_symbolic_link()
    {
        Directory.CreateDirectory(_files["data/out"]);
        Directory.CreateSymbolicLink(_files["data/out/items"], Directory.CreateDirectory(_files["elsewhere"]).FullName);

        Assert.Contains("through the symbolic link items", (await BuildAsync(Items)).Errors);
        Assert.Empty(Directory.GetFiles(_files["elsewhere"]));
    }

    [Fact]
    public async Task Watching_follows_the_data_the_template_and_the_rules()
    {
        var (pipe, errors) = (new Pipe(), new StringWriter());
        using var output = new StreamReader(pipe.Reader.AsStream());
        using var stop = new CancellationTokenSource();
        var terminal = new Terminal(pipe.Writer.AsStream(), TextWriter.Synchronized(errors), _ => null);
        string[] arguments = [.. ArgumentsFor(Items), "--watch"];
        var watching = Task.Run(() => WendCommand.RunAsync(arguments, terminal, stop.Token), Cancellation);
        async Task<string?> NextAsync() =>
            await output.ReadLineAsync(Cancellation).AsTask().WaitAsync(TimeSpan.FromMinutes(1), Cancellation);
        void Save(string name, string text) => File.Move(_files.Write(".swap", text), _files[name], overwrite: true);

        Assert.Equal("2 written, 0 unchanged", await NextAsync());
        Save("data/b.json", """{"name": "b", "title": "B"}""");
        Assert.Equal("2 written, 1 unchanged", await NextAsync());
        Save("data/b.json", """{"name": "../../b", "title": "B"}""");
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(errors.ToString().Contains("the pages stay as they were")));
        File.Delete(_files["data/b.json"]);
        Assert.Equal("1 written, 1 unchanged, 1 deleted", await NextAsync());
        Save("page.xsl", Template.Replace("<a ", "<a class='x' "));
        Assert.Equal("1 written, 1 unchanged", await NextAsync());
        Save("site.rules", Items.Replace("index.html", "home.html"));
        Assert.Equal("1 written, 1 unchanged, 1 deleted", await NextAsync());

        await stop.CancelAsync();
        Assert.Equal(130, await watching);
    }

    // The pages lie among the data, and must not be read as such.
    private string[] ArgumentsFor(string program) =>
        ["build", _files.Write("site.rules", program), _files["data"], "--out", _files["data/out"]];

    private Task<WendRun> BuildAsync(string program) => WendRun.OfAsync(ArgumentsFor(program));

    private string Page(string name) => File.ReadAllText(_files[$"data/out/{name}"]);
}
