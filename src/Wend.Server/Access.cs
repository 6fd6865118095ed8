using System.Net;
using System.Security.Cryptography;
using System.Text;
using Wend.Client;

namespace Wend.Server;

/// <summary>Marks a route that only reads although its method is not GET.</summary>
internal sealed record OnlyReads;

/// <summary>Who may ask: the bearers of the tokens, and no web page of another origin that is not listed.</summary>
internal sealed class Access(ServerSettings settings)
{
    private readonly byte[]? _token = HashOf(settings.Token);
    private readonly byte[]? _readToken = HashOf(settings.ReadToken);

    public Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        var origin = (string?)request.Headers.Origin;
        var (isOfProxy, isAllowed) = (origin is not null && IsOfProxy(origin), origin is not null && Allows(origin));
        if (settings.IsOnLoopback && !isOfProxy && !IsOwnName(request.Host.Host))
        {
            throw Forbidden($"this server is not known as '{request.Host.Host}'; --allow-host adds a name");
        }
        if (origin is not null && !isOfProxy && !isAllowed && !IsSameOrigin(origin, request.Host)) throw OfOtherOrigin();
        if (!request.Path.StartsWithSegments("/v1")) return next(context);

        // A page can cause a GET with no Origin, by an image or a link.
        if (!isAllowed && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site") throw OfOtherOrigin();
        if (_token is null && _readToken is null) return next(context);

        var header = request.Headers.Authorization.ToString();
        var given =
            HashOf(header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) ? header["Bearer ".Length..].Trim() : "");
        var (mayWrite, mayRead) =
            (CryptographicOperations.FixedTimeEquals(given, _token), CryptographicOperations.FixedTimeEquals(given, _readToken));
        if (!mayWrite && !mayRead)
        {
            throw new WendException(WendError.Unauthorized, "this server needs its token, as 'Authorization: Bearer' or --token");
        }
        return mayWrite || OnlyReads(context) ? next(context) : throw Forbidden("this token can only read");
    }

    public bool Allows(string origin) =>
        settings.AllowedOrigins.Intersect([origin, ServerSettings.AnyOrigin], StringComparer.OrdinalIgnoreCase).Any();

    public static bool OnlyReads(HttpContext context) =>
        context.Request.Method is "GET" or "HEAD" || context.GetEndpoint()?.Metadata.GetMetadata<OnlyReads>() is not null;

    // Hashes all have one length, so comparing them tells nothing of a token's.
    private static byte[]? HashOf(string? token) => token is null ? null : SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static BadHttpRequestException Forbidden(string message) => new(message, StatusCodes.Status403Forbidden);

    private static BadHttpRequestException OfOtherOrigin() =>
        Forbidden("pages of other origins cannot use this server; --allow-origin adds one, and --allow-host a proxy's name");

    private static bool IsSameOrigin(string origin, HostString host) =>
        origin.Split("://") is [_, var authority] && authority.Equals(host.Value, StringComparison.OrdinalIgnoreCase);

    // A proxy may send any Host, but it passes on the browser's Origin, which a page cannot choose.
    private bool IsOfProxy(string origin) => Uri.TryCreate(origin, UriKind.Absolute, out var url)
        && settings.AllowedHosts.Intersect([url.Host, url.Authority], StringComparer.OrdinalIgnoreCase).Any();

    // A hostile page can have its own name resolve to loopback, and would then pass for the same origin.
    private bool IsOwnName(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address))
        || settings.AllowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
}
