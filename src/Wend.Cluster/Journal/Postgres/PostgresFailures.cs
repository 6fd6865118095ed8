using System.Net.Sockets;
using Npgsql;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>Tells a server that is away from one that refuses, which no wait would mend.</summary>
internal static class PostgresFailures
{
    /// <summary>PgBouncer gives one code for its own errors and for those that it passes on, so only the words tell.</summary>
    private static readonly string[] PoolerOutages =
    [
        "timeout", "server_login_retry", "cannot connect", "connect failed", "crashed", "shutting down", "the database system is",
        "terminating connection", "no more connections", "too many", "connection slots",
    ];

    /// <summary>It quotes these in later errors, which by their other words would be outages.</summary>
    private static readonly string[] PoolerRefusals = ["authentication failed", "does not exist", "no such"];

    public static bool IsOutage(Exception error) => error switch
    {
        PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation } pooler =>
            PoolerOutages.Any(pooler.MessageText.Contains) && !PoolerRefusals.Any(pooler.MessageText.Contains),

        // Class 08 is a broken connection, and 57P0 a server that is stopping or starting.
        PostgresException refusal => refusal.SqlState
            is ['0', '8', ..] or "57P01" or "57P02" or "57P03" or PostgresErrorCodes.TooManyConnections,
        AggregateException hosts => hosts.InnerExceptions.All(IsOutage),
        NpgsqlException { InnerException: { } cause } => IsOutage(cause),

        // Each of several hosts is a standby, or has just failed.
        NpgsqlException => error.Message.StartsWith("No suitable host", StringComparison.Ordinal),
        _ => error is SocketException or TimeoutException or IOException,
    };

    /// <summary>With the causes, since Npgsql's own message often says only what it was doing.</summary>
    public static string Describe(Exception error) => error switch
    {
        AggregateException hosts => string.Join("; ", hosts.InnerExceptions.Select(Describe)),
        NpgsqlException { InnerException: AggregateException hosts } => Describe(hosts),
        NpgsqlException { InnerException: { } cause } => $"{error.Message}: {cause.GetBaseException().Message}",
        _ => error.Message,
    };
}
