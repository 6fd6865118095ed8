using System.IO.Pipes;
using System.Text;
using System.Text.Json;
using Wend.Cli;

namespace Wend.Tests.Cli;

/// <summary>How findings reach people and CI.</summary>
public sealed class ReportTests : IDisposable
{
    private readonly Scratch _folder = new();

    public ReportTests()
    {
        _folder.Write("a.md", "[x](gone.md)\n[y](b.md#none)\n[z](https://example.org/z#top)\n");
        _folder.Write("b.md", "[x](gen/api.md)\n\n[x](gone.md)\n");
        _folder.Write("chart.yaml", "a: 1\n{{- if .on }}\n");
        _folder.Write("logo.png", "");
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_report_groups_by_cause_and_ends_with_the_counts()
    {
        var run = await RunAsync("links", "--output", "report");

        Assert.Equal(1, run.Status);
        Assert.Matches("^Files that do not parse \\(1\\)\nchart.yaml:2: ", Short(run.Output));
        Assert.EndsWith(
            """
            Links to files that are absent (3)
            a.md:1: the link leads to gone.md, which is absent (written as gone.md)
            b.md:3: the link leads to gone.md, which is absent (written as gone.md)
            b.md:1: the link leads to gen/api.md, which is absent (written as gen/api.md)

            Links to anchors that are absent (1)
            a.md:2: the link leads to 'none', which is not in b.md (written as b.md#none)


            """,
            Short(run.Output));
        Assert.Equal("5 findings; 2 files read, 4 links judged; 1 link and 2 files not judged\n", run.Errors);
    }

    [Theory]
    [InlineData("bad.toml", "\n\na = = 1"), InlineData("bad.json", "{\n\n,"), InlineData("bad.xml", "<a>\n\n</b>")]
    public async Task A_file_that_does_not_parse_is_one_finding_and_no_broken_target(string name, string text)
    {
        using var folder = new Scratch();
        folder.Write(name, text);
        folder.Write("a.md", $"[it]({name}#part)");

        var run = await WendRun.OfAsync("links", folder.Folder);

        var row = Assert.Single(run.Rows);
        Assert.Equal((folder[name], "unparsed-file"), (row.Text("source"), row.Text("cause")));
        Assert.Equal(3, row.GetProperty("line").GetInt32());
        Assert.Equal("", run.Errors);
    }

    [Fact]
    public async Task Files_that_only_resemble_a_format_share_one_warning()
    {
        foreach (var name in (string[])["test1", "test2", "test3"]) _folder.Write(name, "<case>\n<to>a@b</from>");

        var run = await RunAsync("links");

        Assert.Matches("^warning: 3 files only resemble a format, such as test1:2:[^\n]*\n$", Short(run.Errors));
    }

    [Fact]
    public async Task A_site_deeper_in_the_folder_is_pointed_out()
    {
        _folder.Write("www/blog/index.html", "<a href=/about>us</a> <a href=/none>none</a>");
        _folder.Write("www/about.html", "");

        var run = await RunAsync("links");

        Assert.Contains("1 link that starts with / would be found under www;", Short(run.Errors));
    }

    [Theory]
    [InlineData("gone.md", 3), InlineData("gen", 4), InlineData("**/*.md", 1), InlineData("b.md#none", 4)]
    public async Task Targets_can_be_ignored(string glob, int rowCount) =>
        Assert.Equal(rowCount, (await RunAsync("links", "--ignore", glob)).Rows.Length);

    [Fact]
    public async Task A_baseline_excuses_each_finding_once_wherever_it_has_moved()
    {
        using var other = new Scratch();
        var baseline = other.Write("known.jsonl", (await RunAsync("links")).Output);
        _folder.Write("b.md", "# New\n\n- [x](gone.md)\n- [x](gen/api.md)\n");
        Assert.Equal(0, (await RunAsync("links", "--baseline", baseline)).Status);

        _folder.Write("b.md", "[x](gone.md)\n[again](gone.md)\n");
        var run = await RunAsync("links", "--baseline", baseline);

        Assert.Equal((1, 2), (run.Status, Assert.Single(run.Rows).GetProperty("line").GetInt32()));
    }

    [Fact]
    public async Task A_baseline_must_hold_findings()
    {
        var run = await RunAsync("links", "--baseline", _folder["a.md"]);

        Assert.Equal(2, run.Status);
        Assert.Contains("a.md:1: this is no finding", run.Errors);
    }

    [Fact]
    public async Task External_links_are_listed_and_are_no_findings() => Assert.Equal(
        "https://example.org/z#top\n", (await RunAsync("links", "--external", "--output", "lines")).Succeeded().Output);

    [Fact]
    public async Task Sarif_has_a_result_with_a_place_for_each_finding()
    {
        var log = JsonElement.Parse((await RunAsync("links", "--output", "sarif")).Output);

        var results = log.GetProperty("runs")[0].GetProperty("results");
        var place = results[1].GetProperty("locations")[0].GetProperty("physicalLocation");
        Assert.Equal(("2.1.0", 5, "absent-anchor"), (log.Text("version"), results.GetArrayLength(), results[1].Text("ruleId")));
        Assert.EndsWith("/a.md", place.GetProperty("artifactLocation").Text("uri"));
        Assert.Equal(2, place.GetProperty("region").GetProperty("startLine").GetInt32());
    }

    [Fact]
    public async Task A_link_cannot_start_a_workflow_command()
    {
        using var folder = new Scratch();
        folder.Write("a,b.html", "<a href='x%0A::stop-commands::y'>x</a>");

        var run = await WendRun.OfAsync("links", folder.Folder, "--output", "github");

        Assert.StartsWith($"::error file={folder.Folder}/a%2Cb.html,line=1,title=absent-file::", run.Output);
        Assert.Equal(1, run.Output.Count(character => character == '\n'));
    }

    [Fact]
    public async Task Check_keeps_its_columns_under_a_filter()
    {
        var run = await RunAsync("check", "--links", "--skip-invalid", "--ignore", "gone.md");

        Assert.Equal(2, run.Rows.Length);
        Assert.Equal(["source", "node", "line", "reason"], run.Rows[0].EnumerateObject().Select(member => member.Name));
    }

    [Fact]
    public async Task A_closed_pipe_does_not_pass_a_check()
    {
        var terminal = new Terminal(new ClosedPipe(), TextWriter.Null, _ => null);

        Assert.Equal(1, await WendCommand.RunAsync(["links", _folder.Folder], terminal, Repository.Cancellation));
        Assert.Equal(
            1, await WendCommand.RunAsync(["check", "--links", _folder["a.md"]], terminal, Repository.Cancellation));
    }

    [Theory]
    [InlineData("""{"$ref": "#/none"}""", 1), InlineData("""{"a": 1}""", 0), InlineData("""{"a":""", 2), InlineData("a: [", 2)]
    public async Task A_pipe_is_read_or_fails_the_check(string text, int status)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux has /proc");
        using var writing = new AnonymousPipeServerStream(PipeDirection.Out);
        using var reading = writing.ClientSafePipeHandle;
        writing.Write(Encoding.UTF8.GetBytes(text));
        var path = $"/proc/self/fd/{writing.GetClientHandleAsString()}";
        writing.SafePipeHandle.Dispose();

        Assert.Equal(status, (await WendRun.OfAsync("check", "--links", path)).Status);
        Assert.Equal(status, (await WendRun.WithInputAsync(Encoding.UTF8.GetBytes(text), "check", "--links", "-")).Status);
    }

    private string Short(string text) => text.Replace(_folder.Folder + "/", "");

    private Task<WendRun> RunAsync(params string[] arguments) => WendRun.OfAsync([.. arguments, _folder.Folder]);

    private sealed class ClosedPipe : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("Broken pipe", hresult: 32);

        public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));
    }
}
