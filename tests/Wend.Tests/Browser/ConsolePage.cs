using Microsoft.Playwright;

namespace Wend.Tests.Browser;

/// <summary>
/// The console of a new server, in Chromium. It fails a test whose page breaks its policy or asks anything of another host.
/// </summary>
internal sealed class ConsolePage : IAsyncDisposable
{
    private const string Chromium = "/usr/bin/chromium";

    private readonly List<string> _complaints = [];
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    public TestServer Server { get; private set; } = null!;

    public IPage Page { get; private set; } = null!;

    public ILocator this[string selector] => Page.Locator(selector);

    public static async Task<ConsolePage> OpenAsync(string? token = null)
    {
        Repository.Require(File.Exists(Chromium), "Debian's chromium");
        Assertions.SetDefaultExpectTimeout(60_000);
        var console = new ConsolePage
        {
            Server = await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, Token = token }),
            _playwright = await Playwright.CreateAsync(),
        };
        console._browser = await console._playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Chromium,
            Args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        });
        var page = console.Page = await console._browser.NewPageAsync(new() { BaseURL = console.Server.Url });
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => console._complaints.Add(error);
        page.Console += (_, message) => console._complaints.AddRange(
            message.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [message.Text] : []);
        page.Request += (_, request) =>
            console._complaints.AddRange(request.Url.Contains(console.Server.Url, StringComparison.Ordinal) ? [] : [request.Url]);
        await page.GotoAsync("/");
        return console;
    }

    public Task ClickAsync(string name, AriaRole role = AriaRole.Button) =>
        Page.GetByRole(role, new() { Name = name, Exact = true }).ClickAsync();

    public Task ShowsAsync(string selector, string text) => Assertions.Expect(this[selector]).ToContainTextAsync(text);

    public async Task RunAsync(string query)
    {
        await this[".cm-content"].FocusAsync();
        await Page.Keyboard.PressAsync("ControlOrMeta+A");

        // Typing over coloured text has Chromium itself try an inline style, which the policy refuses to no harm.
        await Page.Keyboard.PressAsync("Backspace");
        await Page.Keyboard.InsertTextAsync(query);
        await Assertions.Expect(this[".cm-content"]).ToHaveTextAsync(query);
        await Page.Keyboard.PressAsync("ControlOrMeta+Enter");
    }

    public async Task<string> DownloadAsync(string button) =>
        await File.ReadAllTextAsync(await (await Page.RunAndWaitForDownloadAsync(() => ClickAsync(button))).PathAsync());

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        await Server.DisposeAsync();
        Assert.Empty(_complaints);
    }
}
