using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Wend.Tests.Support;

/// <summary>A certificate authority of a test's own. Its folder is laid out like a Kubernetes TLS Secret.</summary>
internal sealed class Authority : IDisposable
{
    private readonly Scratch _folder = new();

    public Authority(params string[] hosts)
    {
        using RSA ownKey = RSA.Create(), key = RSA.Create();
        var now = DateTimeOffset.UtcNow;
        var own = new CertificateRequest("CN=authority", ownKey, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        own.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        Certificate = own.CreateSelfSigned(now.AddDays(-2), now.AddDays(2));

        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in hosts.DefaultIfEmpty("127.0.0.1")) names.AddIpAddress(IPAddress.Parse(host));
        var request = new CertificateRequest("CN=wend", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(names.Build());
        using var issued = request.Create(Certificate, now.AddDays(-1), now.AddDays(1), [1]);
        File.WriteAllText(_folder["ca.crt"], Certificate.ExportCertificatePem());
        File.WriteAllText(_folder["tls.crt"], issued.ExportCertificatePem());
        File.WriteAllText(_folder["tls.key"], key.ExportPkcs8PrivateKeyPem());
    }

    public X509Certificate2 Certificate { get; }

    public string Folder => _folder.Folder;

    /// <summary>The options of a member that shows this authority's certificate, and trusts another's.</summary>
    public string[] MemberOptions(Authority trusted) =>
        ["--cluster-cert", _folder["tls.crt"], "--cluster-key", _folder["tls.key"], "--cluster-ca", trusted._folder["ca.crt"]];

    public void Dispose()
    {
        Certificate.Dispose();
        _folder.Dispose();
    }
}
