using System.Globalization;
using System.Text;

namespace Wend.Graph;

/// <summary>The <c>scheme://host:port</c> of a URL, compared as the WHATWG URL standard does.</summary>
internal static class WebOrigin
{
    /// <summary>Whether a scheme, with its colon, is one in which any slashes or backslashes may come before the host.</summary>
    public static bool IsSpecial(string scheme) => DefaultPortOf(scheme.ToLowerInvariant()) is not null;

    /// <summary>In lower case and punycode, without a user or a default port.</summary>
    public static string Canonical(string origin)
    {
        var schemeLength = SourceName.SchemeLength(origin);
        var scheme = origin[..schemeLength].ToLowerInvariant();
        if (DefaultPortOf(scheme) is not { } usualPort) return origin.ToLowerInvariant();

        var authority = origin[Math.Max(schemeLength + 2, origin.LastIndexOf('@') + 1)..];
        var colon = authority.LastIndexOf(':');
        var hasPort = colon > authority.LastIndexOf(']');
        var host = InAscii(Uri.UnescapeDataString(hasPort ? authority[..colon] : authority).ToLowerInvariant());
        var port = hasPort ? authority[(colon + 1)..] : "";
        if (int.TryParse(port, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            port = number == usualPort ? "" : number.ToString(CultureInfo.InvariantCulture);
        }
        return port == "" ? $"{scheme}//{host}" : $"{scheme}//{host}:{port}";
    }

    private static int? DefaultPortOf(string scheme) => scheme switch
    {
        "http:" or "ws:" => 80,
        "https:" or "wss:" => 443,
        "ftp:" => 21,
        _ => null,
    };

    private static string InAscii(string host)
    {
        try
        {
            return Ascii.IsValid(host) ? host : new IdnMapping().GetAscii(host);
        }
        catch (ArgumentException)
        {
            // No browser would go there, and as it is written it matches no other host.
            return host;
        }
    }
}
