using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Wend.Cli.Commands;

/// <summary>
/// Reads <c>HOST:PORT</c>. A template such as <c>$(POD_IP):7701</c> cannot know which family of address it will be given, so
/// brackets are optional around either. That is unambiguous, as the port is never left out.
/// </summary>
internal static class HostAndPort
{
    /// <summary>Null if the text is no such pair. An IP address comes back in its one canonical form.</summary>
    public static DnsEndPoint? Parse(string text)
    {
        text = text.Trim();
        var colon = text.LastIndexOf(':');
        if (colon < 0 || !ushort.TryParse(text[(colon + 1)..], CultureInfo.InvariantCulture, out var port)) return null;

        var host = text[..colon] is ['[', .. var inside, ']'] ? inside : text[..colon];
        if (host.Contains(']')) return null;
        if (IPAddress.TryParse(host, out var address))
        {
            return new DnsEndPoint($"{(address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address)}", port);
        }
        return Uri.CheckHostName(host) == UriHostNameType.Unknown ? null : new DnsEndPoint(host, port);
    }

    /// <summary>
    /// Spells an address to listen on as <see cref="IPEndPoint"/> does, and leaves other text alone. <c>[::]</c> means every
    /// address of both families, which on a kernel without IPv6 is <c>0.0.0.0</c>.
    /// </summary>
    public static string ForListening(string text)
    {
        if (Parse(text) is not { } given || !IPAddress.TryParse(given.Host, out var address)) return text;
        var isImpossible = address.Equals(IPAddress.IPv6Any) && !Socket.OSSupportsIPv6;
        return new IPEndPoint(isImpossible ? IPAddress.Any : address, given.Port).ToString();
    }
}
