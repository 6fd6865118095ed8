using System.Net;
using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>Turns libpq's parameters into Npgsql's settings, and refuses those that Npgsql has no way to honour.</summary>
internal static class PostgresSettings
{
    /// <summary>The pool's, and the one that holds the locks.</summary>
    private const int UsualConnections = 25;

    /// <summary>
    /// A pooler makes a connection wait while others sit idle on all its sessions. PgBouncer's usual 20 fit three such members.
    /// </summary>
    private const int UsualConnectionsToPooler = 6;

    /// <summary>Npgsql allows no more.</summary>
    private const int LongestConnectSeconds = 1024;

    private const int LongestKeepAliveSeconds = short.MaxValue;

    /// <summary>With each of these values, a parameter asks for what Npgsql does anyway.</summary>
    private static readonly (string Name, string[] Values)[] Fixed =
    [
        ("client_encoding", ["UTF8", "unicode", "auto"]),
        ("replication", ["0", "false", "off", "no"]),
        ("tcp_user_timeout", ["0"]),
        ("keepalives_count", ["0"]),
        ("gssdelegation", ["0"]),
        ("min_protocol_version", ["3.0"]),
        ("max_protocol_version", ["3.0", "3.2", "latest"]),
        ("sslcompression", ["0"]),
        ("sslsni", ["1"]),
        ("sslcertmode", ["allow"]),
        ("ssl_min_protocol_version", ["TLSv1", "TLSv1.1", "TLSv1.2"]),
        ("ssl_max_protocol_version", ["TLSv1.3"]),
    ];

    public static NpgsqlConnectionStringBuilder Read(string url, Func<string, string?> environment, bool hasPooler = false)
    {
        var given = new PostgresParameters(url, environment);
        var connections = given.Number("pool_max_conns", 3, 1000) ?? (hasPooler ? UsualConnectionsToPooler : UsualConnections);
        var user = given["user"] ?? Environment.UserName;
        var settings = new NpgsqlConnectionStringBuilder
        {
            Username = user,
            Password = given["password"],
            Passfile = given["passfile"],
            Database = given["dbname"] ?? user,
            Options = given["options"],
            ApplicationName = given["fallback_application_name"] ?? "wend",
            ClientEncoding = "UTF8",
            Timeout = given.Number("connect_timeout", 0, LongestConnectSeconds) ?? 5,
            MaxPoolSize = connections - 1,
            MaxAutoPrepare = 32,
            NoResetOnClose = true,
        };
        if (given["application_name"] is { } application) settings.ApplicationName = application;
        var hosts = SetServers(settings, given);
        SetKeepAlives(settings, given);
        PostgresSecurity.Set(settings, given, environment, isLocal: hosts.All(IsSocket));
        foreach (var (name, values) in Fixed) given.OneOf(name, values);
        given.RefuseUnread();
        return settings;
    }

    /// <summary>Names a database in messages, with no password.</summary>
    public static string NameOf(NpgsqlConnectionStringBuilder settings)
    {
        var servers = settings.Host!.Contains(',') ? settings.Host : Server(settings.Host, settings.Port);
        return $"postgres://{settings.Username}@{servers.Replace("/", "%2F")}/{settings.Database}";
    }

    private static string[] SetServers(NpgsqlConnectionStringBuilder settings, PostgresParameters given)
    {
        var hosts = Hosts(given);
        int[] ports = [.. (given["port"] ?? "").Split(',').Select(
            port => port.Length == 0 ? NpgsqlConnection.DefaultPort : given.NumberIn(port, "port", 1, ushort.MaxValue))];
        if (ports.Length != 1 && ports.Length != hosts.Length) throw given.Refusal("port", "takes one, or one for each host");

        // Even a read takes the owner's lock and writes its record, so no standby will do.
        given.OneOf("target_session_attrs", "any", "read-write", "primary");
        settings.LoadBalanceHosts = given.OneOf("load_balance_hosts", "disable", "random") == "random";
        if (hosts.Length == 1)
        {
            (settings.Host, settings.Port) = (hosts[0], ports[0]);
            return hosts;
        }

        if (hosts.Any(host => IsSocket(host) && host.Contains(':')))
        {
            throw given.Refusal("host", "cannot list a folder with a colon in its name among other hosts");
        }
        settings.Host = string.Join(',', hosts.Select((host, at) => Server(host, ports[at % ports.Length])));
        settings.TargetSessionAttributes = "read-write";

        // A host that has failed is not tried for this long, even if it is the only one that takes writes.
        settings.HostRecheckSeconds = 5;
        return hosts;
    }

    private static string[] Hosts(PostgresParameters given)
    {
        var names = (given["host"] ?? "").Split(',');
        var addresses = given["hostaddr"]?.Split(',') ?? [.. names.Select(_ => "")];
        if (given["host"] is null) names = [.. addresses.Select(_ => "")];
        if (names.Length != addresses.Length || addresses.Any(address => address != "" && !IPAddress.TryParse(address, out _)))
        {
            throw given.Refusal("hostaddr", "takes one IP address for each host");
        }

        string[] hosts = [.. names.Zip(addresses, (name, address) => address != "" ? address : name != "" ? name : UsualHost())];
        return hosts.All(host => IsSocket(host) || Uri.CheckHostName(host) != UriHostNameType.Unknown)
            ? hosts
            : throw ProblemException.BadInput("--db takes postgres://USER@HOST:PORT/NAME, with a name or folder as HOST");
    }

    private static void SetKeepAlives(NpgsqlConnectionStringBuilder settings, PostgresParameters given)
    {
        var idle = given.Number("keepalives_idle", 0, LongestKeepAliveSeconds) ?? 0;
        var interval = given.Number("keepalives_interval", 0, LongestKeepAliveSeconds) ?? 0;
        if (given.OneOf("keepalives", "0", "1") == "0") return;
        if (interval > 0 && idle == 0) throw given.Refusal("keepalives_interval", "needs keepalives_idle in Wend");
        (settings.TcpKeepAlive, settings.TcpKeepAliveTime, settings.TcpKeepAliveInterval) = (true, idle, interval);
    }

    /// <summary>libpq's is compiled in: the first folder by Linux's distributions, and the second by others.</summary>
    private static string UsualHost() =>
        OperatingSystem.IsWindows() ? "localhost" : Directory.Exists("/var/run/postgresql") ? "/var/run/postgresql" : "/tmp";

    private static bool IsSocket(string host) => Path.IsPathRooted(host) || host.StartsWith('@');

    private static string Server(string host, int port) =>
        host.Contains(':') && !IsSocket(host) ? $"[{host}]:{port}" : $"{host}:{port}";
}
