using System.Data.Common;
using Akka.Actor.Setup;
using Akka.Persistence.Sql.Config;
using LinqToDB;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using Wend.Cluster.Journal.Segments;
using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>A folder with one SQLite file, owned by one process.</summary>
internal sealed class SqliteStore : SqlStore
{
    private const string Tables = """
        PRAGMA auto_vacuum = INCREMENTAL;
        PRAGMA journal_mode = WAL;
        BEGIN;
        CREATE TABLE journal (
          ordering INTEGER PRIMARY KEY, created INTEGER NOT NULL, deleted BIT NOT NULL,
          persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL, message BLOB NOT NULL,
          tags TEXT, manifest TEXT, identifier INTEGER, writer_uuid TEXT);
        CREATE UNIQUE INDEX journal_uq ON journal (persistence_id, sequence_number);
        CREATE TRIGGER journal_fence AFTER INSERT ON journal
          WHEN EXISTS (SELECT 1 FROM journal WHERE persistence_id = NEW.persistence_id AND sequence_number > NEW.sequence_number)
          BEGIN SELECT RAISE(ABORT, 'a newer writer owns this journal'); END;
        CREATE TABLE wend_blobs (
          blob_key TEXT, chunk INTEGER, site INTEGER, txn INTEGER, bytes BLOB, PRIMARY KEY (blob_key, chunk));
        CREATE TABLE wend_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        COMMIT;
        """;

    private readonly string _connectionString;
    private readonly FileStream _lock;
    private readonly Lock _opening = new();
    private bool _isClosed;

    public SqliteStore(string folder, bool create)
        : base(folder)
    {
        var file = Path.GetFullPath(Path.Join(folder, "wend.sqlite"));
        if (File.Exists(folder) || folder.Contains("://", StringComparison.Ordinal) || IsConnectionString(folder))
        {
            throw ProblemException.BadInput("--db takes a folder or a postgres:// URL");
        }
        if (!create && !File.Exists(file)) throw NoDatabaseIn(folder);
        _connectionString = new SqliteConnectionStringBuilder { DataSource = file }.ToString();
        Guarded(() => Directory.CreateDirectory(folder));

        // The system lets go of this lock when the process ends, however it ends.
        try
        {
            _lock = new FileStream(Path.Join(folder, "lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(Path.Join(folder, "lock")))
        {
            throw InUseBy(File.Exists(OwnerFile) ? File.ReadAllText(OwnerFile) : null);
        }
    }

    // One connection writes, since a second would find the file busy and sleep. Under the lock there is no stale
    // writer whose failure could spoil a shared batch, so the sites' events may share a write to disk.
    public override string JournalSettings =>
        $"provider-name = SQLite.MS, connection-string = {Quoted(_connectionString)}, parallelism = 1, batch-size = 100";

    public override Setup JournalSetup => new DataOptionsSetup(
        new DataOptions().UseConnectionString(ProviderName.SQLiteMS, _connectionString).UseAfterConnectionOpened(Configure));

    public override bool IsShared => false;

    public override string BytesType => "BLOB";

    // Its connections have a pool of their own, since they keep their setting.
    private string AheadConnectionString => _connectionString + ";Cache=Private";

    private string OwnerFile => Path.Join(Name, "owner");

    /// <summary>Sets up a connection, whether it is the journal's or this store's own.</summary>
    public static void Configure(DbConnection connection)
    {
        var handle = ((SqliteConnection)connection).Handle;

        // Trimming and blobs write beside the journal. SQLite then waits a millisecond at a time, where the provider would
        // sleep 150.
        raw.sqlite3_busy_timeout(handle, 5000);

        // On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore this.
        raw.sqlite3_exec(handle, "PRAGMA fullfsync = ON");
    }

    public override void Announce(string address)
    {
        try
        {
            File.WriteAllText(OwnerFile, address);
        }
        catch (IOException)
        {
            // A full disk should not keep anyone from reading.
        }
    }

    public override DiskUse MeasureDisk() => Guarded(() => new DiskUse(
        new DirectoryInfo(Name).EnumerateFiles("wend.sqlite*").Sum(file => file.Length),
        new DriveInfo(Path.GetFullPath(Name)).AvailableFreeSpace));

    public override SegmentCache OpenCache(string? folder)
    {
        if (folder is not null) return base.OpenCache(folder);
        var cache = new SegmentCache(this, Path.GetFullPath(Path.Join(Name, "segments")), RaiseFormat);
        cache.SweepPartial(olderThan: TimeSpan.Zero);
        return cache;
    }

    public override void Dispose()
    {
        lock (_opening) _isClosed = true;
        foreach (var pool in (string[])[_connectionString, AheadConnectionString])
        {
            using var pooled = new SqliteConnection(pool);
            SqliteConnection.ClearPool(pooled);
        }
        _lock.Dispose();
    }

    protected override DbConnection Connect() => Connect(_connectionString);

    // The log is written in order, so the journal's next wait for the disk covers this write too.
    protected override DbConnection ConnectAhead()
    {
        var connection = Connect(AheadConnectionString);
        raw.sqlite3_exec(connection.Handle, "PRAGMA synchronous = NORMAL");
        return connection;
    }

    protected override bool IsOfDisk(Exception error) =>
        error is SqliteException { SqliteErrorCode: raw.SQLITE_FULL or raw.SQLITE_IOERR };

    protected override string? FindJournal() =>
        Query("SELECT 1 FROM sqlite_master WHERE name = 'wend_settings'", _ => "journal").FirstOrDefault();

    protected override void CreateTables()
    {
        using var connection = Connect();
        connection.Execute(Tables);
    }

    protected override void Lock() => Announce($"process {Environment.ProcessId}");

    // The provider would copy each chunk into an array of its own.
    protected override ReadOnlySpan<byte> BytesIn(DbDataReader row) =>
        SQLitePCL.raw.sqlite3_column_blob(((SqliteDataReader)row).Handle, 0);

    protected override bool ReleaseSpace()
    {
        // The pragma frees one page for each row that is read.
        Query("PRAGMA incremental_vacuum", _ => true);
        return true;
    }

    private SqliteConnection Connect(string connectionString)
    {
        var connection = new SqliteConnection(connectionString);
        lock (_opening)
        {
            // Work in the background may outlast the lock on the folder, which another process may have by then.
            if (_isClosed) throw ProblemException.Unavailable($"the database {Name} is closed");
            connection.Open();
        }
        Configure(connection);
        return connection;
    }

    /// <summary>Providers also print <c>host=db password=secret</c>, which must not become a folder's name or be shown.</summary>
    private static bool IsConnectionString(string folder) => !Directory.Exists(folder) && folder.Split(' ', ';').Any(
        word => word.Split('=') is [var name, _, ..] && name.ToLowerInvariant() is "password" or "dbname" or "database");
}
