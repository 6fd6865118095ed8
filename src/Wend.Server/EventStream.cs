using System.Buffers;
using System.Text;
using System.Text.Json;
using Wend.Client;
using Wend.Client.Http;

namespace Wend.Server;

/// <summary>The data of an event, as the OpenAPI document describes it.</summary>
internal sealed record EventData(
    long Version,
    Dictionary<string, JsonElement>[] Added,
    Dictionary<string, JsonElement>[] Removed,
    bool? More = null,
    string? View = null);

/// <summary>
/// A view's changes as server-sent events. The next batch is asked for only when the client has taken the last.
/// </summary>
internal static class EventStream
{
    public const string MediaType = "text/event-stream";

    private const int MostUnflushed = 64 << 10;

    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(5);

    /// <param name="context">The request.</param>
    /// <param name="watch">Starts the subscription.</param>
    /// <param name="mostStall">How long the client may take nothing.</param>
    /// <param name="stopping">Ends the stream without an event, so that the client resumes elsewhere.</param>
    public static async Task WriteAsync(
        HttpContext context,
        Func<CancellationToken, IAsyncEnumerable<IReadOnlyList<ViewEventPart>>> watch,
        TimeSpan mostStall,
        CancellationToken stopping)
    {
        var (response, output) = (context.Response, context.Response.BodyWriter);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        await using var batches = watch(stop.Token).GetAsyncEnumerator(stop.Token);

        // The first, empty batch says that the view exists. A failure before it becomes a status.
        await batches.MoveNextAsync();
        (response.ContentType, response.Headers.CacheControl) = (MediaType, "no-store");
        response.Headers["X-Accel-Buffering"] = "no";
        var next = Task.FromResult(true);
        try
        {
            while (true)
            {
                var parts = next.IsCompleted && await next ? batches.Current : null;
                foreach (var part in parts ?? [])
                {
                    Write(output, part);
                    if (output.UnflushedBytes > MostUnflushed) await context.FlushAsync(mostStall, stop.Token);
                }
                if (parts is not { Count: > 0 }) output.Write(":\n\n"u8);
                await context.FlushAsync(mostStall, stop.Token);

                if (parts is not null) next = batches.MoveNextAsync().AsTask();
                Task waiting = next.WaitAsync(KeepAlive, CancellationToken.None);
                await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        catch (WendException error)
        {
            var problem = JsonSerializer.Serialize(Failures.Report(error, context), Wire.Json);
            output.Write(Encoding.UTF8.GetBytes($"event: {Wire.EndEvent}\ndata: {problem}\n\n"));
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
        }
        finally
        {
            await stop.CancelAsync();
            await ((Task)next).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Writes the data of an event.</summary>
    public static void WriteData(IBufferWriter<byte> output, ViewEventPart part)
    {
        Encoding.UTF8.GetBytes($"\"version\":{part.Version}", output);
        WriteRows(output, ",\"added\":["u8, part.Added);
        WriteRows(output, ",\"removed\":["u8, part.Removed);
        output.Write(part.HasMore ? ",\"more\":true}"u8 : "}"u8);
    }

    // Rows are JSON with every line break escaped, so no data can start a field of its own.
    private static void Write(IBufferWriter<byte> output, ViewEventPart part)
    {
        var id = part.HasMore || part.View is not null ? "" : $"id: {part.Version}\n";
        Encoding.UTF8.GetBytes($"event: {part.Kind.ToString().ToLowerInvariant()}\n{id}data: {{", output);
        if (part.View is not null) Encoding.UTF8.GetBytes($"\"view\":{JsonSerializer.Serialize(part.View)},", output);
        WriteData(output, part);
        output.Write("\n\n"u8);
    }

    private static void WriteRows(IBufferWriter<byte> output, ReadOnlySpan<byte> lead, IReadOnlyList<ReadOnlyMemory<byte>> rows)
    {
        output.Write(lead);
        for (var at = 0; at < rows.Count; at++)
        {
            if (at > 0) output.Write(","u8);
            output.Write(rows[at].Span);
        }
        output.Write("]"u8);
    }
}
