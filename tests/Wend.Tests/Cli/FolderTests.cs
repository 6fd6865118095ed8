namespace Wend.Tests.Cli;

public sealed class FolderTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task A_folder_gives_its_visible_files_and_unknown_ones_are_bare_nodes()
    {
        _files.Write("é t/a.HTML", "<img src='../logo.png'><a href='/notes'>");
        _files.Write("logo.png", [0x89, 0x50, 0, 0]);
        _files.Write("notes", "<b>not quite XML");
        _files.Write(".git/config.json", "broken");

        Assert.Equal(["p/logo.png", "p/notes", "p/é t/a.HTML"], (await QueryAsync("()", "--base", "p/")).Succeeded().Nodes);
        Assert.Equal(["p/logo.png", "p/notes"], (await QueryAsync("_*.@_->", "--base", "p/")).Nodes);
    }

    [Fact]
    public async Task A_name_is_the_path_as_typed_and_normalised()
    {
        _files.Write("sub/a.json", "{}");

        var run = await WendRun.OfAsync("query", "()", _files["sub/.././sub//"], _files["sub/a.json"]);

        Assert.Equal([_files["sub/a.json"].Replace('\\', '/')], run.Nodes);
    }

    [Fact]
    public async Task Dangling_and_circular_symbolic_links_are_passed_over_with_a_warning()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "making symbolic links needs a privilege");
        _files.Write("real/a.json", "{}");
        File.CreateSymbolicLink(_files["gone.json"], "nowhere");
        File.CreateSymbolicLink(_files["self.json"], "self.json");
        File.CreateSymbolicLink(_files["alias.json"], "real/a.json");
        Directory.CreateSymbolicLink(_files["real/up"], "..");

        var run = await QueryAsync("()", "--base", "");

        Assert.Equal(["alias.json", "real/a.json"], run.Succeeded().Nodes);
        Assert.Equal(3, run.Errors.Split('\n').Count(line => line.Contains("passed over")));
    }

    [Fact]
    public async Task A_bad_file_fails_the_command_unless_it_may_be_skipped()
    {
        _files.Write("bad.json", "{");
        _files.Write("good.json", "{}");

        var (strict, lenient) = (await QueryAsync("()", "--base", ""), await QueryAsync("()", "--base", "", "--skip-invalid"));

        Assert.Equal((2, ""), (strict.Status, strict.Output));
        Assert.StartsWith("error: bad.json:1:", strict.Errors);
        Assert.Equal(["good.json"], lenient.Succeeded().Nodes);
        Assert.StartsWith("warning: skipped bad.json:1:", lenient.Errors);
    }

    [Fact]
    public async Task An_external_dtd_applies_only_beside_the_document_or_inside_a_loaded_folder()
    {
        _files.Write(
            "dtd/main.dtd",
            "<!ENTITY % more SYSTEM 'more.ent'> %more; <![IGNORE[ <!ATTLIST a to CDATA #IMPLIED> ]]> "
                + "<!ATTLIST a %refs; k ID 'me'>");
        _files.Write("dtd/more.ent", "<!ENTITY who 'Zoë'> <!ENTITY % refs 'to IDREF #IMPLIED'>");
        var beside = _files.Write("dtd/a.xml", "<!DOCTYPE a PUBLIC '-//X//DTD Y//EN' 'main.dtd'><a to='me'>&who;</a>");
        var below = _files.Write("docs/a.xml", "<!DOCTYPE a SYSTEM '../dtd/main.dtd'><a to='me'>&who;</a>");

        Assert.Equal(
            ["Zoë", "Zoë"],
            (await QueryAsync("a.@to->", "--base", "https://h/")).Succeeded().Rows.Select(row => row.Text("value")));
        Assert.Single((await WendRun.OfAsync("query", "a.@to->", beside)).Succeeded().Rows);
        Assert.Contains("undeclared entity 'who'", (await WendRun.OfAsync("query", "a", below)).Errors);
    }

    private Task<WendRun> QueryAsync(string query, params string[] options) =>
        WendRun.OfAsync(["query", query, _files.Folder, .. options]);
}
