namespace Wend.Tests.Cli;

/// <summary>Which of a checkout's files are read.</summary>
public sealed class CheckoutTests : IDisposable
{
    private static readonly string[] Steps = ["a", "b", "ab", "a.md", "b.c", "é", "a b", "[a]", "#a"];

    // Git 2.39 lets a**/b cross folders, against its own manual, so that form is left out.
    private static readonly string[] Parts =
        ["a", "b", "*", "**", "?", "a*", "*.md", "*.*", "[ab]", "[!a]*", "[a-c].?", "é", "??", @"a\ b", @"\[a]", @"\#a", "**a"];

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task What_is_ignored_is_what_git_ignores()
    {
        var random = new Random(18);
        string Some(string[] choices, int most) => string.Join('/', random.GetItems(choices, random.Next(1, most + 1)));
        string Maybe(string text) => random.Next(4) == 0 ? text : "";
        string Line() => Maybe("!") + Maybe("/") + Some(Parts, 2) + Maybe("/") + Maybe(" ") + "\n";
        for (var round = 0; round < 60; round++)
        {
            for (var file = 0; file < 12; file++) TryWrite($"{round}/{Some(Steps, 3)}", "");
            foreach (var folder in (string[])["", "a/", "b/"])
            {
                TryWrite($"{round}/{folder}.gitignore", Line() + Line() + Line());
            }
        }
        var listed = await Shell.RunAsync(
            _folder.Folder, "git init -q . && git -c core.excludesFile= ls-files -z --others --exclude-standard");

        var read = await NamesAsync(_folder.Folder, "--gitignore", "--hidden", "--format", "bare");

        Assert.InRange(read.Length, 100, 700);
        Assert.Equal(listed.Split('\0', StringSplitOptions.RemoveEmptyEntries).Order(), read.Order());
    }

    [Fact]
    public async Task Patterns_from_above_hold_but_a_path_that_is_ignored_is_read()
    {
        WriteAll(".git/HEAD", "out/a.md", "out/sub/b.md", "docs/c.md", "docs/c.log");
        _folder.Write(".gitignore", "out/\n*.log\n");

        Assert.Equal(["docs/c.md"], await NamesAsync(_folder["docs"], "--gitignore"));
        Assert.Equal(["out/a.md", "out/sub/b.md"], await NamesAsync(_folder["out"], "--gitignore"));
    }

    [Fact]
    public async Task Hidden_files_are_read_on_request_but_never_those_of_git_or_an_editor()
    {
        WriteAll(".git/config", ".ci/a.md", "b.md", "b.md~", "#b.md#", ".b.md.swp");

        Assert.Equal(["b.md"], await NamesAsync(_folder.Folder));
        Assert.Equal([".ci/a.md", "b.md"], await NamesAsync(_folder.Folder, "--hidden"));
        Assert.Equal(["b.md~"], await NamesAsync(_folder["b.md~"]));
    }

    [Fact]
    public async Task Syncing_keeps_a_source_whose_file_is_only_hidden()
    {
        using var database = new Scratch();
        WriteAll(".ci/a.md", ".ci/b.md", "c.md");
        (await WendRun.OfAsync("load", _folder.Folder, "--hidden", "--db", database.Folder)).Succeeded();
        File.Delete(_folder[".ci/b.md"]);

        var run = await WendRun.OfAsync("load", _folder.Folder, "--sync", "--dry-run", "--db", database.Folder);

        Assert.StartsWith($"would delete {_folder[".ci/b.md"]}\ndry run", run.Succeeded().Output);
    }

    private void WriteAll(params string[] names) => Array.ForEach(names, name => _folder.Write(name, ""));

    private void TryWrite(string name, string text)
    {
        try
        {
            _folder.Write(name, text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A file and a folder drew the same name.
        }
    }

    private async Task<string[]> NamesAsync(params string[] arguments)
    {
        var run = await WendRun.OfAsync(["query", "()", .. arguments]);
        return [.. run.Succeeded().Nodes.Select(name => name[(_folder.Folder.Length + 1)..])];
    }
}
