using System.Net;
using System.Security.Cryptography;
using System.Text;
using Wend.Client;

namespace Wend.Server;

/// <summary>Marks a route that only reads although its method is not GET.</summary>
internal sealed record OnlyReads;

/// <summary>Who may ask: the bearers of the tokens, and no web page of another origin.</summary>
internal sealed class Access(ServerSettings settings)
{
    private readonly byte[]? _token = HashOf(settings.Token);
    private readonly byte[]? _readToken = HashOf(settings.ReadToken);

    public Task CheckAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (settings.IsOnLoopback && !IsOwnName(request.Host.Host))
        {
            throw Forbidden($"this server is not known as '{request.Host.Host}'; --allow-host adds a name");
        }
        if (request.Headers.Origin is { Count: > 0 } origin && !IsSameOrigin(origin.ToString(), request.Host))
        {
            throw Forbidden("pages of other origins cannot use this server");
        }
        if (!request.Path.StartsWithSegments("/v1")) return next(context);

        // A page can cause a GET with no Origin, by an image or a link.
        if (request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
        {
            throw Forbidden("pages of other origins cannot use this server");
        }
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

    public static bool OnlyReads(HttpContext context) =>
        HttpMethods.IsGet(context.Request.Method) || context.GetEndpoint()?.Metadata.GetMetadata<OnlyReads>() is not null;

    // Hashes all have one length, so comparing them tells nothing of a token's.
    private static byte[]? HashOf(string? token) => token is null ? null : SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static BadHttpRequestException Forbidden(string message) => new(message, StatusCodes.Status403Forbidden);

    private static bool IsSameOrigin(string origin, HostString host) =>
        origin.Split("://") is [_, var authority] && authority.Equals(host.Value, StringComparison.OrdinalIgnoreCase);

    // A hostile page can have its own name resolve to loopback, and would then pass for the same origin.
    private bool IsOwnName(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address))
        || settings.AllowedHosts.Contains(host, StringComparer.OrdinalIgnoreCase);
}
