using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Wend.Graph;

namespace Wend.Cli.Commands;

/// <summary>Certificates from PEM files.</summary>
internal static class Pem
{
    public static X509Certificate2Collection Read(string path) => Explained(path, () =>
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("it holds no certificate");
    });

    /// <summary>The first certificate comes with its key.</summary>
    public static X509Certificate2Collection ReadWithKey(string path, string? keyPath) => Explained(keyPath ?? path, () =>
    {
        var chain = Read(path);

        // By way of PKCS #12, since Windows cannot use a key that is only in memory for TLS.
        using var own = X509Certificate2.CreateFromPemFile(path, keyPath);
        return [X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null), .. chain.Skip(1)];
    });

    private static X509Certificate2Collection Explained(string path, Func<X509Certificate2Collection> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw ProblemException.BadInput($"{path}: {error.Message}");
        }
    }
}
