using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>The parameters for encryption and authentication. Npgsql checks less than libpq unless it is told to.</summary>
internal static class PostgresSecurity
{
    private const string Scram = "ScramSHA256";

    private static readonly Dictionary<string, string> Methods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["scram-sha-256"] = Scram,
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["none"] = "None",
    };

    /// <param name="settings">Gets the settings.</param>
    /// <param name="given">The parameters.</param>
    /// <param name="environment">Gives a variable's value.</param>
    /// <param name="isLocal">Whether every host is a Unix socket, on which PostgreSQL has no TLS and libpq asks for none.</param>
    public static void Set(
        NpgsqlConnectionStringBuilder settings, PostgresParameters given, Func<string, string?> environment, bool isLocal)
    {
        SetServerChecks(settings, given, environment);
        SetAuthentication(settings, given);
        (settings.SslCertificate, settings.SslKey) = (given.ExistingFile("sslcert"), given.ExistingFile("sslkey"));
        settings.SslPassword = given["sslpassword"];
        settings.GssEncryptionMode =
            given.Choice<GssEncryptionMode>("gssencmode", "disable", "prefer", "require") ?? GssEncryptionMode.Disable;
        if (given["krbsrvname"] is { } service) settings.KerberosServiceName = service;

        settings.SslNegotiation = given.Choice<SslNegotiation>("sslnegotiation", "postgres", "direct") ?? SslNegotiation.Postgres;
        if (settings is { SslNegotiation: SslNegotiation.Direct, SslMode: SslMode.Disable or SslMode.Allow or SslMode.Prefer })
        {
            throw given.Refusal("sslnegotiation", "can be direct only with sslmode=require, verify-ca or verify-full");
        }
        if (isLocal) (settings.SslMode, settings.SslNegotiation) = (SslMode.Disable, SslNegotiation.Postgres);
    }

    private static void SetServerChecks(
        NpgsqlConnectionStringBuilder settings, PostgresParameters given, Func<string, string?> environment)
    {
        var authority = given["sslrootcert"] ?? UsualAuthority(environment);
        var trustsSystem = authority == "system";
        var mode = given.Choice<SslMode>("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full")
            ?? (trustsSystem ? SslMode.VerifyFull : environment("PGREQUIRESSL") == "1" ? SslMode.Require : SslMode.Prefer);

        // Anyone can get a certificate from one of the system's authorities, so only the name in it proves anything.
        if (trustsSystem && mode != SslMode.VerifyFull)
        {
            throw ProblemException.BadInput("sslrootcert=system needs sslmode=verify-full");
        }

        // Npgsql checks the certificate against what it connects to.
        if (mode == SslMode.VerifyFull && given["hostaddr"] is { } address && address != given["host"])
        {
            throw given.Refusal("hostaddr", "cannot be used with sslmode=verify-full in Wend");
        }

        // Npgsql would ignore the authority here.
        settings.SslMode = mode == SslMode.Require && authority is not null ? SslMode.VerifyCA : mode;
        if (trustsSystem || authority is null || settings.SslMode is not (SslMode.VerifyCA or SslMode.VerifyFull)) return;
        if (!File.Exists(authority)) throw ProblemException.BadInput($"the root certificate {authority} does not exist");
        settings.RootCertificate = authority;
    }

    private static void SetAuthentication(NpgsqlConnectionStringBuilder settings, PostgresParameters given)
    {
        var allowed = AllowedMethods(given);
        settings.ChannelBinding =
            given.Choice<ChannelBinding>("channel_binding", "disable", "prefer", "require") ?? ChannelBinding.Prefer;

        // Only SCRAM binds the channel, so a server that asks for anything else has proved nothing.
        if (settings.ChannelBinding == ChannelBinding.Require) allowed = [.. allowed.Intersect([Scram])];
        if (allowed.Length == 0) throw given.Refusal("require_auth", "leaves no way to log in");
        if (allowed.Length < Methods.Count) settings.RequireAuth = string.Join(',', allowed);
    }

    private static string[] AllowedMethods(PostgresParameters given)
    {
        if (given["require_auth"]?.Split(',') is not { } listed) return [.. Methods.Values];
        var areForbidden = listed.All(method => method.StartsWith('!'));
        var named = listed.Select(method => Methods.GetValueOrDefault(areForbidden ? method[1..] : method)
            ?? throw given.Refusal("require_auth", $"takes some of {string.Join(", ", Methods.Keys)}, all or none after a !"));
        return [.. areForbidden ? Methods.Values.Except(named) : named.Distinct()];
    }

    private static string? UsualAuthority(Func<string, string?> environment)
    {
        var file = OperatingSystem.IsWindows()
            ? Path.Join(environment("APPDATA"), "postgresql", "root.crt")
            : Path.Join(environment("HOME"), ".postgresql", "root.crt");
        return Path.IsPathRooted(file) && File.Exists(file) ? file : null;
    }
}
