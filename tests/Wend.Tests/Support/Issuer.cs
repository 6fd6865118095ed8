using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Wend.Tests.Support;

/// <summary>Makes chains of certificates. Each comes with its key, so it can sign the next.</summary>
internal static class Issuer
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    public static X509Certificate2 Root(string name)
    {
        using var key = RSA.Create();
        return AuthorityRequest(name, key).CreateSelfSigned(Now.AddDays(-2), Now.AddDays(2));
    }

    public static X509Certificate2 Intermediate(this X509Certificate2 issuer, string name, bool hasExpired = false)
    {
        using var key = RSA.Create();
        return issuer.Sign(AuthorityRequest(name, key), key, hasExpired);
    }

    /// <summary>The same name and key under a new serial number.</summary>
    public static X509Certificate2 Renewed(this X509Certificate2 issuer, X509Certificate2 intermediate)
    {
        using var key = intermediate.GetRSAPrivateKey()!;
        return issuer.Sign(AuthorityRequest(intermediate.GetNameInfo(X509NameType.SimpleName, false), key), key, false);
    }

    public static X509Certificate2 Leaf(this X509Certificate2 issuer, string[]? hosts = null, bool hasExpired = false)
    {
        using var key = RSA.Create();
        var names = new SubjectAlternativeNameBuilder();
        foreach (var host in (hosts ?? []).DefaultIfEmpty("127.0.0.1")) names.AddIpAddress(IPAddress.Parse(host));
        var request = Request("wend", key);
        request.CertificateExtensions.Add(names.Build());
        return issuer.Sign(request, key, hasExpired);
    }

    private static CertificateRequest Request(string name, RSA key) =>
        new($"CN={name}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);

    private static CertificateRequest AuthorityRequest(string name, RSA key)
    {
        var request = Request(name, key);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request;
    }

    // By way of a generator, which does not ask whether the issuer may sign. Every serial number is new.
    private static X509Certificate2 Sign(this X509Certificate2 issuer, CertificateRequest request, RSA key, bool hasExpired)
    {
        using var issuersKey = issuer.GetRSAPrivateKey()!;
        var signer = X509SignatureGenerator.CreateForRSA(issuersKey, RSASignaturePadding.Pkcs1);
        var end = hasExpired ? Now.AddHours(-1) : Now.AddDays(1);
        using var signed = request.Create(issuer.SubjectName, signer, Now.AddDays(-1), end, RandomNumberGenerator.GetBytes(8));
        return signed.CopyWithPrivateKey(key);
    }
}
