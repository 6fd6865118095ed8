using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;
using Wend.Client;
using Wend.Client.Http;
using Wend.Server.Routes;

namespace Wend.Server;

/// <summary>The headers that a route acts on, among those that <see cref="Preconditions"/> guards.</summary>
internal sealed record Honoured(string[] Headers);

/// <summary>
/// The headers that make a request conditional, or change what its body means. To ignore one would do what the client did not
/// ask for, so each is refused unless the route says that it honours it.
/// </summary>
internal static class Preconditions
{
    /// <summary>HTTP lets a server answer these with the whole, current content, and caches send them unasked.</summary>
    private static readonly string[] HarmlessOnReads =
        [HeaderNames.IfModifiedSince, HeaderNames.IfRange, HeaderNames.Range, Wire.IdempotencyKey];

    private static readonly string[] Guarded =
        ["If", HeaderNames.Range, HeaderNames.ContentRange, Wire.IdempotencyKey, Wire.IfDatabaseVersion];

    public static RouteHandlerBuilder Honours(this RouteHandlerBuilder route, params string[] headers) =>
        route.WithMetadata(new Honoured(headers));

    /// <summary>For a route that calls <see cref="OnDatabase"/>.</summary>
    public static RouteHandlerBuilder WritesDatabase(this RouteHandlerBuilder route) =>
        route.Honours(HeaderNames.IfMatch, Wire.IfDatabaseVersion, Wire.IdempotencyKey);

    /// <summary>For a route that calls <see cref="OnName"/>.</summary>
    public static RouteHandlerBuilder WritesName(this RouteHandlerBuilder route) =>
        route.WritesDatabase().Honours(HeaderNames.IfNoneMatch);

    public static Task RefuseUnhonouredAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (!request.Path.StartsWithSegments("/v1") || context.GetEndpoint() is not RouteEndpoint route) return next(context);

        var honoured = route.Metadata.GetOrderedMetadata<Honoured>().SelectMany(some => some.Headers).ToList();
        if (Access.OnlyReads(context))
        {
            honoured.AddRange(HarmlessOnReads);

            // A route that gives no ETag matches no tag, so the condition holds.
            if (request.Headers.IfNoneMatch != "*") honoured.Add(HeaderNames.IfNoneMatch);
        }
        var ignored = request.Headers.Keys.Where(IsGuarded).Except(honoured, StringComparer.OrdinalIgnoreCase);
        if (ignored.FirstOrDefault() is { } header) throw Malformed($"this route cannot honour {header}");

        if (CodingOf(request) is { } coding && !(IsGzipped(request) && honoured.Contains(HeaderNames.ContentEncoding)))
        {
            throw new BadHttpRequestException(
                $"this route cannot honour Content-Encoding: {coding}", StatusCodes.Status415UnsupportedMediaType);
        }
        return next(context);
    }

    public static bool IsGzipped(this HttpRequest request) => CodingOf(request) is "gzip" or "x-gzip";

    /// <summary>The conditions of a write to one source or view, which <c>If-Match</c> is then about.</summary>
    public static WriteConditions OnName(HttpRequest request)
    {
        var headers = request.Headers;
        var ifAbsent = headers.IfNoneMatch.Count > 0;
        if (ifAbsent && headers.IfNoneMatch != "*") throw Malformed("on a write, If-None-Match takes only *");
        return OnAnyWrite(headers) with
        {
            IfUnchangedSince = headers.IfMatch == "*" ? WriteConditions.AnyVersion : VersionToMatch(headers),
            IfAbsent = ifAbsent,
        };
    }

    /// <summary>The conditions of a batch or a restore, where <c>If-Match</c> is about the database.</summary>
    public static WriteConditions OnDatabase(HttpRequest request)
    {
        var conditions = OnAnyWrite(request.Headers);
        if (request.Headers.IfMatch == "*" || VersionToMatch(request.Headers) is not { } version) return conditions;
        return (conditions.IfVersion ?? version) == version
            ? conditions with { IfVersion = version }
            : throw new WendException(WendError.Conflict, $"If-Match and {Wire.IfDatabaseVersion} name different versions");
    }

    /// <summary>Whether a reader has this version of a source already, by its <c>If-None-Match</c>.</summary>
    /// <exception cref="WendException">Its <c>If-Match</c> asks for another.</exception>
    public static bool IsNotModified(HttpRequest request, EntityTagHeaderValue current)
    {
        if (request.Headers.IfMatch.Count > 0 && !Lists(HeaderNames.IfMatch, isStrong: true))
        {
            throw new WendException(WendError.Conflict, $"the source's ETag is {current}");
        }
        return request.Headers.IfNoneMatch.Count > 0 && Lists(HeaderNames.IfNoneMatch, isStrong: false);

        bool Lists(string header, bool isStrong) => EntityTagHeaderValue.TryParseStrictList(request.Headers[header], out var tags)
            ? tags.Any(tag => tag.Equals(EntityTagHeaderValue.Any) || tag.Compare(current, isStrong))
            : throw Malformed($"{header} takes *, or versions in quotes");
    }

    private static bool IsGuarded(string header) =>
        header.StartsWith("If-", StringComparison.OrdinalIgnoreCase)
        || Guarded.Contains(header, StringComparer.OrdinalIgnoreCase);

    private static string? CodingOf(HttpRequest request) =>
        request.Headers.ContentEncoding.ToString().ToLowerInvariant() is not ("" or "identity") and var coding ? coding : null;

    private static long? VersionToMatch(IHeaderDictionary headers) => Requests.VersionIn(headers.IfMatch, HeaderNames.IfMatch);

    private static WriteConditions OnAnyWrite(IHeaderDictionary headers) => new()
    {
        IfVersion = Requests.VersionIn(headers[Wire.IfDatabaseVersion], Wire.IfDatabaseVersion),
        IdempotencyKey = (string?)headers[Wire.IdempotencyKey] is { } key ? Uri.UnescapeDataString(key) : null,
    };

    private static WendException Malformed(string message) => new(WendError.BadInput, message);
}
