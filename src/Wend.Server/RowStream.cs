using System.Buffers;
using System.Text.Json;
using Wend.Client;
using Wend.Client.Http;

namespace Wend.Server;

/// <summary>A line of a row stream, as the OpenAPI document describes it. It has exactly one of these.</summary>
internal sealed record RowLine<TRow>(TRow? Row = default, QuerySummary? End = null, ProblemBody? Error = null);

/// <summary>
/// Rows as NDJSON, then one line that says whether they were all. A page is asked for only when the client has taken
/// the one before. A failure before the first page is left to become a status.
/// </summary>
internal static class RowStream
{
    public const string MediaType = "application/x-ndjson";

    public static async Task WriteAsync(HttpContext context, IAsyncEnumerable<RowPage> pages, TimeSpan mostStall)
    {
        var (response, output) = (context.Response, context.Response.BodyWriter);
        var hasRows = false;
        LastLine? last = null;
        try
        {
            await foreach (var page in pages.WithCancellation(context.RequestAborted))
            {
                if (!hasRows) response.ContentType = MediaType;
                hasRows = true;
                foreach (var row in page.Rows)
                {
                    output.Write(Wire.RowStart);
                    output.Write(row.Span);
                    output.Write("}\n"u8);
                }
                if (page.Summary is { } summary) last = new LastLine(End: summary);
                else await context.FlushAsync(mostStall, context.RequestAborted);
            }
        }
        catch (WendException error) when (hasRows)
        {
            last = new LastLine(Error: Failures.Report(error, context));
        }
        output.Write(JsonSerializer.SerializeToUtf8Bytes(last, Wire.Json));
        output.Write("\n"u8);
    }

    /// <summary>A list that is all at hand, as a row stream.</summary>
    public static IAsyncEnumerable<RowPage> PagesOf<T>(IReadOnlyCollection<T> items, long version) =>
        items.Chunk(1000).Select(RowPage.Of)
            .Append(new RowPage([], new QuerySummary(version, items.Count, new QueryStats(0, QueryStrategy.Auto, 0, 0, 0, 0))))
            .ToAsyncEnumerable();
}
