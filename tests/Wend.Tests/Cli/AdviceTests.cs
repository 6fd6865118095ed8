namespace Wend.Tests.Cli;

/// <summary>An answer that is empty or short for a reason that Wend can see tells the cure.</summary>
public sealed class AdviceTests : IDisposable
{
    private const string Rdf = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>";

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("a.xml", "<a uses='b.xml'/>", "a.@uses=>", "--link uses")]
    [InlineData("a.json", """{"next": "b.json"}""", "select X from next=> X", "--link next")]
    [InlineData("a.json", """[{"price": "12,50"}, {"price": 11}]""", "item[price > 10]", "'12,50' is no number")]
    [InlineData("a.yaml", "kind: a\n---\nkind: b\n", "kind", "item?")]
    [InlineData("a.rdf", Rdf, "knows", "--rdf")]
    [InlineData("a.json", """{"@context": {}}""", "knows", "--rdf")]
    public async Task The_data_shows_the_cure(string name, string text, string query, string cure)
    {
        var run = await WendRun.OfAsync("query", query, _folder.Write(name, text));

        Assert.Contains(cure, run.Succeeded().Errors);
    }

    [Theory]
    [InlineData("a.html", "<a href=gone.html>x</a>", "_*.a.@href=>")]
    [InlineData("a.json", """[{"price": "free"}, {"price": 11}]""", "item[price > 10]")]
    [InlineData("a.yaml", "kind: a\n---\nkind: b\n", "item?.kind")]
    public async Task A_query_that_is_right_gets_none(string name, string text, string query) =>
        Assert.Equal("", (await WendRun.OfAsync("query", query, _folder.Write(name, text))).Succeeded().Errors);

    [Theory]
    [InlineData("--include", "*.htm"), InlineData("--exclude", "bulid"), InlineData("--link-at", "*.yml=a")]
    public async Task A_pattern_that_fits_no_file_is_named(string option, string pattern)
    {
        _folder.Write("build/a.html", "");

        var run = await WendRun.OfAsync("query", "()", _folder.Folder, option, pattern);

        Assert.Contains($"{option} '{pattern}' fits no file", run.Succeeded().Errors);
    }

    [Theory]
    [InlineData("query", "a"), InlineData("load", "--dry-run")]
    public async Task A_file_that_stops_a_folder_is_told_with_the_count_of_others(params string[] command)
    {
        foreach (var name in (string[])["a.json", "b.json", "c.yaml"]) _folder.Write(name, "{{");

        var run = await WendRun.OfAsync([.. command, _folder.Folder, "--db", _folder[".db"]]);

        Assert.Equal(2, run.Status);
        Assert.Matches("a.json:1:.*2 more files fail.*--skip-invalid.*--exclude", run.Errors);
    }

    [Fact]
    public async Task A_repeated_parameter_gets_a_warning()
    {
        var file = _folder.Write("a.json", """{"a": 2}""");

        var run = await WendRun.OfAsync("query", "select X from a X where X = :v", file, "--param", "v=1", "--param", "v=2");

        Assert.Single(run.Succeeded().Rows);
        Assert.Contains("--param v", run.Errors);
    }

    [Fact]
    public async Task A_file_after_a_start_gets_a_warning()
    {
        var (one, other) = (_folder.Write("a.json", "{}"), _folder.Write("b.json", "{}"));

        var run = await WendRun.OfAsync("query", "()", _folder.Folder, "--from", one, other);

        Assert.Contains("b.json is a file to read, and no start", run.Succeeded().Errors);
    }

    [Fact]
    public async Task A_format_does_not_apply_to_rules()
    {
        var rules = _folder.Write("more.rules", "back(Y, X) :- X {next} Y.");

        var run = await WendRun.OfAsync("query", "back", _folder.Write("g.txt", "a,next,b\n"), rules, "--format", "edges");

        Assert.Equal(["a"], run.Succeeded().Nodes);
    }
}
