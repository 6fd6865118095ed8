using System.Text.Json;
using Microsoft.Playwright;
using Wend.Client;
using Wend.Server;
using static Microsoft.Playwright.Assertions;

namespace Wend.Tests.Browser;

public class ConsoleTests
{
    [Fact]
    public async Task A_newcomer_gives_the_token_loads_the_sample_and_runs_each_language()
    {
        await using var console =
            await ConsolePage.OpenAsync("", new ServerSettings { Listen = TestServer.AnyPort, Token = "secret" });
        await console["#ask-answer"].FillAsync("secret");
        await console.Page.Keyboard.PressAsync("Enter");
        await console.ClickAsync("Load the sample");
        await console.ShowsAsync("#questions", "site/about.html:5");
        await console.ClickAsync("Query", AriaRole.Link);
        await console["#history"].SelectOptionAsync(new SelectOptionValue { Label = "Every page that a visitor can reach" });
        await console.ShowsAsync("#result", "site/guide/install.html");
        await console.ClickAsync("Graph", AriaRole.Tab);
        await console.ShowsAsync("#result .drawing", "guide/install.html");
        await console.Page.Keyboard.PressAsync("ArrowRight");
        await console.ShowsAsync(".automaton", "@href");
        await console.Page.Keyboard.PressAsync("ArrowRight");

        foreach (var (query, expected) in ((string, string)[])
        [
            ("_*.a.@href[. = '/index.html' or . = '/']=>.html.head.title", "site/index.html"),
            ("//book[@year > 1995]/title", "Data on the Web"),
            ("select A, n: count(B) from _*.book B, B.author.last A group by A", "Abiteboul2"),
            ("total(sum(G)) :- _ {grams} G. ?- total(Grams).", "395"),
        ])
        {
            await console.RunAsync(query);
            await console.ShowsAsync("#result", expected);
        }

        await console["#more summary"].ClickAsync();
        await console["#params"].FillAsync("more=5\nunit= g");
        await console.RunAsync("total(sum(G)) :- _ {grams} G. ?- total(G), Text = concat(G + :more, :unit).");
        await console.ShowsAsync("#result", "400g");
        await console.Page.ReloadAsync();
        await console.ShowsAsync("#result", "400g");
        await Expect(console["#params"]).ToHaveValueAsync("more=5\nunit=g");
        await console.ShowsAsync("#history optgroup[label=History]", "//book[@year > 1995]/title");
        await console.ClickAsync("Open bib 1");
        await console.ClickAsync("book");
        await console.ShowsAsync(".cm-content", "bib.book");
        await console.ClickAsync("Tree", AriaRole.Tab);
        await console.ShowsAsync("#result", "Suciu");

        await console[".cm-content"].FocusAsync();
        await console.Page.Keyboard.PressAsync("End");
        await console.Page.Keyboard.TypeAsync(".ti");
        await console.ShowsAsync(".cm-tooltip-autocomplete", "title");
        await console.RunAsync("bib.book[title oops]");
        await console.ShowsAsync(".cm-lintRange-error", "oops");
        await console.ClickAsync("Cluster", AriaRole.Link);
        await console.ShowsAsync("#screen-cluster", "site 3");
    }

    [Fact]
    public async Task Uploaded_markup_stays_text_on_every_screen()
    {
        const string Markup = "<img src=x onerror=document.title='owned'>";
        await using var console = await ConsolePage.OpenAsync("#sources");
        var chooser = await console.Page.RunAndWaitForFileChooserAsync(() => console.ClickAsync("Choose files"));
        await chooser.SetFilesAsync(
            [
                new FilePayload
                {
                    Name = $"{Markup}.json",
                    MimeType = "text/plain",
                    Buffer =
                        JsonSerializer.SerializeToUtf8Bytes(new Dictionary<string, string[]> { [Markup] = [Markup, "=1+1"] }),
                },
                new FilePayload
                {
                    Name = "page.html",
                    MimeType = "text/html",
                    Buffer = "<script>document.title = 'owned'</script>"u8.ToArray(),
                },
            ]);
        await console.ShowsAsync("#sources", Markup);
        await console.Page.EvaluateAsync("""
            () => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File(["{"], "bad.json"));
              document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
            }
            """);
        await console.ShowsAsync("#notice", "bad.json:1:");

        await console.ClickAsync("Query", AriaRole.Link);
        await console.ClickAsync($"`{Markup}`");
        foreach (var tab in (string[])["Table", "Tree", "Graph", "Plan"])
        {
            await console.ClickAsync(tab, AriaRole.Tab);
            await console.ShowsAsync("#result", Markup);
            await Expect(console["main img"]).ToHaveCountAsync(0);
        }

        Assert.EndsWith(",'=1+1\n", await console.DownloadAsync("CSV"));
        Assert.Equal(Markup, JsonElement.Parse((await console.DownloadAsync("JSON Lines")).Split('\n')[0]).Text("value"));
        await console.ClickAsync("Keep live…");
        await console["#ask-answer"].FillAsync(Markup);
        await console.ClickAsync("OK");
        await console.ShowsAsync(".live", Markup);
        await Expect(console["main img"]).ToHaveCountAsync(0);
        await console.Page.GotoAsync("/#source?name=page.html");
        await console.ShowsAsync(".listing", "<script>document.title");
        await console.Page.RunAndWaitForDownloadAsync(() =>
            console.Page.EvaluateAsync("() => { location.href = 'v1/sources/page.html'; }"));
        Assert.Equal("Wend", await console.Page.TitleAsync());
    }

    [Fact]
    public async Task Ten_views_change_at_once_and_a_long_table_holds_only_what_is_in_sight()
    {
        await using var console = await ConsolePage.OpenAsync("");
        var database = console.Server.Client;
        await database.PutAllAsync(
            ("a.json", """{"n": "old"}"""), ("long.json", $$"""{"row": [{{string.Join(',', Enumerable.Range(1, 100_000))}}]}"""));
        foreach (var number in Enumerable.Range(0, 10))
        {
            await database.CreateViewAsync($"view {number}", new Query("n"), Repository.Cancellation);
        }
        await console.ClickAsync("Views", AriaRole.Link);
        await Expect(console[".live li:has-text('old')"]).ToHaveCountAsync(10);
        await database.PutAllAsync(("a.json", """{"n": "new"}"""));
        await Expect(console[".live li.came:has-text('new')"]).ToHaveCountAsync(10);
        await database.DropViewAsync("view 0", Repository.Cancellation);
        await Expect(console[".live li"]).ToHaveCountAsync(9);

        await console.ClickAsync("Query", AriaRole.Link);
        await console.RunAsync("row");
        await console.ShowsAsync("#status", "100,000 rows");
        await console["#result .grid"].PressAsync("End");
        await console.ShowsAsync("#result", "long.json#/row/99999");
        Assert.InRange(await console["#result [role=row]"].CountAsync(), 10, 100);
    }
}
