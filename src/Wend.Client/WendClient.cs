using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text;
using Wend.Client.Http;

namespace Wend.Client;

/// <summary>A database behind <c>wend serve</c>. Nothing is sent until the first call.</summary>
public sealed class WendClient : IWendDatabase
{
    private readonly ServerConnection _server;

    /// <summary>A client of one server.</summary>
    /// <param name="server">The server's address, such as <c>http://127.0.0.1:7700</c>.</param>
    /// <param name="token">The server's token, if it has one.</param>
    /// <param name="handler">Your own HTTP handler, for a proxy or a private certificate authority. It is not disposed.</param>
    [OverloadResolutionPriority(1)]
    public WendClient(Uri server, string? token = null, HttpMessageHandler? handler = null)
        : this([server], token, handler) { }

    /// <summary>
    /// A client of a cluster, which uses one member until that fails, and then the next. A write that may have committed is sent
    /// again only if it has an <see cref="WriteConditions.IdempotencyKey"/>.
    /// </summary>
    /// <param name="servers">The addresses of one or more members, in the order to try them.</param>
    /// <param name="token">The members' token, if they have one.</param>
    /// <param name="handler">Your own HTTP handler, for a proxy or a private certificate authority. It is not disposed.</param>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "A call that fits both goes to the other, by its priority.")]
    public WendClient(IEnumerable<Uri> servers, string? token = null, HttpMessageHandler? handler = null) =>
        _server = new ServerConnection(servers, token, handler);

    /// <inheritdoc/>
    public QueryResult Query(Query query) => new(PagesAsync(() => Request(HttpMethod.Post, "query", BodyOf(query))));

    /// <inheritdoc/>
    public Task<WriteResult> WriteAsync(
        WriteBatch batch, WriteConditions? conditions = null, CancellationToken cancellationToken = default) =>
        WriteAsync(Request(HttpMethod.Post, "batch", BatchContent.Of(batch, conditions)), conditions, cancellationToken);

    /// <inheritdoc/>
    public Task<WriteResult> PatchAsync(
        string name, string patch, WriteConditions? conditions = null, CancellationToken cancellationToken = default)
    {
        var request =
            Request(HttpMethod.Patch, PathOf("sources", name), new StringContent(patch, Encoding.UTF8, "application/json"));
        return WriteNamedAsync(request, conditions, cancellationToken);
    }

    /// <inheritdoc/>
    public IAsyncEnumerable<SourceInfo> ListAsync(string prefix = "", CancellationToken cancellationToken = default) =>
        ItemsAsync<SourceInfo>($"sources?prefix={Uri.EscapeDataString(prefix)}", cancellationToken);

