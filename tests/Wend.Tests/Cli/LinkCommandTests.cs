using Wend.Tests.Watching;

namespace Wend.Tests.Cli;

/// <summary>The commands that need no query.</summary>
public sealed class LinkCommandTests : IDisposable
{
    private readonly Scratch _folder = new();

    public LinkCommandTests()
    {
        _folder.Write("README.md", "[guide](guide/)\n");
        _folder.Write("guide/index.md", "# Guide\n\n[api](../api/a.yaml#/x), [home](../README.md), [lost](gone.md)\n");
        _folder.Write("api/a.yaml", "x: {$ref: 'b.json#/n'}\n");
        _folder.Write("api/b.json", """{"n": 1}""");
        _folder.Write("old.md", "[b](api/b.json)\n");
    }

    public static TheoryData<string> Commands =>
    [
        "links", "links --external", "needs README.md", "needs api/a.yaml --direct", "used-by api/b.json",
        "used-by guide/gone.md", "orphans", "orphans --from api/a.yaml", "route README.md api/b.json", "cycles",
    ];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("needs api/a.yaml", "api/b.json")]
    [InlineData("needs README.md --direct", "guide/index.md")]
    [InlineData("needs README.md", "README.md api/a.yaml api/b.json guide/index.md")]
    [InlineData("used-by api/b.json --direct", "api/a.yaml old.md")]
    [InlineData("used-by guide/gone.md", "README.md guide/index.md")]
    [InlineData("orphans", "old.md")]
    [InlineData("orphans --from old.md --from api/a.yaml", "README.md guide/index.md")]
    [InlineData("route README.md api/b.json", "guide/index.md api/a.yaml api/b.json")]
    [InlineData("cycles", "README.md\tguide/index.md")]
    public async Task Documents_are_listed_by_name(string command, string names)
    {
        var run = (await RunAsync($"{command} --output lines")).Succeeded();

        Assert.Equal(names.Replace(' ', '\n') + "\n", Short(run.Output));
        Assert.Equal("", run.Errors);
    }

    [Theory, MemberData(nameof(Commands))]
    public async Task The_shown_query_gives_the_same_rows(string command)
    {
        _folder.Write("more.md", "<https://example.org/a%20b>\n");
        var shown = (await RunAsync($"{command} --show-query")).Succeeded();

        var (own, asked) = (await RunAsync(command), await WendRun.OfAsync("query", shown.Output, _folder.Folder));

        Assert.NotEmpty(own.Rows);
        Assert.Equal(own.Output, asked.Succeeded().Output);
    }

    [Fact]
    public async Task A_server_gives_the_answers_of_the_files()
    {
        await using var server = await TestServer.StartAsync();
        (await WendRun.OfAsync("load", _folder.Folder, "--server", server.Url)).Succeeded();

        foreach (var command in Commands.Select(row => row.Data))
        {
            Assert.Equal(await RunAsync(command), await WendRun.OfAsync([.. Words(command), "--server", server.Url]));
        }
        (await WendRun.OfAsync("view", "create", "loops", "cycles", "--lang", "schema", "--server", server.Url)).Succeeded();
        Assert.Equal(await RunAsync("cycles"), await WendRun.OfAsync("view", "show", "loops", "--server", server.Url));
    }

    [Theory]
    [InlineData("links"), InlineData("needs README.md"), InlineData("orphans"), InlineData("cycles")]
    [InlineData("route README.md old.md")]
    public async Task Watching_follows_the_files(string command)
    {
        string[] arguments = [.. Words(command), _folder.Folder];
        await using var watching = new RunningWend([.. arguments, "--watch"]);
        var before = await watching.AgreeWithAsync(arguments);

        _folder.Write("guide/gone.md", "[old](../old.md) [up](.)\n");
        _folder.Write("bad.yaml", "{{- if .on }}\n");

        Assert.NotEqual(before, await watching.AgreeWithAsync(arguments));
    }

    [Fact]
    public async Task A_route_has_the_line_of_each_link()
    {
        var run = (await RunAsync("route guide/index.md api/b.json")).Succeeded();

        Assert.Equal(
            """
            {"source":"guide/index.md","line":3,"target":"api/a.yaml"}
            {"source":"api/a.yaml","line":1,"target":"api/b.json"}

            """,
            Short(run.Output));
    }

    [Theory]
    [InlineData("route api/b.json README.md", "no chain of links leads from api/b.json to README.md")]
    [InlineData("needs b.json", "did you mean 'api/b.json'?")]
    [InlineData("orphans --from nowhere.md", "no document or node is named 'nowhere.md'")]
    public async Task An_empty_answer_tells_its_cause(string command, string warning)
    {
        var run = (await RunAsync(command)).Succeeded();

        Assert.Equal("", run.Output);
        Assert.Contains(warning, Short(run.Errors));
    }

    [Theory]
    [InlineData("api/b.json\n\nguide/gone.md\r\n", 5)]
    [InlineData("old.md\0api/a.yaml\0", 2)]
    [InlineData("", 0)]
    public async Task Starts_come_from_standard_input(string list, int rowCount)
    {
        var absolute = System.Text.RegularExpressions.Regex.Replace(list, @"[^\r\n\0]+", name => _folder[name.Value]);
        _folder.Write("user.md", "[it](guide/gone.md)");

        var run = await WendRun.WithInputAsync(
            System.Text.Encoding.UTF8.GetBytes(absolute), "used-by", "--from-file", "-", _folder.Folder, "-0");

        Assert.Equal(rowCount, run.Succeeded().Output.Count(character => character == '\0'));
    }

    [Fact]
    public async Task A_path_is_understood_under_a_base()
    {
        var run = await RunAsync("needs api/a.yaml --base https://shop.example/");

        Assert.Equal(["https://shop.example/api/b.json"], run.Succeeded().Nodes);
    }

    [Fact]
    public async Task A_named_file_brings_in_what_it_links_to_and_nothing_else()
    {
        var run = await WendRun.OfAsync("links", _folder["README.md"], "--output", "report");

        Assert.Contains("guide/index.md:3: the link leads to guide/gone.md", Short(run.Output));
        Assert.Contains("1 finding; 4 files read", run.Errors);
    }

    [Fact]
    public async Task A_file_that_does_not_parse_is_a_warning_beside_a_list()
    {
        _folder.Write("api/a.yaml", "\nx: [\n");

        var run = (await RunAsync("needs guide/index.md --direct")).Succeeded();

        Assert.Equal(["README.md", "api/a.yaml"], run.Nodes.Select(Short));
        Assert.Matches(@"^warning: api/a.yaml:\d+:\d+: .*so its links are not known", Short(run.Errors));
    }

    [Fact]
    public async Task A_list_that_ends_at_a_file_that_was_not_read_says_so()
    {
        var run = await WendRun.OfAsync("needs", _folder["guide/index.md"], _folder["guide"]);

        Assert.Empty(run.Succeeded().Rows);
        Assert.Contains("guide/index.md also links to api/a.yaml, which was not read", Short(run.Errors));
    }

    [Fact]
    public async Task Orphans_need_a_start()
    {
        var run = await WendRun.OfAsync("orphans", _folder["api"]);

        Assert.Equal(2, run.Status);
        Assert.Contains("--from", run.Errors);
    }

    [Fact]
    public async Task A_diagram_has_the_start_and_quotes_each_name()
    {
        _folder.Write("a\"]; <b>.md", "[gone](guide/gone.md)");

        var dot = await RunAsync("used-by guide/gone.md --direct --output dot");
        var mermaid = await RunAsync("used-by guide/gone.md --direct --output mermaid");

        Assert.Contains("""  "a\"]; <b>.md" -> "guide/gone.md";""", Short(dot.Output));
        Assert.Contains("""  "guide/index.md" -> "guide/gone.md";""", Short(dot.Output));
        Assert.Contains("a#34;#93;#59; #60;b#62;.md\"]\n", mermaid.Output);
        Assert.EndsWith("  n1 --> n0\n  n2 --> n0\n", mermaid.Output);
    }

    [Fact]
    public async Task A_diagram_of_cycles_has_no_link_between_them()
    {
        _folder.Write("api/b.json", """{"n": {"$ref": "a.yaml"}}""");

        var run = await RunAsync("cycles --output dot");

        Assert.Equal(4, run.Output.Split("->").Length - 1);
        Assert.DoesNotContain("""index.md" -> "api""", Short(run.Output));
    }

    private string Short(string text) => text.Replace(_folder.Folder + "/", "");

    private string[] Words(string command) =>
        [.. command.Split(' ').Select(word => word.Contains('.') && !word.Contains(':') ? _folder[word] : word)];

    private Task<WendRun> RunAsync(string command) => WendRun.OfAsync([.. Words(command), _folder.Folder]);
}
