using System.Xml.Linq;

namespace Wend.Tests.Cli;

public class QueryCommandTests
{
    [Theory]
    [InlineData(
        "node(\"site/index.html\").(_*.a.@href=>)*",
        "site/about.html",
        "site/guide/index.html",
        "site/guide/install.html",
        "site/index.html")]
    [InlineData("_*.a.@href[=> and not ->]", "site/guide/index.html#/html[1]/body[1]/ol[1]/li[2]/a[1]/@href")]
    [InlineData("node(\"api/money.json\").(^=>.^_*)+[not ^_]", "api/order.json", "api/shop.yaml")]
    [InlineData("bib.book[@year > 1995 and author.last = \"Suciu\"].title", "bib.xml#/bib[1]/book[1]/title[1]")]
    [InlineData("@year")]
    public async Task Answers_on_the_samples(string query, params string[] nodes) =>
        Assert.Equal(nodes, (await WendRun.OfAsync("query", query, Repository.Samples, "--base", "")).Succeeded().Nodes);

    [Fact]
    public async Task Count_prints_the_number_alone_and_stats_go_to_standard_error()
    {
        var run =
            await WendRun.OfAsync("query", "has+", Repository.Samples, "--pairs", "--count", "--stats", "--strategy", "closure");

        Assert.Equal("4\n", run.Output);
        Assert.Matches(
            @"^rows: 4, ms: [\d.]+, strategy: closure, rounds: 3, messages: \d+, bytes: \d+, visited: \d+\n$", run.Errors);
    }

    [Fact]
    public async Task The_query_can_come_from_a_file_and_options_from_the_environment()
    {
        using var files = new Scratch();
        var query = files.Write("q.txt", "\uFEFFbib.book\r\n  .@year\r\n");

        var run = await WendRun.InAsync(
            new() { ["WEND_OUTPUT"] = "csv", ["WEND_LIMIT"] = "5" },
            "query",
            "--file",
            query,
            Repository.Samples,
            "--base=x/",
            "--limit",
            "1");

        Assert.Equal("node,value\nx/bib.xml#/bib[1]/book[1]/@year,1999\n", run.Succeeded().Output);
    }

    [Theory]
    [InlineData("csv", "node,value\na.json#/0,'=1+1\na.json#/1,-5\na.json#/2,\"\\u001b[31m;\"\"[x]\\u009b\"\n")]
    [InlineData("jsonl", "\"value\":\"\\u001b[31m;\\\"[x]\\u009b\"}")]
    [InlineData("xml", "<value>\\u001b[31m;\"[x]\\u009b</value>")]
    [InlineData("table", "│ a.json#/2 │ \\u001b[31m;\"[x]\\u009b │")]
    public async Task Data_stays_text_in_every_output(string format, string expected)
    {
        using var files = new Scratch();
        var file = files.Write("a.json", """["=1+1", -5, "\u001b[31m;\"[x]\u009b"]""");

        var output = (await WendRun.OfAsync("query", "item", file, "--base", "", "--output", format)).Succeeded().Output;

        Assert.Contains(expected, output);
        Assert.DoesNotContain(output, character => char.IsControl(character) && character != '\n');
        if (format == "xml") Assert.Equal(3, XElement.Parse(output).Elements("row").Count());
    }

    [Theory]
    [InlineData(2, "error: query:1:3: expected a label", "a..b", "missing")]
    [InlineData(2, "error: missing: no such file or folder", "a", "missing")]
    [InlineData(2, "error: unknown option '--cuont'; see 'wend query --help'", "a", "--cuont")]
    [InlineData(2, "error: --strategy takes auto, closure, frontier, not 'fast'", "a", "--strategy", "fast")]
    [InlineData(2, "error: --limit takes a number", "a", "--limit", "-1")]
    [InlineData(2, "error: --sites must be between 1 and 64", "a", "--sites", "0")]
    [InlineData(2, "error: --prefix takes P=URI", "a", "--prefix", "dc")]
    [InlineData(2, "error: unknown encoding 'klingon'", "a", "--encoding", "klingon")]
    [InlineData(3, "error: timed out after 0 s", "a", "--timeout", "0")]
    [InlineData(3, "error: query:1:3: over the limit of 2 repetitions", "a{3}", "--max-repeat", "2")]
    public async Task An_error_is_one_message_and_an_exit_status(int status, string message, params string[] arguments)
    {
        var run = await WendRun.OfAsync(["query", .. arguments, Repository.Samples]);

        Assert.Equal((status, ""), (run.Status, run.Output));
        Assert.StartsWith(message, run.Errors);
    }

    [Fact]
    public async Task An_XPath_is_never_taken_for_a_call_for_help() =>
        Assert.Equal("0\n", (await WendRun.OfAsync("query", "/h", Repository.Samples, "--count")).Succeeded().Output);

    [Fact]
    public async Task Help_has_examples() => Assert.Contains(
        "Examples:\n  wend query '(_*.a.@href=>)*'", (await WendRun.OfAsync("query", "--help")).Succeeded().Output);

    [Fact]
    public async Task Explain_shows_stages_automata_and_strategy()
    {
        var run = await WendRun.OfAsync("explain", "a.(a[b > 1])+", "--from", "x", "--strategy", "closure", "--sites", "2");

        Assert.Equal("""
            stage 1: ends of a
              from "x"
              automaton: 2 states, deterministic
                 0 start       a to 1
                 1 final
            stage 2: where conditions are asked in (a[b[. > 1]])+
              from the nodes of stage 1 in state 1
              skipped by a query in one process, which looks one step ahead instead
              automaton: 3 states, deterministic
                 0 start       a to 1
                 1 final       [b[. > 1]] to 2
                 2             a to 1
            stage 3: ends of b[. > 1]
              from the nodes of stage 2 in state 1
              skipped by a query in one process, which looks one step ahead instead
              automaton: 3 states, deterministic
                 0 start       b to 1
                 1             [. > 1] to 2
                 2 final
            stage 4: ends of [. > 1].^b (decides [b[. > 1]])
              from the nodes of stage 3 in state 2
              skipped by a query in one process, which looks one step ahead instead
              automaton: 3 states, deterministic
                 0 start       [. > 1] to 1
                 1             ^b to 2
                 2 final
            stage 5: ends of (a[b[. > 1]])+ (the answer)
              from the nodes of stage 1 in state 1
              automaton: 3 states, deterministic
                 0 start       a to 1
                 1             [b[. > 1]] to 2
                 2 final       a to 1
            strategy: closure, 2 sites (as asked: each site sends one summary, and the coordinator takes their closure)

            """, run.Succeeded().Output);
    }
}
