using System.Data;
using System.Data.Common;
using Npgsql;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>
/// The connection that holds a process's advisory locks. They go with it, so they are taken again after it breaks. The owner's
/// lock only keeps order: the fence keeps the data safe.
/// </summary>
internal sealed class LockSession(string connectionString) : IDisposable
{
    private const string IsHeld = """
        SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 1
          AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
          AND (classid::bigint << 32 | objid::bigint) = @p0 AND mode LIKE @p1)
        """;

    /// <summary>
    /// With these, PostgreSQL lets go of the locks of a machine that has vanished. PgBouncer would refuse them as options.
    /// </summary>
    private const string KeepAlive =
        "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3";

    private readonly NpgsqlConnection _connection = Unpooled(connectionString);
    private readonly Lock _gate = new();
    private string? _ownerLockFunction;
    private bool _hasOwnerLock;
    private bool _isDisposed;

    /// <summary>
    /// The key of a lock that only this connection holds. Another process can find it only if it uses the very same database,
    /// since no copy or replica carries a lock. It changes when the connection is made anew.
    /// </summary>
    public long Token { get; private set; }

    public static long NewToken() => Random.Shared.NextInt64(1L << 40, 1L << 62);

    /// <summary>A connection whose session ends when it is closed. It tries every host anew each time that it opens.</summary>
    public static NpgsqlConnection Unpooled(string connectionString) => new(new NpgsqlConnectionStringBuilder(connectionString)
    {
        Pooling = false,
        CommandTimeout = 10,
        CancellationTimeout = -1,
        HostRecheckSeconds = 0,
    }.ToString());

    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] values)
    {
        lock (_gate)
        {
            if (_isDisposed) throw new IOException("it is closed");
            if (_connection.State != ConnectionState.Open) Open();
            if (_ownerLockFunction is not null && !_hasOwnerLock)
            {
                _hasOwnerLock = Call(_ownerLockFunction, PostgresSchema.OwnerLock);
            }
            return _connection.Query(sql, read, values);
        }
    }

    public void Execute(string sql, params object[] values) => Query(sql, _ => true, values);

    public bool IsHeldByAnyone(long key) => Query(IsHeld, row => row.GetBoolean(0), key, "%")[0];

    public bool IsSharedByAnyone(long key) => Query(IsHeld, row => row.GetBoolean(0), key, "ShareLock")[0];

    public bool TryOwnAlone() => TryOwn("pg_try_advisory_lock");

    /// <summary>Takes the owner's lock shared, and gives up having it alone with no moment in between.</summary>
    public bool TryOwnShared()
    {
        lock (_gate)
        {
            var wasAlone = _hasOwnerLock;
            if (!TryOwn("pg_try_advisory_lock_shared")) return false;
            if (wasAlone) Call("pg_advisory_unlock", PostgresSchema.OwnerLock);
            return true;
        }
    }

    /// <summary>Gives up every lock.</summary>
    public void Release()
    {
        lock (_gate)
        {
            (_ownerLockFunction, _hasOwnerLock) = (null, false);
            _connection.Close();
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            _connection.Dispose();
        }
    }

    private void Open()
    {
        _hasOwnerLock = false;
        _connection.Close();
        _connection.Open();
        _connection.Execute(KeepAlive);
        Token = NewToken();
        Call("pg_try_advisory_lock", Token);
    }

    private bool TryOwn(string function)
    {
        lock (_gate)
        {
            if (!Query($"SELECT {function}({PostgresSchema.OwnerLock})", row => row.GetBoolean(0))[0]) return false;
            (_ownerLockFunction, _hasOwnerLock) = (function, true);
            return true;
        }
    }

    private bool Call(string function, long key) => _connection.Query($"SELECT {function}({key})", row => row.GetBoolean(0))[0];
}
