using System.Net;
using System.Net.Http.Headers;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace Wend.Client.Http;

/// <summary>HTTP to one server or several, with every failure turned into a <see cref="WendException"/>.</summary>
internal sealed class ServerConnection : IDisposable
{
    private static readonly JsonSerializerOptions Deep = new(Wire.Json) { MaxDepth = Row.MaxDepth };

    private readonly MemberRing _members;
    private readonly HttpMessageHandler _handler;
    private readonly HttpClient _http;

    public ServerConnection(IEnumerable<Uri> servers, string? token, HttpMessageHandler? handler)
    {
        _members = new MemberRing(servers);
        _handler = handler ?? NewHandler();
        _http = new HttpClient(_handler, disposeHandler: handler is null) { Timeout = Timeout.InfiniteTimeSpan };
        if (!string.IsNullOrEmpty(token))
        {
            _http.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", token.Trim());
        }
    }

    public static SocketsHttpHandler NewHandler() =>
        new() { AllowAutoRedirect = false, ConnectTimeout = TimeSpan.FromSeconds(10) };

    public static WendException FailureOf(ProblemBody? problem, HttpStatusCode status) =>
        new(problem?.Kind ?? WendError.Unavailable, problem?.Detail ?? $"the server answered {(int)status} {status}");

    public static WendException CutShort() => new(WendError.Unavailable, "the server's answer was cut short");

    public static T Parse<T>(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, Deep) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new WendException(WendError.Unavailable, "the server's answer is not Wend's");
        }
    }

    /// <summary>The response, if it is a success, with its body unread. Each member is tried once, while that is safe.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        using var original = request;
        var isHarmless = Repeats.IsHarmless(request);

        // The handler itself repeats a request with no body if the connection closes, and reports only the second failure.
        if (!isHarmless && _members.HasSeveral) request.Content ??= new ByteArrayContent([]);

        List<WendException> failures = [];
        foreach (var member in _members.InTurn())
        {
            try
            {
                return await SendToAsync(member, request, cancellation).ConfigureAwait(false);
            }
            catch (WendException failure) when (failure.Error is WendError.Unavailable or WendError.Busy)
            {
                _members.Leave(member);
                failures.Add(failure);
                if (!isHarmless) break;
            }
            catch (Exception error) when (IsOfNetwork(error))
            {
                // Also if the caller gave up, since that is all that a member which hangs ever causes.
                _members.Leave(member);
                cancellation.ThrowIfCancellationRequested();
                failures.Add(NoAnswer(member.Authority, error));
                if (!isHarmless && !Repeats.WasNeverSent(error, _handler)) break;
            }
        }
        var kind = failures.TrueForAll(failure => failure.Error == WendError.Busy) ? WendError.Busy : WendError.Unavailable;
        throw new WendException(kind, string.Join("; ", failures.Select(failure => failure.Message).Distinct()));
    }

    /// <summary>Has later requests start with another member than the one that gave this response.</summary>
    public void Leave(HttpResponseMessage response)
    {
        if (response.RequestMessage?.RequestUri is { } url) _members.Leave(url);
    }

    public async Task<T> AskAsync<T>(HttpRequestMessage request, CancellationToken cancellation)
    {
        using var response = await SendAsync(request, cancellation).ConfigureAwait(false);
        return await ReadAsync<T>(response, cancellation).ConfigureAwait(false);
    }

    /// <summary>Reads more of a body. Zero may be its end, or a proxy that closed the connection too early.</summary>
    public ValueTask<int> ReadAsync(Stream body, Memory<byte> buffer, CancellationToken cancellation) =>
        Guarded(() => body.ReadAsync(buffer, cancellation), cancellation);

    /// <summary>The whole lines of a body, as many at a time as have arrived.</summary>
    public async IAsyncEnumerable<List<ReadOnlyMemory<byte>>> LinesAsync(
        HttpResponseMessage response, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var body = await response.Content.ReadAsStreamAsync(cancellation).ConfigureAwait(false);
        var (buffer, start, end) = (new byte[64 * 1024], 0, 0);
        while (true)
        {
            // The lines given out point into the buffer, so a full one is replaced and never reused.
            if (end == buffer.Length)
            {
                var fresh = new byte[Math.Max(buffer.Length, (end - start) * 2)];
                buffer.AsSpan(start..end).CopyTo(fresh);
                (buffer, start, end) = (fresh, 0, end - start);
            }
            var count = await ReadAsync(body, buffer.AsMemory(end), cancellation).ConfigureAwait(false);
            if (count == 0) yield break;

            List<ReadOnlyMemory<byte>> lines = [];
            var unscanned = end;
            end += count;
            while (Array.IndexOf(buffer, (byte)'\n', unscanned, end - unscanned) is >= 0 and var lineEnd)
            {
                lines.Add(buffer.AsMemory(start..lineEnd));
                start = unscanned = lineEnd + 1;
            }
            yield return lines;
        }
    }

    public void Dispose() => _http.Dispose();

    private static bool IsOfNetwork(Exception error) =>
        error is HttpRequestException or IOException or OperationCanceledException;

    private static WendException NoAnswer(string server, Exception error) =>
        new(WendError.Unavailable, $"no answer from {server}: {error.GetBaseException().Message}");

    private async Task<HttpResponseMessage> SendToAsync(Uri member, HttpRequestMessage request, CancellationToken cancellation)
    {
        // A message can be sent only once. The copy is not disposed, since that would dispose the body that it shares.
        var copy = new HttpRequestMessage(request.Method, new Uri(member, request.RequestUri!)) { Content = request.Content };
        foreach (var (name, values) in request.Headers) copy.Headers.TryAddWithoutValidation(name, values);
        var response = await _http.SendAsync(copy, HttpCompletionOption.ResponseHeadersRead, cancellation).ConfigureAwait(false);
        if (response.IsSuccessStatusCode) return response;

        using var failed = response;
        var isProblem = response.Content.Headers.ContentType?.MediaType == "application/problem+json";
        throw FailureOf(
            isProblem ? await ReadAsync<ProblemBody>(response, cancellation).ConfigureAwait(false) : null, response.StatusCode);
    }

    private async Task<T> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
    {
        ValueTask<byte[]> Read() => new(response.Content.ReadAsByteArrayAsync(cancellation));
        return Parse<T>(await Guarded(Read, cancellation).ConfigureAwait(false));
    }

    private async ValueTask<T> Guarded<T>(Func<ValueTask<T>> call, CancellationToken cancellation)
    {
        try
        {
            return await call().ConfigureAwait(false);
        }
        catch (Exception error) when (IsOfNetwork(error))
        {
            cancellation.ThrowIfCancellationRequested();
            throw NoAnswer(_members.InTurn() is [var only] ? only.Authority : "a member", error);
        }
    }
}
