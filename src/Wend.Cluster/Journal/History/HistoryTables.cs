using System.Data.Common;
using System.IO.Hashing;
using System.Text;
using Wend.Graph.History;

namespace Wend.Cluster.Journal.History;

/// <summary>
/// The rows of one history. A writer adds its changes before it commits, and they count only once their transaction has a row
/// among the commits. So no crash leaves a version in part. Calls block, and any thread may make them.
/// </summary>
/// <param name="store">The database.</param>
/// <param name="era">Tells this history's rows from those of one that has ended, or that is being restored.</param>
internal sealed class HistoryTables(SqlStore store, long era)
{
    private const string Commits = "SELECT version, txn, made_at FROM wend_past_commits WHERE era = @p0";

    private const string Changes = """
        SELECT version, commits.txn, made_at, change_number, name, kind, format, length
        FROM wend_past_commits AS commits JOIN wend_past_changes AS changes USING (era, txn)
        WHERE era = @p0 AND block_number = 0
        """;

    private const string InOrder = "ORDER BY version, change_number";

    public long Era => era;

    public IBlobStore Blobs => store;

    /// <summary>A database gets the tables when it first keeps a history, which a release of format 1 would spoil.</summary>
    public void Create()
    {
        store.RaiseFormat();

        // A name may be longer than PostgreSQL lets an index's key be, so its hash is indexed.
        store.Change(connection => connection.Execute($"""
            {store.SchemaLock}
            CREATE TABLE IF NOT EXISTS wend_past_commits (
              era BIGINT, txn BIGINT, version BIGINT NOT NULL, made_at BIGINT NOT NULL, PRIMARY KEY (era, txn));
            CREATE INDEX IF NOT EXISTS wend_past_versions ON wend_past_commits (era, version);
            CREATE INDEX IF NOT EXISTS wend_past_times ON wend_past_commits (era, made_at, version);
            CREATE TABLE IF NOT EXISTS wend_past_changes (
              era BIGINT, txn BIGINT, change_number INTEGER, block_number INTEGER, name_hash BIGINT NOT NULL, name TEXT NOT NULL,
              kind INTEGER NOT NULL, format TEXT NOT NULL, length BIGINT NOT NULL, packed {store.BytesType} NOT NULL,
              PRIMARY KEY (era, txn, change_number, block_number));
            CREATE INDEX IF NOT EXISTS wend_past_names ON wend_past_changes (era, name_hash);
            """));
    }

    public void Add(IReadOnlyList<PastBlock> blocks) => store.WriteAhead(connection =>
    {
        const string Insert = "INSERT INTO wend_past_changes VALUES (@p0, @p1, @p2, @p3, @p4, @p5, @p6, @p7, @p8, @p9)";
        foreach (var (transaction, (number, name, kind, format, length), block, packed) in blocks)
        {
            connection.Execute(Insert, era, transaction, number, block, HashOf(name), name, (int)kind, format, length, packed);
        }
    });

    /// <summary>It does no harm to add one again.</summary>
    public void Add(IEnumerable<PastCommit> commits) => store.WriteAhead(connection =>
    {
        const string Insert = "INSERT INTO wend_past_commits VALUES (@p0, @p1, @p2, @p3) ON CONFLICT DO NOTHING";
        foreach (var (version, transaction, time) in commits)
        {
            connection.Execute(Insert, era, transaction, version, time.Milliseconds);
        }
    });

    /// <summary>The last commit that is not after a version.</summary>
    public PastCommit? CommitUpTo(long version) => CommitsBefore(version + 1, count: 1).FirstOrDefault();

    public PastCommit? CommitUpTo(CommitTime time) =>
        Query($"{Commits} AND made_at <= @p1 ORDER BY made_at DESC, version DESC LIMIT 1", CommitIn, time.Milliseconds)
            .FirstOrDefault();

    /// <summary>Newest first.</summary>
    public List<PastCommit> CommitsBefore(long version, int count) =>
        Query($"{Commits} AND version < @p1 ORDER BY version DESC LIMIT {count}", CommitIn, version);

    /// <summary>Oldest first.</summary>
    public List<PastCommit> CommitsAfter(long version, int count) =>
        Query($"{Commits} AND version > @p1 ORDER BY version LIMIT {count}", CommitIn, version);

    /// <summary>Oldest first.</summary>
    public List<PastChange> ChangesBetween(long after, long upTo) =>
        Query($"{Changes} AND version > @p1 AND version <= @p2 {InOrder}", ChangeIn, after, upTo);

    /// <summary>Oldest first.</summary>
    public List<PastChange> ChangesOf(string name, long upTo) =>
        Query($"{Changes} AND name_hash = @p1 AND name = @p2", ChangeIn, HashOf(name), name)
            .Where(change => change.Commit.Version <= upTo).OrderBy(change => (change.Commit.Version, change.Head.Number))
            .ToList();

    public byte[]? TryReadBlock(PastChange change, int block) => Query(
        "SELECT packed FROM wend_past_changes WHERE era = @p0 AND txn = @p1 AND change_number = @p2 AND block_number = @p3",
        row => row.GetFieldValue<byte[]>(0),
        change.Commit.Transaction,
        change.Head.Number,
        block).FirstOrDefault();

    /// <summary>Deletes the changes of some transactions that have ended, unless those are among the commits.</summary>
    public void Sweep(long fromTransaction, long belowTransaction) => store.Delete(connection => connection.Execute(
        """
        DELETE FROM wend_past_changes WHERE era = @p0 AND txn >= @p1 AND txn < @p2
          AND txn NOT IN (SELECT txn FROM wend_past_commits WHERE era = @p0 AND txn >= @p1)
        """,
        era,
        fromTransaction,
        belowTransaction));

    /// <summary>Deletes all other histories, but for those that an open transaction may be about to begin.</summary>
    public void DropOthers(long oldestOpen) => store.Delete(connection =>
        ((string[])["wend_past_commits", "wend_past_changes"]).Sum(table =>
            connection.Execute($"DELETE FROM {table} WHERE era < @p0 AND era < @p1", era, oldestOpen)
            + connection.Execute($"DELETE FROM {table} WHERE era > @p0 AND era < @p1", era, oldestOpen)));

    /// <summary>Deletes some changes, and the commits before a version that then have none.</summary>
    public void Forget(IEnumerable<PastChange> changes, long oldestVersion) => store.Delete(connection =>
    {
        const string DeleteChange = "DELETE FROM wend_past_changes WHERE era = @p0 AND txn = @p1 AND change_number = @p2";
        const string DeleteCommits = """
            DELETE FROM wend_past_commits WHERE era = @p0 AND version < @p1
              AND NOT EXISTS (SELECT 1 FROM wend_past_changes WHERE era = @p0 AND txn = wend_past_commits.txn)
            """;
        var count = changes.Sum(change => connection.Execute(DeleteChange, era, change.Commit.Transaction, change.Head.Number));
        return count + connection.Execute(DeleteCommits, era, oldestVersion);
    });

    private static long HashOf(string name) => (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(name));

    private static PastCommit CommitIn(DbDataReader row) => new(row.GetInt64(0), row.GetInt64(1), new(row.GetInt64(2)));

    private static PastChange ChangeIn(DbDataReader row) => new(
        CommitIn(row),
        new(row.GetInt32(3), row.GetString(4), (PastKind)row.GetInt32(5), string.Intern(row.GetString(6)), row.GetInt64(7)));

    private List<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] values) =>
        store.Guarded(() => store.Query(sql, read, [era, .. values]));
}
