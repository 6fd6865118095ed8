using System.Buffers;
using System.Data.Common;
using System.Globalization;
using System.Runtime.InteropServices;
using Akka.Actor.Setup;
using Wend.Graph;

namespace Wend.Cluster.Storage;

/// <summary>
/// The SQL database under a Wend database: the journal's table, which Akka.Persistence.Sql reads and writes, and beside
/// it the blobs and a few settings. Opening it takes a lock, so that one process or one cluster owns it at a time.
/// </summary>
internal abstract class SqlStore : IBlobStore, IDisposable
{
    /// <summary>Goes up with any change that an earlier release could not read.</summary>
    public const int FormatVersion = 1;

    /// <summary>Names the database in messages, with no password.</summary>
    public abstract string Name { get; }

    /// <summary>The settings under <c>akka.persistence.journal.sql</c>.</summary>
    public abstract string JournalSettings { get; }

    /// <summary>What those settings cannot say.</summary>
    public virtual Setup? JournalSetup => null;

    /// <summary>Whether another process could write to the journal without this one knowing.</summary>
    public abstract bool IsShared { get; }

    public SiteLayout Layout { get; private set; }

    /// <param name="location">A folder, or a <c>postgres://</c> URL.</param>
    /// <param name="sites">The number of sites for a new database, which an existing one must have if it is given.</param>
    /// <param name="create">Whether to make the database if there is none.</param>
    /// <param name="isMember">Whether this process is to join a cluster.</param>
    public static SqlStore Open(string location, int? sites, bool create, bool isMember = false)
    {
        if (isMember && !PostgresStore.IsUrl(location))
        {
            throw ProblemException.BadInput("a cluster needs --db postgres://USER@HOST:PORT/NAME");
        }
        SqlStore store = PostgresStore.IsUrl(location)
            ? new PostgresStore(location, isMember)
            : new SqliteStore(location, create);
        try
        {
            store.Guarded(() => store.Prepare(sites));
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

    public abstract void Dispose();

    /// <summary>The number of an actor's last event.</summary>
    public long LastEventOf(string persistenceId) => Guarded(() => Query(
        "SELECT coalesce(max(sequence_number), 0) FROM journal WHERE persistence_id = @p0",
        row => row.GetInt64(0),
        persistenceId)[0]);

    public void Append(BlobInfo blob, int firstChunk, IReadOnlyList<ReadOnlyMemory<byte>> chunks) => Guarded(() =>
    {
        const string Insert = "INSERT INTO wend_blobs VALUES (@p0, @p1, @p2, @p3, @p4)";
        using var connection = Connect();
        using var transaction = connection.BeginTransaction();
        foreach (var (at, chunk) in chunks.Index())
        {
            // The providers take only whole arrays.
            var bytes = MemoryMarshal.TryGetArray(chunk, out var held) && held.Count == held.Array!.Length
                ? held.Array
                : chunk.ToArray();
            Execute(connection, Insert, blob.Key, firstChunk + at, blob.Site, blob.Transaction, bytes);
        }
        transaction.Commit();
        return true;
    });

    public bool TryReadChunk(string key, int chunk, IBufferWriter<byte> output) => Guarded(() =>
    {
        const string Select = "SELECT bytes FROM wend_blobs WHERE blob_key = @p0 AND chunk = @p1";
        using var connection = Connect();
        using var command = CommandFor(connection, Select, key, chunk);
        using var row = command.ExecuteReader();
        if (!row.Read()) return false;
        output.Write(BytesIn(row));
        return true;
    });

    public List<BlobInfo> BlobsOf(int site) => Guarded(() => Query(
        "SELECT DISTINCT blob_key, txn FROM wend_blobs WHERE site = @p0",
        row => new BlobInfo(row.GetString(0), site, row.GetInt64(1)),
        site));

    public void Delete(IEnumerable<string> keys) => Guarded(() =>
    {
        using var connection = Connect();
        if (keys.Sum(key => Execute(connection, "DELETE FROM wend_blobs WHERE blob_key = @p0", key)) > 0)
        {
            ReleaseSpace(connection);
        }
        return true;
    });

    /// <summary>Gives a setting a value unless it has one, and returns the value that it has.</summary>
    public string Settle(string name, string value) => Guarded(() =>
    {
        if (Setting(name) is { } known) return known;
        using var connection = Connect();
        Execute(connection, "INSERT INTO wend_settings VALUES (@p0, @p1) ON CONFLICT DO NOTHING", name, value);
        return Setting(name)!;
    });

    protected static string Quoted(string hoconText) => $"\"{hoconText.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    protected static int Execute(DbConnection connection, string sql, params object[] values)
    {
        using var command = CommandFor(connection, sql, values);
        return command.ExecuteNonQuery();
    }

    protected static DbCommand CommandFor(DbConnection connection, string sql, params object[] values)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (at, value) in values.Index())
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{at}", value);
            command.Parameters.Add(parameter);
        }
        return command;
    }

    protected abstract DbConnection Connect();

    protected abstract bool HasTables();

    /// <summary>
    /// Makes the tables, in one transaction. A trigger lets an event in only at the end of its actor's journal. The unique
    /// index alone stops a stale writer only until the event that it would collide with is trimmed.
    /// </summary>
    protected abstract void CreateTables();

    /// <summary>Takes the lock, or refuses with the address of the process that has it.</summary>
    protected abstract void Lock();

    protected virtual void ReleaseSpace(DbConnection connection) { }

    /// <summary>The row's first column, valid until the reader moves.</summary>
    protected virtual ReadOnlySpan<byte> BytesIn(DbDataReader row) => row.GetFieldValue<byte[]>(0);

    protected string? Setting(string name) =>
        Query("SELECT value FROM wend_settings WHERE name = @p0", row => row.GetString(0), name).FirstOrDefault();

    protected List<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] values)
    {
        using var connection = Connect();
        using var command = CommandFor(connection, sql, values);
        using var rows = command.ExecuteReader();
        List<T> results = [];
        while (rows.Read()) results.Add(read(rows));
        return results;
    }

    protected ProblemException InUseBy(string? owner) => ProblemException.Unavailable(owner switch
    {
        null or "" => $"the database {Name} is in use by another process",
        _ when owner.StartsWith("http", StringComparison.Ordinal) =>
            $"the database {Name} is in use by the server at {owner}; add --server {owner}",
        _ => $"the database {Name} is in use by {owner}",
    });

    protected T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
            when (error is DbException or IOException or UnauthorizedAccessException or TimeoutException
                or System.Net.Sockets.SocketException)
        {
            throw ProblemException.Unavailable($"the database {Name} failed: {error.Message}");
        }
    }

    private bool Prepare(int? sites)
    {
        if (!HasTables()) CreateTables();
        var format = int.Parse(Settle("format", $"{FormatVersion}"), CultureInfo.InvariantCulture);
        if (format > FormatVersion)
        {
            throw ProblemException.BadInput(
                $"the database {Name} has format {format}, and this Wend reads up to format {FormatVersion}; use a newer Wend");
        }

        Lock();
        var wanted = new SiteLayout(sites ?? (IsShared ? SiteLayout.UsualSharedSites : SiteLayout.UsualSites));
        Layout = new SiteLayout(int.Parse(Settle("sites", $"{wanted.SiteCount}"), CultureInfo.InvariantCulture));
        return sites is null || Layout == wanted
            ? true
            : throw ProblemException.BadInput(
                $"the database {Name} has {Layout.SiteCount} sites; to change that, back it up and restore it into a new one");
    }
}
