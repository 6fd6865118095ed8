using System.Text;
using Microsoft.Playwright;
using Wend.Server;

namespace Wend.Tests.Browser;

/// <summary>
/// The console of a new server, in Chromium. It fails a test whose page breaks its policy or asks anything of another host.
/// </summary>
internal sealed class ConsolePage : IAsyncDisposable
{
    private const string Chromium = "/usr/bin/chromium";

    private readonly List<string> _complaints = [];
    private TestServer? _server;
    private IPlaywright _playwright = null!;
    private IBrowser _browser = null!;

    public TestServer Server => _server!;

    public IPage Page { get; private set; } = null!;

    public ILocator this[string selector] => Page.Locator(selector);

    public static void RequireChromium() => Repository.Require(File.Exists(Chromium), "Debian's chromium");

    /// <summary>On a screen of a server that holds these sources.</summary>
    public static Task<ConsolePage> OpenAsync(string screen, params (string Name, string Text)[] sources) =>
        OpenAsync(screen, new() { Listen = TestServer.AnyPort }, sources);

    public static async Task<ConsolePage> OpenAsync(
        string screen, ServerSettings settings, params (string Name, string Text)[] sources)
    {
        RequireChromium();
        var server = await TestServer.StartAsync(settings);
        if (sources is not []) await server.Client.PutAllAsync(sources);
        var console = await OfServerAsync(new Uri(server.Url), screen);
        console._server = server;
        return console;
    }

    /// <summary>Of a server that the test runs itself.</summary>
    public static async Task<ConsolePage> OfServerAsync(Uri server, string screen)
    {
        Assertions.SetDefaultExpectTimeout(60_000);
        var console = new ConsolePage { _playwright = await Playwright.CreateAsync() };
        var url = server.GetLeftPart(UriPartial.Authority);
        console._browser = await console._playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Chromium,
            Args = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        });
        var page = console.Page = await console._browser.NewPageAsync(new() { BaseURL = url });
        page.SetDefaultTimeout(60_000);
        page.PageError += (_, error) => console._complaints.Add(error);
        page.Console += (_, message) => console._complaints.AddRange(
            message.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [message.Text] : []);
        page.Request += (_, request) =>
            console._complaints.AddRange(request.Url.Contains(url, StringComparison.Ordinal) ? [] : [request.Url]);
        await page.GotoAsync($"/{screen}");
        return console;
    }

    public Task ClickAsync(string name, AriaRole role = AriaRole.Button) =>
        Page.GetByRole(role, new() { Name = name, Exact = true }).ClickAsync();

    public Task ShowsAsync(string selector, string text) => Assertions.Expect(this[selector]).ToContainTextAsync(text);

    /// <summary>Empties the editor, and types key by key.</summary>
    public async Task TypeAsync(string keys)
    {
        await this[".cm-content"].FocusAsync();
        await Page.Keyboard.PressAsync("ControlOrMeta+A");

        // Typing over coloured text has Chromium itself try an inline style, which the policy refuses to no harm.
        await Page.Keyboard.PressAsync("Backspace");
        await Page.Keyboard.TypeAsync(keys);
    }

    public async Task RunAsync(string query)
    {
        await TypeAsync(query);
        await Assertions.Expect(this[".cm-content"]).ToHaveTextAsync(query);
        await Page.Keyboard.PressAsync("ControlOrMeta+Enter");
    }

    /// <summary>With any byte-order mark.</summary>
    public async Task<string> DownloadAsync(string button)
    {
        var download = await Page.RunAndWaitForDownloadAsync(() => ClickAsync(button));
        return Encoding.UTF8.GetString(await File.ReadAllBytesAsync(await download.PathAsync()));
    }

    /// <summary>Clicks a button that brings up a question, and returns that.</summary>
    public async Task<string> ConfirmAsync(string button, bool agrees = true)
    {
        var asked = new TaskCompletionSource<IDialog>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Hear(object? sender, IDialog dialog) => asked.TrySetResult(dialog);
        Page.Dialog += Hear;
        var clicking = ClickAsync(button);
        var question = await asked.Task.WaitAsync(TimeSpan.FromMinutes(1));
        await (agrees ? question.AcceptAsync() : question.DismissAsync());
        await clicking;
        Page.Dialog -= Hear;
        return question.Message;
    }

    public async Task ChooseAsync(string button, params string[] paths) =>
        await (await Page.RunAndWaitForFileChooserAsync(() => ClickAsync(button))).SetFilesAsync(paths);

    public async ValueTask DisposeAsync()
    {
        await _browser.DisposeAsync();
        _playwright.Dispose();
        if (_server is not null) await _server.DisposeAsync();
        Assert.Empty(_complaints);
    }
}
