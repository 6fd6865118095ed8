using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Wend.Tests.Browser;

/// <summary>The screens that need no query.</summary>
public class SiteOwnerTests
{
    [Fact]
    public async Task Links_come_first_and_follow_writes()
    {
        await using var console = await ConsolePage.OpenAsync(
            "",
            ("site/index.html", "<a href=a.html></a>\n<a href=gone.html></a>"),
            ("site/a.html", "<a href=index.html#none></a><a href=b.html></a>"),
            ("site/b.html", ""),
            ("site/lost.html", ""));
        static string Card(string title) => $"#questions .card:has(h2:has-text('{title}'))";

        await console.ShowsAsync(Card("Broken links"), "Links to files that are absent (1)");
        await console.ShowsAsync(Card("Broken links"), "Links to anchors that are absent (1)");
        await console.ShowsAsync(Card("Orphans"), "site/lost.html");
        await console.ShowsAsync(Card("Cycles"), "1, of 2 documents");
        await console.ClickAsync("site/index.html:2", AriaRole.Link);
        await Expect(console[".sought"]).ToHaveTextAsync("2<a href=gone.html></a>");
        await console.Page.GoBackAsync();

        await console.ShowsAsync(Card("Orphans"), "1 document");
        await console.Server.Client.PutAllAsync(("site/gone.html", "<a href=lost.html></a>"));
        await console.ShowsAsync(Card("Broken links"), "1 finding");
        await console.ShowsAsync(Card("Orphans"), "0 documents");

        await console.ClickAsync("site/a.html", AriaRole.Link);
        await console.ShowsAsync(Card("needs") + " .drawing", "lost.html");
        await console.ShowsAsync(Card("uses") + " code", """node("site/a.html").(^~>)+""");
        await console["#about-goal"].PressSequentiallyAsync("site/lost.html\n");
        await console.ShowsAsync(Card("route"), "3 links");
        await console[Card("route") + " .query a"].ClickAsync();
        await console.ShowsAsync("#result", "site/gone.html");
    }

    [Fact]
    public async Task Files_go_where_the_user_says_and_the_truth_is_told()
    {
        using var folder = new Scratch();
        foreach (var number in Enumerable.Range(100, 200)) folder.Write($"site/pages/p{number}.html", "<a href=/logo.png></a>");
        foreach (var name in (string[])["site/logo.png", "site/.hidden.json", "site.zip", "empty/.keep"]) folder.Write(name, "x");
        await using var console = await ConsolePage.OpenAsync("#sources");
        var database = console.Server.Client;
        await console.Page.SetViewportSizeAsync(390, 700);

        await console.ChooseAsync("Choose a folder", folder["site"]);
        await console.ShowsAsync("#notice", "Loaded 201 files as version 1. Of 1 file in no format");
        await console.ChooseAsync("Choose a folder", folder["empty"]);
        await console.ShowsAsync("#notice", "no file was given");
        await console.ChooseAsync("Choose files", folder["site.zip"]);
        await console.ShowsAsync("#notice", "Nothing was loaded. Unpack site.zip");

        await console.ChooseAsync("Choose files", folder.Write("p100.html", "<a href=/logo.png>edited</a>"));
        await Expect(console["#ask-answer"]).ToHaveValueAsync("site/pages/");
        await console.ClickAsync("OK");
        await console.ShowsAsync("#notice", "version 2");
        await console.ChooseAsync("Replace site/pages/p101.html", folder["p100.html"]);
        await console.ShowsAsync("#notice", "version 3");
        Assert.Equal(["edited", "edited"], await database.AskAsync("_*.a[. = 'edited' and @href=>]"));

        await console["#sources .grid"].EvaluateAsync("grid => grid.scrollTop = 2800");
        await Expect(console["[aria-label='Delete site/pages/p202.html']"]).ToBeInViewportAsync(new() { Ratio = 1 });
        await console.ConfirmAsync("Delete site/pages/p202.html");
        await Expect(console["[aria-label='Delete site/pages/p203.html']"]).ToBeFocusedAsync();
        Assert.Equal(2800, await console["#sources .grid"].EvaluateAsync<int>("grid => grid.scrollTop"));

        await console["#source-filter"].PressSequentiallyAsync(" LOGO ");
        await console.ShowsAsync("#source-count", "1 of 200");
        await console.ClickAsync("site/logo.png", AriaRole.Link);
        await console.ShowsAsync("#source-text", "Only the name of this source is kept");
    }

    [Fact]
    public async Task Thousands_of_dropped_files_show_progress()
    {
        using var folder = new Scratch();
        foreach (var number in Enumerable.Range(0, 3000)) folder.Write($"data/{number % 30}/{number}.json", "{}");
        await using var console = await ConsolePage.OpenAsync("#sources");
        await console.ShowsAsync("#source-count", "0 sources");
        var browser = await console.Page.Context.NewCDPSessionAsync(console.Page);
        await console["#notice"].EvaluateAsync(
            "notice => new MutationObserver(() => window.first ||= notice.textContent).observe(notice, { childList: true })");

        foreach (var type in (string[])["dragEnter", "dragOver", "drop"])
        {
            var data = new { items = Array.Empty<string>(), files = new[] { folder["data"] }, dragOperationsMask = 1 };
            await browser.SendAsync(
                "Input.dispatchDragEvent", new() { ["type"] = type, ["x"] = 200, ["y"] = 120, ["data"] = data });
        }

        await console.ShowsAsync("#notice", "Loaded 3,000 files");
        Assert.Equal("Found 0 files… 0 s", await console.Page.EvaluateAsync<string>("window.first"));
    }
}
