using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Wend.Tests.Browser;

/// <summary>Writing queries, and finding them again.</summary>
public class EditorTests
{
    private const string Books =
        "<bib xmlns:dc='urn:dc'><book><type>a</type><title>One</title><dc:creator>Ann</dc:creator></book></bib>";

    [Fact]
    public async Task Enter_makes_a_line_and_Tab_completes_to_text_that_parses()
    {
        var wide = string.Join(',', Enumerable.Range(0, 6000).Select(key => $$"""  "a{{key}}": {"x": 1, "y": 2, "z": 3}"""));
        await using var console = await ConsolePage.OpenAsync(
            "#query", ("bib.xml", Books), ("p.json", """{"first name": "Zoe"}"""), ("wide.json", $"{{{wide}}}"));
        var keys = console.Page.Keyboard;
        await console.ShowsAsync("#guide", "first name");

        await console.TypeAsync("select T");
        await console.ShowsAsync(".cm-tooltip-autocomplete", "type");
        await keys.TypeAsync("\nfrom bib.book B\n, B.title T");
        await Expect(console[".cm-line"]).ToHaveTextAsync(["select T", "from bib.book B", ", B.title T"]);

        (string Typed, string Offered, string Completed, string Value)[] completions =
        [
            ("`first n", "first name", "`first name`", "Zoe"),
            ("bib.book.dc:cr", "dc:creator", "bib.book.dc:creator", "Ann"),
            ("/firs", "first name", "/*[name() = \"first name\"]", "Zoe"),
            ("//book/dc:cr", "dc:creator", "//book/*[name() = \"dc:creator\"]", "Ann"),
        ];
        foreach (var (typed, offered, completed, value) in completions)
        {
            await console.TypeAsync(typed);
            await console.ShowsAsync(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled) [aria-selected]", offered);
            await keys.PressAsync("Tab");
            await Expect(console[".cm-content"]).ToHaveTextAsync(completed);
            await keys.PressAsync("ControlOrMeta+Enter");
            await console.ShowsAsync("#result", value);
        }

        await console.ClickAsync("Open bib 1");
        await console.Server.Client.PutAllAsync(("more.xml", "<bib><paper/></bib>"));
        await console.ShowsAsync("#guide", "paper");
    }

    [Fact]
    public async Task A_search_has_its_own_fields_which_its_link_keeps()
    {
        await using var console = await ConsolePage.OpenAsync("#query", ("bib.xml", Books));
        await Expect(console["#find"]).ToBeHiddenAsync();

        await console["#lang"].SelectOptionAsync("search");
        await console["#find"].FillAsync("bib.book");
        await console["#within"].FillAsync("1");
        await console.RunAsync("one ann");
        await console.ShowsAsync("#status", "1 row");

        await console.Page.ReloadAsync();
        await console.ShowsAsync("#result", "bib.xml#/bib[1]/book[1]");
        await console.ShowsAsync("#status", "1 row");
        await Expect(console["#within"]).ToHaveValueAsync("1");
    }

    [Fact]
    public async Task Each_way_back_restores_a_query_with_its_answer()
    {
        await using var console = await ConsolePage.OpenAsync("#query", ("a.json", """{"a": "one", "b": "two", "c": "three"}"""));
        async Task HasAsync(string query, string value)
        {
            await Expect(console[".cm-content"]).ToHaveTextAsync(query);
            await console.ShowsAsync("#result", value);
            Assert.EndsWith($"#query?q={query}", await console.Page.EvaluateAsync<string>("location.href"));
        }
        foreach (var (query, value) in ((string, string)[])[("a", "one"), ("b", "two"), ("c", "three")])
        {
            await console.RunAsync(query);
            await HasAsync(query, value);
        }

        await console.Page.GoBackAsync();
        await HasAsync("b", "two");
        await console.ClickAsync("Sources", AriaRole.Link);
        await console.ClickAsync("Query", AriaRole.Link);
        await HasAsync("b", "two");
        await console["#history"].SelectOptionAsync(new SelectOptionValue { Label = "a" });
        await HasAsync("a", "one");

        await console.Page.GotoAsync("/#query?q=/a&lang=xpath&from=gone.json");
        await console.RunAsync("select X from c X where X != :p");
        await console.ShowsAsync("#settings", "Language xpath, From gone.json");
        await console.ClickAsync("Run without");
        await console.ShowsAsync("#status", "give one as p=VALUE under Parameters");
    }

    [Fact]
    public async Task A_view_is_replaced_only_if_the_user_agrees()
    {
        await using var console = await ConsolePage.OpenAsync("#query?q=b", ("a.json", """{"a": "old", "b": "new"}"""));
        await console.Server.Client.CreateViewAsync("mine", new("a"), Repository.Cancellation);

        foreach (var (agrees, query) in ((bool, string)[])[(false, "a"), (true, "b")])
        {
            await console.ClickAsync("Keep live…");
            await console.Page.Keyboard.TypeAsync("mine");
            Assert.Contains("Replace it?", await console.ConfirmAsync("OK", agrees));
            if (agrees) await console.ShowsAsync(".live", "new");
            var views = console.Server.Client.ListViewsAsync(Repository.Cancellation);
            Assert.Equal(query, (await views.SingleAsync(Repository.Cancellation)).Query);
        }
    }
}
