using Microsoft.Playwright;
using Wend.Client;
using static Microsoft.Playwright.Assertions;

namespace Wend.Tests.Browser;

/// <summary>An answer as a table, a tree, a graph and a download.</summary>
public class AnswerFormTests
{
    [Fact]
    public async Task The_csv_is_that_of_the_command_and_no_cell_is_out_of_reach()
    {
        var essay = new string('x', 3000) + "the end";
        var shop = $"<shop>\n<item><price>-5.50</price></item>\n<item><note>=é;\"a\"</note><price>1.0</price></item>\n"
            + $"<essay>{essay}</essay></shop>";
        await using var console = await ConsolePage.OpenAsync("#query", ("shop.xml", shop));

        foreach (var query in (string[])["select I.note, I.price from shop.item I", "select {?L: V} from shop.item.?L V"])
        {
            await console.RunAsync(query);
            await console.ShowsAsync("#result", "-5.50");
            var printed = await WendRun.OfAsync("query", query, "--server", console.Server.Url, "--output", "csv");
            Assert.Equal("\uFEFF" + printed.Succeeded().Output, await console.DownloadAsync("CSV"));
        }

        await console.RunAsync("//note/text()");
        await console.ClickAsync("Tree", AriaRole.Tab);
        await console.ShowsAsync("#result ul ul", "text:=é");

        await console.ClickAsync("Table", AriaRole.Tab);
        await console.RunAsync("shop._");
        await console.ShowsAsync("#status", "3 rows");
        foreach (var key in (string[])["ArrowDown", "ArrowDown", "Enter"]) await console["#result .grid"].PressAsync(key);
        await console.ShowsAsync("#row", essay);
        await console.ClickAsync("shop.xml:4", AriaRole.Link);
        await console.ShowsAsync(".sought", "4<essay>");
    }

    [Fact]
    public async Task A_query_runs_at_a_version_and_is_compared_with_now()
    {
        await using var console = await ConsolePage.OpenAsync("#query", ("a.json", """{"word": "then"}"""));
        await console.Server.Client.KeepHistoryAsync(HistoryLength.All, Repository.Cancellation);
        await console.Server.Client.PutAllAsync(("a.json", """{"word": "today"}"""));

        await console["#at"].FillAsync("1");
        await console.RunAsync("word");
        await console.ShowsAsync("#result", "then");
        await console.ShowsAsync("#status", "version 1");

        await console["#compare"].CheckAsync();
        await console.ClickAsync("Run");
        await console.ShowsAsync("#result", "removed");
        await console.Page.ReloadAsync();
        await console.ShowsAsync("#result", "today");
        await console.ShowsAsync("#status", "2 rows");
    }

    [Fact]
    public async Task The_graph_is_of_the_same_answer_and_no_labels_overlap()
    {
        var pages = Enumerable.Range(0, 50).Select(page =>
            ($"site/page-{page}.html", $"<a href=page-{(3 * page) + 1}.html></a><a href=page-{page + 1}.html></a>"));
        await using var console = await ConsolePage.OpenAsync("#query?q=(~>)*&from=site/page-0.html", [.. pages]);
        await console.ShowsAsync("#status", "50 rows");
        await console.Server.Client.PutAllAsync(("site/page-50.html", ""));

        await console.ClickAsync("Graph", AriaRole.Tab);
        await console.ShowsAsync("#result", "The data has changed since this answer");
        await Expect(console[".drawing text"]).ToHaveCountAsync(50);

        await console.ClickAsync("Run");
        await Expect(console[".drawing text"]).ToHaveCountAsync(51);
        Assert.Equal(0, await console.Page.EvaluateAsync<int>("""
            () => {
              const boxes = [...document.querySelectorAll(".drawing text")].map((text) => text.getBoundingClientRect());
              const meet = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
              return boxes.filter((one) => one.height < 12 || boxes.some((other) => meet(one, other))).length;
            }
            """));

        // The routes never come.
        await console.Page.RouteAsync(
            "**/v1/query", route => route.Request.PostData!.Contains("witness") ? Task.CompletedTask : route.ContinueAsync());
        await console.ClickAsync("Run");
        await console.ShowsAsync("#result", "Finding the routes");
        await console["#result button"].ClickAsync();
        await console.ShowsAsync("#result", "Stopped.");
    }
}
