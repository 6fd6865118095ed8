using System.Security.Cryptography.X509Certificates;

namespace Wend.Tests.Support;

/// <summary>A certificate authority of a test's own. Its folder is laid out like a Kubernetes TLS Secret.</summary>
internal sealed class Authority : IDisposable
{
    private readonly Scratch _folder = new();

    public Authority(params string[] hosts)
        : this(hosts, hasIntermediate: false)
    {
    }

    private Authority(string[] hosts, bool hasIntermediate)
    {
        Certificate = Issuer.Root("authority");
        using var intermediate = hasIntermediate ? Certificate.Intermediate("intermediate") : null;
        using var leaf = (intermediate ?? Certificate).Leaf(hosts);
        using var key = leaf.GetRSAPrivateKey()!;
        File.WriteAllText(_folder["ca.crt"], Certificate.ExportCertificatePem());
        File.WriteAllText(_folder["tls.crt"], $"{leaf.ExportCertificatePem()}\n{intermediate?.ExportCertificatePem()}");
        File.WriteAllText(_folder["tls.key"], key.ExportRSAPrivateKeyPem());
    }

    /// <summary>The root.</summary>
    public X509Certificate2 Certificate { get; }

    public string Folder => _folder.Folder;

    /// <summary>As cert-manager issues: <c>tls.crt</c> holds the leaf and the intermediate, and <c>ca.crt</c> the root.</summary>
    public static Authority WithIntermediate(params string[] hosts) => new(hosts, hasIntermediate: true);

    /// <summary>The options of a member that shows this authority's certificate, and trusts another's.</summary>
    public string[] MemberOptions(Authority trusted) =>
        ["--cluster-cert", _folder["tls.crt"], "--cluster-key", _folder["tls.key"], "--cluster-ca", trusted._folder["ca.crt"]];

    public void Dispose()
    {
        Certificate.Dispose();
        _folder.Dispose();
    }
}
