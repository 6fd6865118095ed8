using System.Globalization;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Features;
using Wend.Client;
using Wend.Client.Http;
using Wend.Formats.Files;
using Wend.Formats.Text;
using Wend.Graph;

namespace Wend.Server.Routes;

/// <summary>What several routes read from a request, or say about themselves.</summary>
internal static class Requests
{
    /// <summary>Bodies that are parsed as JSON are held whole, so they get less room than sources do.</summary>
    public const long MostQueryBytes = 16 << 20;

    public const long MostJsonBytes = 256 << 20;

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

    public static async Task<T> ParseAsync<T>(Stream body, CancellationToken cancellation) =>
        await JsonSerializer.DeserializeAsync<T>(body, Wire.Json, cancellation)
            ?? throw new WendException(WendError.BadInput, "the body must be a JSON object");

    /// <summary>
    /// The rest of the path after a collection's, decoded once. The routed path would lose <c>%2F</c> and <c>..</c>.
    /// </summary>
    public static string NameIn(this HttpContext context, string collection)
    {
        var target = context.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget.Split('?')[0];
        var start = target.IndexOf($"/v1/{collection}/", StringComparison.OrdinalIgnoreCase);
        return start < 0 ? "" : Uri.UnescapeDataString(target[(start + collection.Length + "/v1//".Length)..]);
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

    public static RouteHandlerBuilder GivesRows(this RouteHandlerBuilder route) =>
        route.Produces<LastLine>(contentType: RowStream.MediaType).RequireRateLimiting(WendServer.Reads);
}
