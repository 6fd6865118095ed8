using System.Security.Cryptography.X509Certificates;

namespace Wend.Cluster.Members;

/// <summary>
/// Mutual TLS: each member shows its certificate, and accepts only those that descend from one of the authorities. Members'
/// addresses change, so a certificate proves membership and not a name.
/// </summary>
/// <param name="OwnChain">This member's certificate, with its key, and then the intermediates that issued it.</param>
/// <param name="Authorities">Roots or intermediates. Nothing is trusted for being above an intermediate that is listed.</param>
internal sealed record MemberTls(X509Certificate2Collection OwnChain, X509Certificate2Collection Authorities)
{
    public X509Certificate2 Certificate => OwnChain[0];

    public bool Accepts(X509Certificate2? peer)
    {
        if (peer is null) return false;
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.CustomTrustStore.AddRange(Authorities);
        policy.RevocationMode = X509RevocationMode.NoCheck;
        policy.DisableCertificateDownloads = true;

        // Akka sends a certificate without its chain, so this member's own intermediates stand in for the peer's.
        policy.ExtraStore.AddRange(OwnChain);

        // .NET trusts only a chain that ends in a root. So it checks signatures and dates, and the authority is looked for here.
        policy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        return chain.Build(peer)
            && chain.ChainElements.Select(link => link.Certificate)
                .Any(link => IsAuthority(link) && IsInDate(link, policy.VerificationTime));
    }

    // The dates of the last link go unchecked unless it is a root.
    private static bool IsInDate(X509Certificate2 certificate, DateTime now) =>
        certificate.NotBefore <= now && now <= certificate.NotAfter;

    // Not by Equals, which compares only the issuer's name and the serial number.
    private bool IsAuthority(X509Certificate2 certificate) =>
        Authorities.Any(authority => authority.RawDataMemory.Span.SequenceEqual(certificate.RawDataMemory.Span));
}
