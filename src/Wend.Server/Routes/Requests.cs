using System.Globalization;
using Microsoft.AspNetCore.Http.Features;
using Wend.Client;
using Wend.Client.Http;
using Wend.Formats.Files;
using Wend.Formats.Text;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Server.Routes;

/// <summary>What several routes read from a request, or say about themselves.</summary>
internal static class Requests
{
    /// <summary>Bodies that are parsed as JSON are held whole, so they get less room than sources do.</summary>
    public const long MostQueryBytes = 16 << 20;

    public const long MostJsonBytes = 256 << 20;

    /// <summary>Any number of clients may be sending at once, so the rest of a body waits on disk.</summary>
    private const int MostBodyInMemory = 512 << 10;

    /// <summary>The parser's buffer, and the text as UTF-16.</summary>
    private const int BytesForEachByteRead = 4;

    public static void LimitBody(this HttpContext context, long mostBytes)
    {
        var limit = context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        limit.MaxRequestBodySize = Math.Min(mostBytes, limit.MaxRequestBodySize ?? mostBytes);
    }

    /// <summary>Whatever type the body claims to have, since <c>curl -d</c> calls it a form.</summary>
    public static Task<T> JsonAsync<T>(this HttpContext context, long mostBytes)
    {
        context.LimitBody(mostBytes);
        return ParseAsync<T>(context.Request.Body, context.RequestAborted);
    }

    public static Task<T> ParseAsync<T>(Stream body, CancellationToken cancellation) =>
        ReadWholeAsync(body, JsonBodies.Read<T>, cancellation);

    /// <summary>Makes objects of a body once it is all here, and within a budget if they will be large.</summary>
    public static async Task<T> ReadWholeAsync<T>(Stream body, Func<Stream, T> read, CancellationToken cancellation)
    {
        using var spool = NewSpool();
        var content = await spool.AddAsync(body, cancellation);
        if (content.Length <= MostBodyInMemory) return read(content.Open());

        using var budget = Budget.Begin(WorkKind.Write, Limits.Default, timeLimit: null, cancellation);
        return await budget.RunAsync(() =>
        {
            Budget.Reserve(BytesForEachByteRead * content.Length);
            return read(content.Open());
        });
    }

    public static Spool NewSpool() => new(MostBodyInMemory);

    /// <summary>
    /// The path between a collection and a suffix, decoded once. The routed path would lose <c>%2F</c> and <c>..</c>.
    /// </summary>
    public static string NameIn(this HttpContext context, string collection, string suffix = "")
    {
        if (context.NameInQuery() is { } given) return given;
        var target = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var start = target.IndexOf($"/v1/{collection}/", StringComparison.OrdinalIgnoreCase);
        return start < 0 ? "" : Uri.UnescapeDataString(target[(start + collection.Length + "/v1//".Length)..^suffix.Length]);
    }

    /// <summary>What opens a body's content, with its <c>Content-Encoding</c> undone.</summary>
    public static Func<Stream> Decoded(this Spooled body, HttpRequest request, Limits limits) =>
        request.IsGzipped() ? () => Unpacking.Open(body.Open(), limits) : body.Open;

    public static long? VersionIn(string? text, string where) => text is null ? null
        : long.TryParse(text.Trim('"'), NumberStyles.None, CultureInfo.InvariantCulture, out var version) ? version
        : throw new WendException(WendError.BadInput, $"{where} takes one version number");

    public static WriteBody Answer(this HttpContext context, WriteResult result)
    {
        context.Response.Headers.ETag = $"\"{result.Version}\"";
        return WriteBody.Of(result);
    }

    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, string mediaType)
        where T : notnull => route.Accepts<T>(mediaType, "*/*");

    public static RouteHandlerBuilder GivesRows<TRow>(this RouteHandlerBuilder route) =>
        route.Produces<RowLine<TRow>>(contentType: RowStream.MediaType);

    /// <summary>For a route that runs a read to its end, and so takes one of the places of <c>--max-queries</c>.</summary>
    public static RouteHandlerBuilder CountsAsQuery(this RouteHandlerBuilder route) =>
        route.RequireRateLimiting(WendServer.Reads);
}
