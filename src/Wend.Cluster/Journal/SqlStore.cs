using System.Buffers;
using System.Data.Common;
using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Akka.Actor.Setup;
using Google.Protobuf;
using Wend.Cluster.Journal.Postgres;
using Wend.Cluster.Journal.Segments;
using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>
/// The SQL database under a Wend database: the journal's table, which Akka.Persistence.Sql reads and writes, and beside
/// it the blobs and a few settings. Opening it takes a lock, so that one process or one cluster owns it at a time.
/// </summary>
internal abstract class SqlStore(string name) : IBlobStore, IDisposable
{
    /// <summary>Goes up with any change that an earlier release could not read.</summary>
    public const int FormatVersion = 2;

    /// <summary>Longer than a writer waits before it asks again, and than the journal rests after many failures.</summary>
    private static readonly TimeSpan DiskFailureLasts = TimeSpan.FromSeconds(2);

    private volatile Tuple<string, long>? _diskFailure;
    private volatile int _format;

    /// <summary>Names the database in messages, with no password.</summary>
    public string Name => name;

    public Tenure Tenure { get; } = new(name);

    /// <summary>The settings under <c>akka.persistence.journal.sql</c>.</summary>
    public abstract string JournalSettings { get; }

    /// <summary>What those settings cannot say.</summary>
    public virtual Setup? JournalSetup => null;

    /// <summary>Whether another process could write to the journal without this one knowing.</summary>
    public abstract bool IsShared { get; }

    /// <summary>Its SQL's name for a column of bytes.</summary>
    public abstract string BytesType { get; }

    /// <summary>The statement, if it needs one, that keeps two transactions from making the same table.</summary>
    public virtual string SchemaLock => "";

    public SiteLayout Layout { get; private set; }

    /// <summary>Says that the disk is full or failing, if a write has just found that.</summary>
    public string? DiskFailure =>
        _diskFailure is var (reason, at) && Stopwatch.GetElapsedTime(at) < DiskFailureLasts ? reason : null;

    /// <summary>The name of the journal's table.</summary>
    protected string Journal { get; private set; } = "";

    /// <param name="location">A folder, or a <c>postgres://</c> URL.</param>
    /// <param name="sites">The number of sites for a new database, which an existing one must have if it is given.</param>
    /// <param name="create">Whether to make the database if there is none.</param>
    /// <param name="memberAddress">Given if this process is to join a cluster.</param>
    public static SqlStore Open(string location, int? sites, bool create, string? memberAddress = null)
    {
        if (memberAddress is not null && !PostgresUrl.Is(location))
        {
            throw ProblemException.BadInput("a cluster needs --db postgres://USER@HOST:PORT/NAME");
        }
        SqlStore store =
            PostgresUrl.Is(location) ? new PostgresStore(location, memberAddress) : new SqliteStore(location, create);
        try
        {
            store.Guarded(() => store.Prepare(sites, create));
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>Leaves word of where this process serves, for another that finds the database taken.</summary>
    public abstract void Announce(string address);

    /// <summary>Without the cache of segments.</summary>
    public abstract DiskUse MeasureDisk();

    /// <param name="folder">The user's choice, if there is one.</param>
    public virtual SegmentCache OpenCache(string? folder)
    {
        // Keys are unique, so the folder of a database only keeps one's sweeps from another's files.
        var own = Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(Name)));
        folder ??= Path.Join(UserCache.Folder ?? Path.Join(Path.GetTempPath(), "wend"), "segments");
        return new SegmentCache(this, Path.GetFullPath(Path.Join(folder, own)), RaiseFormat);
    }

    public abstract void Dispose();

    /// <summary>Notes why the journal could not write.</summary>
    public void NoteFailure(Exception? error)
    {
        while (error is not null && !IsOfDisk(error)) error = error.InnerException;
        if (error is null) return;
        _diskFailure = new($"the database {Name} cannot write to its disk: {error.Message}", Stopwatch.GetTimestamp());
    }

    /// <summary>What to give the journal for an event.</summary>
    public virtual object Stamp(IMessage stored) => stored;

