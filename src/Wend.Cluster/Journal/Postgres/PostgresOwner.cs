using System.Diagnostics;

namespace Wend.Cluster.Journal.Postgres;

internal enum Takeover
{
    Taken,

    /// <summary>Nobody has the lock, but the last owner did not sign off, and may yet take it again.</summary>
    TooSoon,
    InUse,
}

/// <summary>Takes a PostgreSQL database for this process, and then keeps checking that the process still has it.</summary>
internal sealed class PostgresOwner : IDisposable
{
    private static readonly TimeSpan CheckEvery = TimeSpan.FromMilliseconds(500);

    /// <summary>A live holder whose connection was ended makes a new one within this time.</summary>
    private static readonly TimeSpan Reconnecting = TimeSpan.FromSeconds(2);

    /// <summary>After a restart or a failover, it may first have to wait out an attempt on the old server.</summary>
    private static readonly TimeSpan FindingServer = TimeSpan.FromSeconds(8);

    private readonly LockSession _session;
    private readonly PostgresRegister _register;
    private readonly Tenure _tenure;
    private readonly string _address;
    private readonly TaskCompletionSource _closed = new();
    private (long Token, long Since)? _unlocked;
    private long _lastContact = Stopwatch.GetTimestamp();

    /// <param name="connectionString">The database.</param>
    /// <param name="journal">The journal's table.</param>
    /// <param name="address">This process's address as a member, or empty if it is alone.</param>
    /// <param name="tenure">Begins once the database is taken or joined.</param>
    public PostgresOwner(string connectionString, string journal, string address, Tenure tenure)
    {
        (_address, _tenure) = (address, tenure);
        _session = new LockSession(connectionString);
        _register = new PostgresRegister(_session, journal, address);
    }

    /// <summary>Gives the addresses of the cluster's members.</summary>
    public Func<string[]> Members { get; set; } = () => [];

    /// <summary>How long ago the database last answered a check.</summary>
    public TimeSpan Silence => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastContact));

    /// <inheritdoc cref="LockSession.Token"/>
    public long Token => _session.Token;

    /// <summary>The processes that have the database, or had it and did not sign off.</summary>
    public Holder[] Holders() => _register.Read().Holders;

    public bool Finds(long token) => _session.IsHeldByAnyone(token);

    /// <summary>Whether a cluster of release 0.1.0, which lists its members among the settings, has the database now.</summary>
    public bool IsHeldByFirstRelease() => FirstReleaseMemberCount() > 0 && _session.IsSharedByAnyone(PostgresSchema.OwnerLock);

    /// <summary>Looks at the lock without trying it, which would keep a live holder from taking it again.</summary>
    public bool IsUnlocked()
    {
        // The wait is timed here, since no clock of the server's is reset by a promotion. A new connection starts it again.
        if (_session.IsHeldByAnyone(PostgresSchema.OwnerLock)) _unlocked = null;
        else if (_unlocked?.Token != Token) _unlocked = (Token, Stopwatch.GetTimestamp());
        return _unlocked is not null;
    }

    public Takeover TryTake()
    {
        if (!IsUnlocked()) return Takeover.InUse;
        if (Stopwatch.GetElapsedTime(_unlocked!.Value.Since) < Grace()) return Takeover.TooSoon;
        if (!_session.TryOwnAlone()) return Takeover.InUse;

        var isTaken = TryBegin(() =>
        {
            var claim = _register.Take();
            return _address.Length == 0 || _session.TryOwnShared() ? claim : null;
        });
        return isTaken ? Takeover.Taken : Takeover.InUse;
    }

    /// <summary>Becomes a holder in the epoch of a cluster that has let this process in.</summary>
    public bool TryJoin(long epoch) => TryBegin(() => _session.TryOwnShared() ? _register.TryJoin(epoch) : null);

    public void Describe(string description)
    {
        _register.Description = description;
        if (_tenure.HasBegun) Try(() => _register.Describe(_tenure.Epoch));
    }

    /// <summary>Signs off, which spares the next owner its wait.</summary>
    public void Dispose()
    {
        if (!_closed.TrySetResult()) return;
        if (_tenure.HasBegun && Silence < FindingServer) Try(() => _register.Unlist(_tenure.Epoch, [_address]));
        _session.Dispose();
    }

    private static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (SqlCommands.IsFailure(error))
        {
            return false;
        }
    }

    private long FirstReleaseMemberCount() =>
        _session.Query("SELECT count(*) FROM wend_settings WHERE name LIKE 'member %'", row => row.GetInt64(0))[0];

    private TimeSpan Grace()
    {
        var state = _register.Read();
        if (state.Holders.Length == 0 && FirstReleaseMemberCount() == 0) return TimeSpan.Zero;
        return state.IsPaused ? FindingServer : Reconnecting;
    }

    private bool TryBegin(Func<Claim?> makeClaim)
    {
        try
        {
            if (makeClaim() is not { } claim) return false;
            _tenure.Begin(claim);
            _lastContact = Stopwatch.GetTimestamp();

            // A thread of its own, so that no load on the pool makes this process look dead.
            new Thread(KeepChecking) { IsBackground = true, Name = "wend owner" }.Start();
            return true;
        }
        finally
        {
            if (!_tenure.HasBegun) _session.Release();
        }
    }

    private void KeepChecking()
    {
        void Check() => _tenure.Check(_register, _address, Members());
        while (!_closed.Task.Wait(CheckEvery) && !_tenure.Ended.IsCompleted)
        {
            // The first try may only find that the connection has broken.
            if (Try(Check) || Try(Check)) Volatile.Write(ref _lastContact, Stopwatch.GetTimestamp());
        }
    }
}
