using System.Net;
using System.Security.Cryptography.X509Certificates;

namespace Wend.Cluster.Members;

/// <summary>How this process takes part in a cluster.</summary>
/// <param name="Address">Where the other members reach it.</param>
/// <param name="Seeds">Members to ask, besides those that the database knows. A name may stand for several.</param>
internal sealed record MemberSettings(IPEndPoint Address, IReadOnlyList<DnsEndPoint> Seeds)
{
    public MemberTls? Tls { get; init; }

    /// <summary>What this member says that it speaks.</summary>
    public string Protocol { get; init; } = Members.Protocol.Version;

    /// <summary>HOCON that overrides the built-in settings.</summary>
    public string Overrides { get; init; } = "";
}

/// <summary>Mutual TLS: each member shows its certificate, and accepts only those that one of the authorities signed.</summary>
internal sealed record MemberTls(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    // Members' addresses change, so a certificate proves membership and not a name.
    public bool Accepts(X509Certificate2? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is not null && chain.Build(peer);
    }
}