    /// <inheritdoc/>
    public async Task GetAsync(
        string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        await CopyAsync(PathOf("sources", name), destination, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public Task KeepHistoryAsync(HistoryLength length, CancellationToken cancellationToken = default)
    {
        var body = JsonContent.Create(new HistoryBody($"{length}"), options: Wire.Json);
        return _server.AskAsync<HistoryBody>(Request(HttpMethod.Put, "history", body), cancellationToken);
    }

    /// <inheritdoc/>
    public IAsyncEnumerable<LogEntry> LogAsync(string? source = null, CancellationToken cancellationToken = default) =>
        ItemsAsync<LogEntry>(source is null ? "log" : $"log?source={Uri.EscapeDataString(source)}", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<SourceInfo> ListAtAsync(
        VersionOrTime at, string prefix = "", CancellationToken cancellationToken = default) =>
        ItemsAsync<SourceInfo>(PathAt(at, $"sources?prefix={Uri.EscapeDataString(prefix)}"), cancellationToken);

    /// <inheritdoc/>
    public async Task GetAtAsync(
        VersionOrTime at, string name, Func<SourceInfo, Stream> destination, CancellationToken cancellationToken = default) =>
        await CopyAsync(PathAt(at, PathOf("sources", name)), destination, cancellationToken).ConfigureAwait(false);

    /// <inheritdoc/>
    public QueryResult ReadViewAt(VersionOrTime at, string name) =>
        new(PagesAsync(() => Request(HttpMethod.Get, PathAt(at, PathOf("views", name)))));

    /// <inheritdoc/>
    public Task<long> CreateViewAsync(string name, Query query, CancellationToken cancellationToken = default) =>
        CreateViewIfAsync(name, query, WriteConditions.None, cancellationToken);

    /// <inheritdoc/>
    public async Task<long> CreateViewIfAsync(
        string name, Query query, WriteConditions conditions, CancellationToken cancellationToken = default)
    {
        var request = Request(HttpMethod.Put, PathOf("views", name), BodyOf(query));
        return (await WriteNamedAsync(request, conditions, cancellationToken).ConfigureAwait(false)).Version;
    }

    /// <inheritdoc/>
    public Task<long> DropViewAsync(string name, CancellationToken cancellationToken = default) =>
        DropViewIfAsync(name, WriteConditions.None, cancellationToken);

    /// <inheritdoc/>
    public async Task<long> DropViewIfAsync(
        string name, WriteConditions conditions, CancellationToken cancellationToken = default)
    {
        var request = Request(HttpMethod.Delete, PathOf("views", name));
        return (await WriteNamedAsync(request, conditions, cancellationToken).ConfigureAwait(false)).Version;
    }

    /// <inheritdoc/>
    public IAsyncEnumerable<ViewInfo> ListViewsAsync(CancellationToken cancellationToken = default) =>
        ItemsAsync<ViewInfo>("views", cancellationToken);

    /// <inheritdoc/>
    public QueryResult ReadView(string name) => new(PagesAsync(() => Request(HttpMethod.Get, PathOf("views", name))));

    /// <inheritdoc/>
    public IAsyncEnumerable<ViewEvent> WatchAsync(
        string name, long? since = null, CancellationToken cancellationToken = default) =>
        new Subscription(_server, PathOfChanges(name)).EventsAsync(since, cancellationToken);

    /// <inheritdoc/>
    public QueryResult Verify() => new(PagesAsync(() => Request(HttpMethod.Post, "verify")));

    /// <inheritdoc/>
    public QueryResult ListQueries() => new(PagesAsync(() => Request(HttpMethod.Get, "queries")));

    /// <inheritdoc/>
    public Task CancelQueryAsync(string id, CancellationToken cancellationToken = default) =>
        _server.AskAsync<CancelBody>(Request(HttpMethod.Delete, $"queries/{Uri.EscapeDataString(id)}"), cancellationToken);

    /// <inheritdoc/>
    public Task<ClusterInfo> DescribeAsync(CancellationToken cancellationToken = default) =>
        _server.AskAsync<ClusterInfo>(Request(HttpMethod.Get, "cluster"), cancellationToken);

    /// <inheritdoc/>
    public async Task BackupAsync(Stream destination, CancellationToken cancellationToken = default)
    {
        using var response = await _server.SendAsync(Request(HttpMethod.Get, "backup"), cancellationToken).ConfigureAwait(false);
        await WholeBodies.CopyBackupAsync(_server, response, destination, cancellationToken).ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public Task<WriteResult> RestoreAsync(Stream backup, bool replace = false, CancellationToken cancellationToken = default) =>
        RestoreIfAsync(backup, replace, WriteConditions.None, cancellationToken);

    /// <inheritdoc/>
    public async Task<WriteResult> RestoreIfAsync(
        Stream backup, bool replace, WriteConditions conditions, CancellationToken cancellationToken = default)
    {
        var request = Request(HttpMethod.Post, replace ? "restore?replace=true" : "restore", BatchContent.Of(backup));
        return await WriteAsync(request, conditions.ForRestore(), cancellationToken).ConfigureAwait(false);
    }

    /// <inheritdoc/>
    public ValueTask DisposeAsync()
    {
        _server.Dispose();
        return ValueTask.CompletedTask;
    }

    private static HttpRequestMessage Request(HttpMethod method, string path, HttpContent? body = null) =>
        new(method, path) { Content = body };

    private static JsonContent BodyOf(Query query) => JsonContent.Create(QueryBody.Of(query), options: Wire.Json);

    // A proxy that strips a prefix also undoes escapes, and then merges slashes and removes "../". It leaves the query alone.
    private static bool MayBeAltered(string collection, string name) =>
        collection == "sources" ? name.Split('/').Any(step => step is "" or "." or "..") : name.Contains('/');

    private static string PathOf(string collection, string name) => name is "" or "." or ".."
        ? throw new WendException(WendError.BadInput, $"'{name}' cannot be a name")
        : $"{collection}{(MayBeAltered(collection, name) ? "?name=" : "/")}{Uri.EscapeDataString(name)}";

    private static string PathOfChanges(string view) =>
        MayBeAltered("views", view) ? PathOf("changes", view) : PathOf("views", view) + "/changes";

    private static string PathAt(VersionOrTime at, string path) =>
        $"{path}{(path.Contains('?') ? '&' : '?')}at={Uri.EscapeDataString($"{at}")}";

    private async Task CopyAsync(string path, Func<SourceInfo, Stream> destination, CancellationToken cancellation)
    {
        using var response = await _server.SendAsync(Request(HttpMethod.Get, path), cancellation).ConfigureAwait(false);
        var described = response.Headers.TryGetValues(Wire.Source, out var values) ? values.First() : "";
        var info = ServerConnection.Parse<SourceInfo>(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(described)));
        await WholeBodies.CopySourceAsync(_server, response, info, destination(info), cancellation).ConfigureAwait(false);
    }

    /// <summary>A write whose path names a source or a view, which HTTP's own conditions are then about.</summary>
    private Task<WriteResult> WriteNamedAsync(
        HttpRequestMessage request, WriteConditions? conditions, CancellationToken cancellation)
    {
        if (conditions?.IfUnchangedSince is { } since) request.Headers.IfMatch.ParseAdd($"\"{since}\"");
        if (conditions is { IfAbsent: true }) request.Headers.IfNoneMatch.ParseAdd("*");
        return WriteAsync(request, conditions, cancellation);
    }

    private async Task<WriteResult> WriteAsync(
        HttpRequestMessage request, WriteConditions? conditions, CancellationToken cancellation)
    {
        if (conditions?.IdempotencyKey is { } key) request.Headers.Add(Wire.IdempotencyKey, Uri.EscapeDataString(key));
        if (conditions?.IfVersion is { } version)
        {
            request.Headers.Add(Wire.IfDatabaseVersion, version.ToString(CultureInfo.InvariantCulture));
        }
        return (await _server.AskAsync<WriteBody>(request, cancellation).ConfigureAwait(false)).ToResult();
    }

    private async IAsyncEnumerable<T> ItemsAsync<T>(string path, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await foreach (var page in PagesAsync(() => Request(HttpMethod.Get, path), cancellation).ConfigureAwait(false))
        {
            foreach (var row in page.Rows) yield return ServerConnection.Parse<T>(row.Span);
        }
    }

    private async IAsyncEnumerable<RowPage> PagesAsync(
        Func<HttpRequestMessage> request, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        using var response = await _server.SendAsync(request(), cancellation).ConfigureAwait(false);
        await foreach (var lines in _server.LinesAsync(response, cancellation).ConfigureAwait(false))
        {
            List<ReadOnlyMemory<byte>> rows =
                [.. lines.TakeWhile(line => line.Span.StartsWith(Wire.RowStart)).Select(line => line[Wire.RowStart.Length..^1])];
            if (rows.Count > 0) yield return new RowPage(rows);
            if (rows.Count == lines.Count) continue;

            var last = ServerConnection.Parse<LastLine>(lines[rows.Count].Span);
            yield return new RowPage([], last.End ?? throw ServerConnection.FailureOf(last.Error, HttpStatusCode.OK));
            yield break;
        }
        throw ServerConnection.CutShort();
    }
}
