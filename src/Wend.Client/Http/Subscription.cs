using System.Net;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace Wend.Client.Http;

/// <summary>
/// Follows a view's server-sent events. Whenever the connection is lost, it resumes after the last whole one, on the next member.
/// </summary>
internal sealed class Subscription(ServerConnection server, string path)
{
    /// <summary>The server sends something every few seconds, so a connection that is silent for this long is dead.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(45);

    private static readonly TimeSpan FirstDelay = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestDelay = TimeSpan.FromSeconds(2);

    private HttpResponseMessage? _lastResponse;

    private bool HasConnected => _lastResponse is not null;

    public async IAsyncEnumerable<ViewEvent> EventsAsync(long? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var delay = FirstDelay; ; delay = TimeSpan.FromTicks(Math.Min(delay.Ticks * 2, LongestDelay.Ticks)))
        {
            var events = ViewEventPart.JoinAsync(PartsAsync(since, cancellation)).GetAsyncEnumerator(cancellation);
            await using (events.ConfigureAwait(false))
            {
                while (await TryMoveNextAsync(events, cancellation).ConfigureAwait(false))
                {
                    (since, delay) = (events.Current.Version, FirstDelay);
                    yield return events.Current;
                }
            }
            server.Leave(_lastResponse!);
            await Task.Delay(delay * (0.5 + Random.Shared.NextDouble()), cancellation).ConfigureAwait(false);
        }
    }

    private static ViewEventPart PartOf(string type, ReadOnlySpan<byte> data)
    {
        if (type == Wire.EndEvent) throw ServerConnection.FailureOf(ServerConnection.Parse<ProblemBody>(data), HttpStatusCode.OK);

        var body = ServerConnection.Parse<JsonElement>(data);
        ReadOnlyMemory<byte>[] Rows(string name) =>
        [
            .. body.GetProperty(name).EnumerateArray()
                .Select(row => (ReadOnlyMemory<byte>)JsonMarshal.GetRawUtf8Value(row).ToArray()),
        ];
        return new ViewEventPart(
            Enum.Parse<ViewEventKind>(type, ignoreCase: true),
            body.GetProperty("version").GetInt64(),
            Rows("added"),
            Rows("removed"),
            body.TryGetProperty("more", out _));
    }

    // A server that was never reached is more likely a wrong address than a restart, so that is reported.
    private async ValueTask<bool> TryMoveNextAsync(IAsyncEnumerator<ViewEvent> events, CancellationToken cancellation)
    {
        try
        {
            return await events.MoveNextAsync().ConfigureAwait(false);
        }
        catch (Exception error) when (HasConnected
            && error is WendException { Error: WendError.Unavailable or WendError.Busy } or IOException
                or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return false;
        }
    }

    private async IAsyncEnumerable<ViewEventPart> PartsAsync(long? since, [EnumeratorCancellation] CancellationToken cancellation)
    {
        using var alive = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (HasConnected) alive.CancelAfter(LongestSilence);
        var url = since is null ? path : $"{path}{(path.Contains('?') ? '&' : '?')}since={since}";
        using var response =
            await server.SendAsync(new HttpRequestMessage(HttpMethod.Get, url), alive.Token).ConfigureAwait(false);
        _lastResponse = response;

        using var body = new Watched(await response.Content.ReadAsStreamAsync(alive.Token).ConfigureAwait(false), alive);
        var parser = SseParser.Create(
            body, (type, data) => type is "snapshot" or "change" or "progress" or Wire.EndEvent ? PartOf(type, data) : null);
        await foreach (var item in parser.EnumerateAsync(alive.Token).ConfigureAwait(false))
        {
            if (item.Data is { } part) yield return part;
        }
    }

    /// <summary>Times each read, and only that, so that keep-alives count and a slow consumer does not.</summary>
    private sealed class Watched(Stream body, CancellationTokenSource alive) : MemoryStream
    {
        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            alive.CancelAfter(LongestSilence);
            var count = await body.ReadAsync(buffer, cancellationToken).ConfigureAwait(false);
            alive.CancelAfter(Timeout.InfiniteTimeSpan);
            return count;
        }
    }
}