    /// <summary>The number of an actor's last event. It fails unless this process still owns the database.</summary>
    public virtual long LastEventOf(string persistenceId) => Guarded(() => Query(
        $"SELECT coalesce(max(sequence_number), 0) FROM {Journal} WHERE persistence_id = @p0",
        row => row.GetInt64(0),
        persistenceId)[0]);

    /// <summary>Deletes an actor's events up to a number, which is below that of its last.</summary>
    public int Trim(string persistenceId, long lastUnwanted) => Change(connection => connection.Execute(
        $"DELETE FROM {Journal} WHERE persistence_id = @p0 AND sequence_number <= @p1", persistenceId, lastUnwanted));

    public void Append(BlobInfo blob, int firstChunk, IReadOnlyList<ReadOnlyMemory<byte>> chunks) => WriteAhead(connection =>
    {
        const string Insert = "INSERT INTO wend_blobs VALUES (@p0, @p1, @p2, @p3, @p4)";
        foreach (var (at, chunk) in chunks.Index())
        {
            // The providers take only whole arrays.
            var bytes = MemoryMarshal.TryGetArray(chunk, out var held) && held.Count == held.Array!.Length
                ? held.Array
                : chunk.ToArray();
            connection.Execute(Insert, blob.Key, firstChunk + at, blob.Site, blob.Transaction, bytes);
        }
    });

    /// <summary>Writes what a later event of the journal will rely on. It is durable once that event is.</summary>
    public void WriteAhead(Action<DbConnection> write)
    {
        var access = Tenure.Start(Tenure.Blobs);
        var writeCount = Change(ConnectAhead, connection =>
        {
            write(connection);
            return CountBlobWrite(connection);
        });
        Tenure.Finish(access, writeCount);
    }

    /// <param name="delete">Gives the number of rows.</param>
    public void Delete(Func<DbConnection, int> delete)
    {
        if (Change(delete) > 0) Guarded(ReleaseSpace);
    }

    /// <summary>Makes a change in one transaction, which the fence must let in.</summary>
    public T Change<T>(Func<DbConnection, T> change) => Change(Connect, change);

