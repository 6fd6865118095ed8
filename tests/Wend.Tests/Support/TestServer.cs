using System.Net;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using Wend.Client;
using Wend.Cluster;
using Wend.Server;

namespace Wend.Tests.Support;

internal sealed record Reply(int Status, string Body, HttpResponseMessage Response)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public JsonElement[] Lines =>
        [.. Body.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];
}

/// <summary>A SQLite database and its HTTP API, in this process.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    public static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    private readonly Scratch _folder = new();
    private WendServer _server = null!;

    public Database Database { get; private set; } = null!;

    public WendClient Client { get; private set; } = null!;

    public HttpClient Http { get; } = new();

    public string Url => _server.Url;

    public string Location => _folder["db"];

    public static async Task<TestServer> StartAsync(ServerSettings? settings = null, DatabaseSettings? database = null)
    {
        var server = new TestServer();
        server.Database = await Database.OpenAsync(server.Location, database ?? new(), Repository.Cancellation);
        server._server = await WendServer.StartAsync(
            server.Database, settings ?? new() { Listen = AnyPort }, NullLoggerFactory.Instance, Repository.Cancellation);
        server.Database.Announce(server.Url);
        server.Client = new WendClient(server.Http.BaseAddress = new Uri(server.Url), settings?.Token);
        return server;
    }

    /// <param name="request">The method and the path.</param>
    /// <param name="body">The body, if any.</param>
    /// <param name="headers">Each as <c>Name: value</c>.</param>
    public Task<Reply> SendAsync(string request, string? body = null, params string[] headers) =>
        SendContentAsync(request, body is null ? null : new StringContent(body, Encoding.UTF8), headers);

    public Task<Reply> SendBytesAsync(string request, byte[] body, params string[] headers) =>
        SendContentAsync(request, new ByteArrayContent(body), headers);

    private async Task<Reply> SendContentAsync(string request, HttpContent? body, string[] headers)
    {
        var words = request.Split(' ', 2);
        using var message = new HttpRequestMessage(HttpMethod.Parse(words[0]), words[1]) { Content = body };
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            var isAboutBody = !message.Headers.TryAddWithoutValidation(header[0], header[1]);
            if (isAboutBody) message.Content!.Headers.TryAddWithoutValidation(header[0], header[1]);
        }
        var response = await Http.SendAsync(message, Repository.Cancellation);
        return new Reply((int)response.StatusCode, await response.Content.ReadAsStringAsync(Repository.Cancellation), response);
    }

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await Client.DisposeAsync();
        await _server.DisposeAsync();
        await Database.DisposeAsync();
        _folder.Dispose();
    }
}

internal static class DatabaseShorthand
{
    /// <summary>Each row's value, or its node if it has none.</summary>
    public static async Task<string[]> AskAsync(this IWendDatabase database, string path, params string[] from) =>
        await database.Query(new Query(path) { From = from }).Select(row => row.Value ?? row.Node!)
            .ToArrayAsync(Repository.Cancellation);

    public static async Task<string> TextOfAsync(this IWendDatabase database, string name)
    {
        using var text = new MemoryStream();
        await database.GetAsync(name, _ => text, Repository.Cancellation);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    public static async Task<byte[]> BackupBytesAsync(this IWendDatabase database)
    {
        using var backup = new MemoryStream();
        await database.BackupAsync(backup, Repository.Cancellation);
        return backup.ToArray();
    }

    public static Task<WriteResult> PutAllAsync(
        this IWendDatabase database, params IEnumerable<(string Name, string Text)> sources) =>
        database.WriteAsync(
            new WriteBatch { Put = [.. sources.Select(source => SourcePut.OfText(source.Name, source.Text))] },
            null,
            Repository.Cancellation);

    /// <summary>Repeats a write while the database is unavailable, and returns its version.</summary>
    public static async Task<long> InsistAsync(this IWendDatabase database, string name, string text)
    {
        long? version = null;
        await EventuallyAsync(async () =>
        {
            try
            {
                version = await database.PutAsync(name, text, Repository.Cancellation);
            }
            catch (WendException error) when (error.Error == WendError.Unavailable)
            {
            }
            return version is not null;
        });
        return version!.Value;
    }

    /// <summary>Waits for something that must come about, however loaded the machine is.</summary>
    public static async Task EventuallyAsync(Func<Task<bool>> holds)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        while (!await holds()) await Task.Delay(50, patience.Token);
    }
}
