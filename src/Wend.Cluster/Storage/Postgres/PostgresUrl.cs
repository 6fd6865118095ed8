using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Storage.Postgres;

/// <summary>Reads a <c>postgres://</c> URL as libpq does. No message here repeats it, since it may hold a password.</summary>
internal static class PostgresUrl
{
    private static readonly Dictionary<string, SslMode> SslModes = new(StringComparer.OrdinalIgnoreCase)
    {
        ["disable"] = SslMode.Disable,
        ["allow"] = SslMode.Allow,
        ["prefer"] = SslMode.Prefer,
        ["require"] = SslMode.Require,
        ["verifyca"] = SslMode.VerifyCA,
        ["verifyfull"] = SslMode.VerifyFull,
    };

    public static bool Is(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal)
            || location.StartsWith("postgresql://", StringComparison.Ordinal);

    public static NpgsqlConnectionStringBuilder Read(string location, Func<string, string?> environment)
    {
        if (!Uri.TryCreate(location, UriKind.Absolute, out var url) || url.Host.Length == 0)
        {
            throw ProblemException.BadInput("--db takes postgres://USER@HOST:PORT/NAME");
        }
        var login = url.UserInfo.Split(':', 2);
        var parameters = ParametersOf(url);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Username = login[0].Length > 0 ? Uri.UnescapeDataString(login[0]) : null,
            Password = parameters.GetValueOrDefault("password") ?? (login.Length > 1 ? Uri.UnescapeDataString(login[1]) : null),
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            ApplicationName = "wend",
            GssEncryptionMode = GssEncryptionMode.Disable,
            Timeout = 5,
            MaxPoolSize = 24,
            MaxAutoPrepare = 32,
            NoResetOnClose = true,
        };

        string? Setting(string parameter, string variable) =>
            (parameters.GetValueOrDefault(parameter) ?? environment(variable)) is { Length: > 0 } value ? value : null;
        var authority = Setting("sslrootcert", "PGSSLROOTCERT") ?? UsualAuthority(environment);
        SetTls(settings, Setting("sslmode", "PGSSLMODE"), authority);
        return settings;
    }

    private static Dictionary<string, string> ParametersOf(Uri url)
    {
        Dictionary<string, string> parameters = [];
        foreach (var parameter in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            if (parameter.Split('=', 2) is not [("sslmode" or "sslrootcert" or "password") and var name, var value])
            {
                throw ProblemException.BadInput("a postgres:// URL takes only the parameters sslmode, sslrootcert and password");
            }
            parameters[name] = Uri.UnescapeDataString(value);
        }
        return parameters;
    }

    private static string? UsualAuthority(Func<string, string?> environment)
    {
        var file = OperatingSystem.IsWindows()
            ? Path.Join(environment("APPDATA"), "postgresql", "root.crt")
            : Path.Join(environment("HOME"), ".postgresql", "root.crt");
        return Path.IsPathRooted(file) && File.Exists(file) ? file : null;
    }

    private static void SetTls(NpgsqlConnectionStringBuilder settings, string? modeName, string? authority)
    {
        var trustsSystem = authority == "system";
        var mode = trustsSystem ? SslMode.VerifyFull : SslMode.Prefer;
        if (modeName is not null && !SslModes.TryGetValue(modeName.Replace("-", ""), out mode))
        {
            throw ProblemException.BadInput(
                "sslmode and PGSSLMODE take disable, allow, prefer, require, verify-ca or verify-full");
        }

        // Anyone can get a certificate from one of the system's authorities, so only the name in it proves anything.
        if (trustsSystem && mode != SslMode.VerifyFull)
        {
            throw ProblemException.BadInput("sslrootcert=system needs sslmode=verify-full");
        }

        // Npgsql would ignore the authority here.
        settings.SslMode = mode == SslMode.Require && authority is not null ? SslMode.VerifyCA : mode;
        if (trustsSystem || authority is null || settings.SslMode is not (SslMode.VerifyCA or SslMode.VerifyFull)) return;
        if (!File.Exists(authority)) throw ProblemException.BadInput($"the root certificate {authority} does not exist");
        settings.RootCertificate = authority;
    }
}
