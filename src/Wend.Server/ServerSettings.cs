using System.Net;
using System.Security.Cryptography.X509Certificates;
using Wend.Graph;

namespace Wend.Server;

/// <summary>How the HTTP API listens, whom it lets in, and how much it takes on.</summary>
internal sealed class ServerSettings
{
    public const string UsualAddress = "127.0.0.1:7700";
    public const long UsualMaxBodyMegabytes = 4096;
    public const int UsualMaxQueries = 64;
    public const int UsualMaxQuerySeconds = 600;
    public const int UsualMaxStallSeconds = 30;
    public const int UsualSlowQuerySeconds = 1;
    public const string AnyOrigin = "*";

    public required IPEndPoint Listen { get; init; }

    /// <summary>Lets its bearer do anything.</summary>
    public string? Token { get; init; }

    /// <summary>Lets its bearer read.</summary>
    public string? ReadToken { get; init; }

    /// <summary>With this the API speaks HTTPS. The first has the key, and the rest are its chain.</summary>
    public X509Certificate2Collection? Certificates { get; init; }

    public bool IsInsecure { get; init; }

    /// <summary>Names under which a proxy offers this server. Their pages count as its own.</summary>
    public IReadOnlyList<string> AllowedHosts { get; init; } = [];

    /// <summary>The other origins whose pages may use the API.</summary>
    public IReadOnlyList<string> AllowedOrigins { get; init; } = [];

    public TimeSpan SlowQueryTime { get; init; } = TimeSpan.FromSeconds(UsualSlowQuerySeconds);

    public long MaxBodyBytes { get; init; } = UsualMaxBodyMegabytes << 20;

    public int MaxQueries { get; init; } = UsualMaxQueries;

    public TimeSpan MaxQueryTime { get; init; } = TimeSpan.FromSeconds(UsualMaxQuerySeconds);

    /// <summary>How long a subscriber may take nothing. It loses nothing by being cut off, since it resumes.</summary>
    public TimeSpan MaxStall { get; init; } = TimeSpan.FromSeconds(UsualMaxStallSeconds);

    public bool IsOnLoopback => IPAddress.IsLoopback(Listen.Address);

    public static IPEndPoint ParseAddress(string option, string text) =>
        text.Contains(':') && IPEndPoint.TryParse(text.Replace("localhost:", "127.0.0.1:"), out var address)
            && text.EndsWith($":{address.Port}", StringComparison.Ordinal)
            ? address
            : throw ProblemException.BadInput($"{option} takes an IP address and a port, such as {UsualAddress}");

    /// <summary>As a browser spells it.</summary>
    public static string ParseOrigin(string text)
    {
        if (text == AnyOrigin) return text;
        return Uri.TryCreate(text, UriKind.Absolute, out var url) && url is { PathAndQuery: "/", UserInfo: "", Host: not "" }
            ? new UriBuilder(url) { Host = url.IdnHost }.Uri.GetLeftPart(UriPartial.Authority)
            : throw ProblemException.BadInput("--allow-origin takes a scheme and a host, such as https://app.example, or *");
    }

    public void Check()
    {
        if (AllowedOrigins.Contains(AnyOrigin) && Token is null && !IsInsecure)
        {
            throw ProblemException.BadInput("any web page could read and change the database; give --token, or name the origins");
        }
        if (Token is "" || ReadToken is "") throw ProblemException.BadInput("a token cannot be empty");
        if (ReadToken is not null && ReadToken == Token) throw ProblemException.BadInput("--read-token must differ from --token");
        if (!IsOnLoopback && Token is null && !IsInsecure)
        {
            throw ProblemException.BadInput(
                $"anyone who can reach {Listen} could read and change the database; give --token, or --insecure to allow that");
        }
    }
}
