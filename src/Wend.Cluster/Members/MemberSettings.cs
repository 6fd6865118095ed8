using System.Net;

namespace Wend.Cluster.Members;

/// <summary>How this process takes part in a cluster.</summary>
/// <param name="Address">Where the other members reach it.</param>
/// <param name="Seeds">Members to ask, besides those that the database knows. A name may stand for several.</param>
internal sealed record MemberSettings(IPEndPoint Address, IReadOnlyList<DnsEndPoint> Seeds)
{
    public MemberTls? Tls { get; init; }

    /// <summary>What this member says that it speaks.</summary>
    public string Protocol { get; init; } = Messages.Protocol.Version;

    /// <summary>HOCON that overrides the built-in settings.</summary>
    public string Overrides { get; init; } = "";
}
