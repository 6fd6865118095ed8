using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>
/// Splits a <c>postgres://</c> URL into parameters as libpq does. <see cref="Uri"/> cannot, since there may be several hosts, a
/// folder for a host, or none. No message here repeats the URL, since it may hold a password.
/// </summary>
internal static class PostgresUrl
{
    public static bool Is(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal)
            || location.StartsWith("postgresql://", StringComparison.Ordinal);

    /// <summary>The parameters, by libpq's names. Those after the <c>?</c> win over the URL's other parts.</summary>
    public static Dictionary<string, string> Split(string url)
    {
        var (place, query) = Cut(url.Split("://", 2)[1], '?');
        var (authority, database) = Cut(place, '/');
        var loginEnd = authority.LastIndexOf('@');

        // A bare / or ? in a password ends the authority early, and the rest of it would be shown as the database's name.
        var isLoginInQuery = loginEnd < 0 && query.Contains('@') && !query.Contains("user=") && !query.Contains("password=");
        if (authority.Contains(':') && (database.Contains('@') || isLoginInQuery))
        {
            throw ProblemException.BadInput(
                "the postgres:// URL has an @ after its host; in a password or a name, write / as %2F, ? as %3F and @ as %40");
        }

        var (user, password) = Cut(authority[..Math.Max(loginEnd, 0)], ':');
        var servers = authority[(loginEnd + 1)..].Split(',').Select(HostAndPort).ToArray();
        (string Name, string Value)[] parts =
        [
            ("user", user),
            ("password", password),
            ("host", string.Join(',', servers.Select(server => server.Host))),
            ("port", string.Join(',', servers.Select(server => server.Port))),
            ("dbname", database),
        ];
        var parameters = parts.Where(part => part.Value.Length > 0).ToDictionary(part => part.Name, part => Decode(part.Value));
        AddQuery(query, parameters);
        return parameters;
    }

    private static void AddQuery(string query, Dictionary<string, string> parameters)
    {
        // What follows a password may be the rest of it, after a bare &.
        var followsPassword = false;
        foreach (var (at, parameter) in query.Split('&', StringSplitOptions.RemoveEmptyEntries).Index())
        {
            var (name, value) = Cut(parameter, '=');
            (name, value) = (Decode(name), Decode(value)) switch
            {
                ("ssl", "true") or ("requiressl", "1") => ("sslmode", "require"),
                ("requiressl", "0") => ("sslmode", "prefer"),
                var other => other,
            };
            var isNameSafe = !followsPassword && name.All(letter => char.IsAsciiLetter(letter) || letter == '_');
            var shown = isNameSafe ? $"the parameter '{name}'" : $"parameter {at + 1}";
            if (!parameter.Contains('=')) throw ProblemException.BadInput($"{shown} of the postgres:// URL has no value");
            if (!PostgresParameters.IsKnown(name))
            {
                throw ProblemException.BadInput($"{shown} of the postgres:// URL is not one of libpq's; leave it out");
            }
            parameters[name] = value;
            followsPassword |= name.EndsWith("password", StringComparison.Ordinal);
        }
    }

    private static (string Host, string Port) HostAndPort(string server)
    {
        if (!server.StartsWith('[')) return Cut(server, ':');
        return server[1..].Split(']', 2) is [{ Length: > 0 } address, ("" or [':', ..]) and var port]
            ? (address, port.TrimStart(':'))
            : throw ProblemException.BadInput("an IPv6 address in a postgres:// URL is written as [::1] or [::1]:5432");
    }

    private static (string Before, string After) Cut(string text, char separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, "");

    private static string Decode(string text) => text.Contains("%00")
        ? throw ProblemException.BadInput("a postgres:// URL cannot hold %00")
        : Uri.UnescapeDataString(text);
}
