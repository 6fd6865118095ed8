using System.Data.Common;
using System.Diagnostics;
using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>
/// Refuses a server that Wend cannot own, before anything is written there. The owner's lock belongs to a session, so a pooler
/// on the way must give each connection one session, and must end that session's locks when the connection ends.
/// </summary>
internal static class PostgresFitness
{
    private const int OldestVersion = 13;

    private static readonly TimeSpan LongestRelease = TimeSpan.FromSeconds(3);

    public static void CheckServer(NpgsqlConnection connection, string name)
    {
        var version = connection.PostgreSqlVersion.Major;
        if (version < OldestVersion)
        {
            throw ProblemException.BadInput(
                $"the database {name} is on PostgreSQL {version}, and Wend needs {OldestVersion} or later");
        }
        if (connection.Query("SHOW transaction_read_only", row => row.GetString(0)) is ["on"])
        {
            throw new ProblemException(ProblemKind.Unavailable, $"the database {name} is read-only, as a standby is")
            {
                IsOutage = true,
            };
        }
    }

    /// <summary>A pooler makes up the process id that it tells its clients.</summary>
    public static bool HasPooler(NpgsqlConnection connection) => SessionOf(connection) != connection.ProcessID;

    public static void CheckPooler(DbConnection first, string connectionString, string name)
    {
        var key = LockSession.NewToken();
        using (var second = LockSession.Unpooled(connectionString))
        {
            second.Open();

            // A pooler that lends its last idle session gives both the same. One that takes turns gives one of them several.
            DbConnection[] turns = [first, first, second, second, first, second];
            var sessions = turns.Select(connection => (Connection: connection, Id: SessionOf(connection))).Distinct().ToList();
            if (sessions is not [var one, var other] || one.Id == other.Id)
            {
                throw ProblemException.BadInput(
                    $"the database {name} is behind a pooler in transaction or statement mode, where a lock outlives its owner; "
                        + "connect directly, or through a pool in session mode");
            }
            second.Execute($"SELECT pg_advisory_lock({key})");
        }

        var closed = Stopwatch.GetTimestamp();
        while (!first.Query($"SELECT pg_try_advisory_xact_lock({key})", row => row.GetBoolean(0))[0])
        {
            if (Stopwatch.GetElapsedTime(closed) > LongestRelease)
            {
                throw ProblemException.BadInput(
                    $"the database {name} is behind a pooler that keeps the locks of a client that has left; "
                        + "set its server_reset_query to DISCARD ALL");
            }
            Thread.Sleep(10);
        }
    }

    private static int SessionOf(DbConnection connection) =>
        connection.Query("SELECT pg_backend_pid()", row => row.GetInt32(0))[0];
}
