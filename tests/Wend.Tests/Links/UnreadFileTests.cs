using Wend.Client;

namespace Wend.Tests.Links;

[Collection(nameof(InCurrentFolder))]
public sealed class UnreadFileTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(".well-known/keys.html", ".well-known/keys.html#any", "site")]
    [InlineData("big.html", "big.html#any", "site", "--exclude", "big.*")]
    [InlineData("big.html", "big", "site", "--include", "index.html")]
    [InlineData("bad.json", "bad.json#/any", "site", "--skip-invalid")]
    [InlineData("deep/er.html", "/deep/er.html#any", "site/index.html")]
    [InlineData("../src/main.c", "../src/main.c", "site")]
    [InlineData("../src/main.c", "../src", "site")]
    [InlineData(".hidden/a.png", "https://shop.example/.hidden/a.png", "site", "--base", "https://shop.example/")]
    public async Task A_target_on_disk_is_not_absent_and_is_no_source(string file, string link, params string[] arguments)
    {
        _folder.Write($"site/{file}", "{");
        _folder.Write("site/index.html", $"<a href='{link}'>here</a>\n<a href=gone.html>gone</a>");
        (await RunAsync(["load", .. arguments])).Succeeded();

        Assert.Equal([2], await BrokenLinesAsync(arguments));
        Assert.Equal([2], await BrokenLinesAsync());
        Assert.Single((await RunAsync("ls", "--output", "jsonl")).Rows);
    }

    [Fact]
    public async Task A_page_is_read_again_only_when_its_unread_target_has_gone()
    {
        _folder.Write("site/index.html", "<img src=.logo.png>");
        _folder.Write("site/.logo.png", "");
        (await RunAsync("load", "site")).Succeeded();
        Assert.Contains("nothing to do", (await RunAsync("load", "site")).Output);

        File.Delete(Path.Join(_folder.Folder, "site/.logo.png"));
        (await RunAsync("load", "site")).Succeeded();

        Assert.Equal([1], await BrokenLinesAsync());
    }

    [Fact]
    public async Task A_symbolic_link_that_leads_nowhere_is_absent()
    {
        _folder.Write("site/index.html", "<script src=kit.js></script>");
        File.CreateSymbolicLink(Path.Join(_folder.Folder, "site/kit.js"), "../elsewhere/kit.js");

        Assert.Equal([1], await BrokenLinesAsync("site"));
    }

    [Fact]
    public async Task An_unread_target_is_judged_once_it_is_a_source()
    {
        _folder.Write("site/a.html", "<a href=b.html#lost>b</a>");
        _folder.Write("site/b.html", "<p>");
        (await RunAsync("load", "site/a.html")).Succeeded();
        Assert.Empty(await BrokenLinesAsync());

        (await RunAsync("load", "site/b.html")).Succeeded();

        Assert.Equal([1], await BrokenLinesAsync());
    }

    [Fact]
    public async Task A_server_is_told_what_a_load_passed_over()
    {
        _folder.Write("site/index.html", "<a href=.hidden/a.png></a><a href=big></a><img src=art/b.png>\n<a href=gone.png></a>");
        foreach (var name in (string[])[".hidden/a.png", "big.html", "art/b.png"]) _folder.Write($"site/{name}", "");
        await using var server = await TestServer.StartAsync();

        (await RunAsync("load", "site", "--include", "index.html", "--server", server.Url.ToString())).Succeeded();

        Assert.Equal([2], await BrokenLinesAsync("--server", server.Url.ToString()));
    }

    [Fact]
    public async Task A_check_counts_the_links_that_it_did_not_judge()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.html", "<a href=a.html></a><a href=b.html></a><a href=https://far.example/></a>"));

        var summary = await server.Client.Query(new Query("links.") { Language = QueryLanguage.Check })
            .CompleteAsync(Repository.Cancellation);

        Assert.Equal(new LinkCounts(Judged: 2, NotJudged: 1) { FilesRead = 1 }, summary.Links);
    }

    private Task<WendRun> RunAsync(params string[] arguments) => InCurrentFolder.RunAsync(_folder, arguments);

    private async Task<IEnumerable<int>> BrokenLinesAsync(params string[] arguments) =>
        (await RunAsync(["check", "--links", "--output", "jsonl", .. arguments])).Rows
            .Select(row => row.GetProperty("line").GetInt32());
}