    public List<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] values)
    {
        using var connection = Connect();
        return connection.Query(sql, read, values);
    }

    public bool TryReadChunk(string key, int chunk, IBufferWriter<byte> output) => Guarded(() =>
    {
        const string Select = "SELECT bytes FROM wend_blobs WHERE blob_key = @p0 AND chunk = @p1";
        using var connection = Connect();
        using var command = connection.CommandFor(Select, key, chunk);
        using var row = command.ExecuteReader();
        if (!row.Read()) return false;
        output.Write(BytesIn(row));
        return true;
    });

    public List<BlobInfo> BlobsOf(int site) => Guarded(() => Query(
        "SELECT DISTINCT blob_key, txn FROM wend_blobs WHERE site = @p0",
        row => new BlobInfo(row.GetString(0), site, row.GetInt64(1)),
        site));

    public void Delete(IEnumerable<string> keys)
    {
        const string DeleteOne = "DELETE FROM wend_blobs WHERE blob_key = @p0";
        if (keys.Sum(key => Change(connection => connection.Execute(DeleteOne, key))) > 0) Guarded(ReleaseSpace);
    }

    /// <summary>For before the first segment is written. From then on, a release that knows none refuses the database.</summary>
    public void RaiseFormat()
    {
        if (_format == FormatVersion) return;
        Change(connection =>
            connection.Execute("UPDATE wend_settings SET value = @p0 WHERE name = 'format'", $"{FormatVersion}"));
        _format = FormatVersion;
    }

    /// <summary>Turns a failure of the database into a problem that names it.</summary>
    public T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (SqlCommands.IsFailure(error))
        {
            throw ProblemOf(error);
        }
    }

    protected static ProblemException NoDatabaseIn(string place) =>
        ProblemException.BadInput($"there is no database in {place}; 'wend load' makes one");

    protected static string ServerAt(string url) => $"the server at {url}";

    protected static string Quoted(string hoconText) => $"\"{hoconText.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    protected abstract DbConnection Connect();

    /// <summary>For <see cref="WriteAhead"/>.</summary>
    protected virtual DbConnection ConnectAhead() => Connect();

    /// <summary>Refuses a database that Wend cannot work with.</summary>
    protected virtual void CheckFitness() { }

    protected virtual ProblemException ProblemOf(Exception failure) =>
        ProblemException.Unavailable($"the database {Name} failed: {failure.Message}");

    protected abstract bool IsOfDisk(Exception error);

    /// <summary>The name of the journal's table, or null if there is no Wend database.</summary>
    protected abstract string? FindJournal();

    /// <summary>
    /// Makes the tables, in one transaction. A trigger lets an event in only at the end of its actor's journal. The unique
    /// index alone stops a stale writer only until the event that it would collide with is trimmed.
    /// </summary>
    protected abstract void CreateTables();

    /// <summary>Takes the lock, or refuses with the address of the process that has it.</summary>
    protected abstract void Lock();

    /// <summary>Fails a transaction unless this process still owns the database.</summary>
    protected virtual void Admit(DbConnection connection) { }

    /// <summary>Numbers a write of blobs, where one could be lost while this process lives.</summary>
    protected virtual long CountBlobWrite(DbConnection connection) => 0;

    /// <summary>Gives the room of deleted blobs back to the system, and returns whether this kind of database can.</summary>
    protected virtual bool ReleaseSpace() => false;

    /// <summary>The row's first column, valid until the reader moves.</summary>
    protected virtual ReadOnlySpan<byte> BytesIn(DbDataReader row) => row.GetFieldValue<byte[]>(0);

    protected string? Setting(string setting) =>
        Query("SELECT value FROM wend_settings WHERE name = @p0", row => row.GetString(0), setting).FirstOrDefault();

    protected ProblemException InUseBy(string? owner)
    {
        // Release 0.1.0 leaves a server's URL alone.
        if (owner?.StartsWith("http", StringComparison.Ordinal) == true) owner = ServerAt(owner);
        var advice = owner?.StartsWith(ServerAt(""), StringComparison.Ordinal) == true
            ? $"; add --server {owner[ServerAt("").Length..]}"
            : "";
        return ProblemException.Unavailable(
            $"the database {Name} is in use by {(string.IsNullOrEmpty(owner) ? "another process" : owner)}{advice}");
    }

    private T Change<T>(Func<DbConnection> connect, Func<DbConnection, T> change) => Guarded(() =>
    {
        using var connection = connect();
        using var transaction = connection.BeginTransaction();
        Admit(connection);
        var result = change(connection);
        transaction.Commit();
        return result;
    });

    /// <summary>Gives a setting a value unless it has one, and returns the value that it has.</summary>
    private string Settle(string setting, string value) => Guarded(() =>
    {
        if (Setting(setting) is { } known) return known;
        using var connection = Connect();
        connection.Execute("INSERT INTO wend_settings VALUES (@p0, @p1) ON CONFLICT DO NOTHING", setting, value);
        return Setting(setting)!;
    });

    private bool Prepare(int? sites, bool create)
    {
        CheckFitness();
        var found = FindJournal();
        if (found is null && !create) throw NoDatabaseIn(Name);
        if (found is null) CreateTables();
        Journal = found ?? FindJournal()!;

        var format = int.Parse(Settle("format", $"{FormatVersion}"), CultureInfo.InvariantCulture);
        if (format > FormatVersion)
        {
            throw ProblemException.BadInput(
                $"the database {Name} has format {format}, and this Wend reads up to format {FormatVersion}; use a newer Wend");
        }

        Lock();
        _format = format;
        var wanted = new SiteLayout(sites ?? (IsShared ? SiteLayout.UsualSharedSites : SiteLayout.UsualSites));
        Layout = new SiteLayout(int.Parse(Settle("sites", $"{wanted.SiteCount}"), CultureInfo.InvariantCulture));
        return sites is null || Layout == wanted
            ? true
            : throw ProblemException.BadInput(
                $"the database {Name} has {Layout.SiteCount} sites; to change that, back it up and restore it into a new one");
    }
}
