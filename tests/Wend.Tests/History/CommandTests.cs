using System.Text.Json;

namespace Wend.Tests.History;

[Collection(nameof(InCurrentFolder))]
public class CommandTests
{
    private const string Commits = """
        export GIT_CONFIG_GLOBAL=/dev/null GIT_AUTHOR_NAME=a GIT_COMMITTER_NAME=a GIT_AUTHOR_EMAIL=a@a GIT_COMMITTER_EMAIL=a@a
        commit() { git add -A && GIT_COMMITTER_DATE="$1T00:00:00Z" git commit -qm change; }
        git init -q && mkdir -p docs/part && echo .wend > .gitignore
        printf '[a](guide.md#set-up) [b](absent.md)\n' > 'docs/read me.md'; echo '# Set up' > docs/guide.md
        echo '{}' > docs/part/a.json; ln -s /etc/passwd docs/link.md
        commit 2001-01-01
        echo x > elsewhere.md; commit 2002-01-01
        echo '# Install' > docs/guide.md; rm -r docs/part; echo x > docs/part; echo '{' > docs/bad.json; commit 2003-01-01
        printf '\n[a](guide.md#set-up) [b](absent.md)\n' > 'docs/read me.md'; commit 1999-01-01
        git rm -q 'docs/read me.md'; commit 2005-01-01
        """;

    [Fact]
    public async Task A_repository_is_replayed_with_its_times_and_the_link_commands_answer_from_its_past()
    {
        using var folder = new Scratch();
        await Shell.RunAsync(folder.Folder, Commits);
        Task<WendRun> RunAsync(string line) => InCurrentFolder.RunAsync(folder, line.Split(' '));

        Assert.Single((await RunAsync("load docs --git HEAD")).Succeeded().Errors.Split('\n'), line => line.Contains("bad.json"));

        Assert.Equal(
            """
            {"version":4,"time":"2005-01-01T00:00:00Z","put":[],"deleted":["docs/read me.md"]}
            {"version":3,"time":"2003-01-01T00:00:00Z","put":["docs/read me.md"],"deleted":[]}
            {"version":2,"time":"2003-01-01T00:00:00Z","put":["docs/guide.md","docs/part"],"deleted":["docs/part/a.json"]}
            {"version":1,"time":"2001-01-01T00:00:00Z","put":["docs/guide.md","docs/part/a.json","docs/read me.md"],"deleted":[]}

            """.ReplaceLineEndings("\n"),
            (await RunAsync("log")).Output);
        Assert.Equal(["docs/read me.md"], (await RunAsync("used-by docs/guide.md --at 2004-01-01")).Succeeded().Nodes);
        Assert.Equal("# Set up\n", (await RunAsync("get docs/guide.md --at 1")).Output);
        Assert.Equal(3, (await RunAsync("ls --at 1")).Rows.Length);

        // The link to the absent file has only moved down a line.
        var broken = await RunAsync("links --since 1 --at 3");
        Assert.Equal((1, "added absent-anchor"), (broken.Status, string.Join('|', broken.Rows.Select(ChangeIn))));
        var mended = (await RunAsync("links --since 3")).Succeeded();
        Assert.Equal(["removed absent-anchor", "removed absent-file"], mended.Rows.Select(ChangeIn).Order());
        Assert.DoesNotContain("::error", (await RunAsync("links --since 3 --output github")).Succeeded().Output);

        static string ChangeIn(JsonElement row) => $"{row.Text("change")} {row.Text("cause")}";
    }

    [Theory]
    [InlineData("load --git HEAD", "git failed in .")]
    [InlineData("load --git=--output=x", "no option")]
    [InlineData("load a.json --git HEAD", "one folder")]
    [InlineData("load . --git HEAD --time 2001-01-01", "give --time or --git, not both")]
    [InlineData("load a.json --time soon", "is no time")]
    [InlineData("load a.json --history 3", "all, none, or a length")]
    [InlineData("load", "give the files")]
    [InlineData("query n a.json --at 1", "files have no earlier versions")]
    [InlineData("links . --since 1", "files have no earlier versions")]
    [InlineData("links --at 1", "there is no database")]
    [InlineData("links --since 1 --watch", "follows the present")]
    public async Task A_mistake_is_refused_and_makes_no_database(string line, string complaint)
    {
        using var folder = new Scratch();
        folder.Write("a.json", "{}");

        var run = await InCurrentFolder.RunAsync(folder, line.Split(' '));

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors);
        Assert.False(Directory.Exists(folder[".wend"]));
    }
}
