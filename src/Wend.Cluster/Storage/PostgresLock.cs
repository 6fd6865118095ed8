using System.Data.Common;
using Npgsql;

namespace Wend.Cluster.Storage;

/// <summary>
/// The advisory lock on a database: exclusive for a lone process, shared by the members of a cluster. It goes with its
/// connection, so it is taken again after PostgreSQL restarts. It only keeps order: the journal's fence keeps the data safe.
/// </summary>
internal sealed class PostgresLock : IDisposable
{
    /// <summary>"wend" in ASCII.</summary>
    public const long Key = 0x77656E64;

    private const string Alone = "pg_try_advisory_lock";
    private const string Shared = "pg_try_advisory_lock_shared";

    private static readonly TimeSpan KeepEvery = TimeSpan.FromSeconds(1);

    private readonly NpgsqlConnection _connection;
    private readonly Timer _keeper;
    private readonly Lock _gate = new();
    private string? _held;

    public PostgresLock(string connectionString)
    {
        // With keep-alives, PostgreSQL lets go of the lock of a machine that has vanished.
        _connection = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(connectionString)
        {
            Pooling = false,
            CommandTimeout = 5,
            Options = "-c tcp_keepalives_idle=10 -c tcp_keepalives_interval=5 -c tcp_keepalives_count=3",
        }.ToString());
        _keeper = new Timer(_ => Keep(), null, KeepEvery, KeepEvery);
    }

    public bool TryTakeAlone() => TryTake(Alone);

    /// <summary>Takes it shared, and gives up having it alone with no moment in between.</summary>
    public bool TryShare()
    {
        lock (_gate)
        {
            var wasAlone = _held == Alone;
            if (!TryTake(Shared)) return false;

            // The keeper may have taken it several times over, and each must be given back.
            while (wasAlone && Ask("pg_advisory_unlock"))
            {
            }
            return true;
        }
    }

    public void Dispose()
    {
        _keeper.Dispose();
        lock (_gate)
        {
            _held = null;
            _connection.Dispose();
        }
    }

    private bool TryTake(string function)
    {
        lock (_gate)
        {
            if (!Ask(function)) return false;
            _held = function;
            return true;
        }
    }

    private bool Ask(string function)
    {
        lock (_gate)
        {
            if (_connection.State != System.Data.ConnectionState.Open) _connection.Open();
            using var command = new NpgsqlCommand($"SELECT {function}({Key})", _connection);
            return command.ExecuteScalar() is true;
        }
    }

    // Taking a lock that the session has is harmless, and is also what finds a broken connection.
    private void Keep()
    {
        if (!_gate.TryEnter()) return;
        try
        {
            if (_held is not null) Ask(_held);
        }
        catch (Exception error)
            when (error is DbException or IOException or TimeoutException or System.Net.Sockets.SocketException)
        {
            _connection.Close();
        }
        finally
        {
            _gate.Exit();
        }
    }
}
