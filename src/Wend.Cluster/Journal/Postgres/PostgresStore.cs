using System.Data.Common;
using Akka.Persistence.Journal;
using Google.Protobuf;
using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>A PostgreSQL database, in which Wend makes its own tables.</summary>
internal sealed class PostgresStore : SqlStore
{
    private static readonly TimeSpan TryTakeEvery = TimeSpan.FromMilliseconds(100);

    private readonly string _url;
    private readonly string? _memberAddress;
    private string _connectionString;
    private PostgresOwner? _owner;

    /// <param name="url">The database.</param>
    /// <param name="memberAddress">Given if this process is to join a cluster, and takes the database only as it does.</param>
    public PostgresStore(string url, string? memberAddress)
        : this(url, PostgresSettings.Read(url, Environment.GetEnvironmentVariable), memberAddress) { }

    private PostgresStore(string url, NpgsqlConnectionStringBuilder settings, string? memberAddress)
        : base(PostgresSettings.NameOf(settings)) =>
        (_url, _connectionString, _memberAddress) = (url, settings.ToString(), memberAddress);

    public PostgresOwner Owner => _owner!;

    // Each event is its own transaction, since a stale writer's failure would fail every other actor in a shared batch.
    public override string JournalSettings => $"""
        provider-name = PostgreSQL.15, connection-string = {Quoted(_connectionString)}, parallelism = 8, batch-size = 1
        default.journal.table-name = {Journal}
        """;

    public override bool IsShared => true;

    public override string BytesType => "BYTEA";

    public override string SchemaLock => $"SELECT pg_advisory_xact_lock({PostgresSchema.SchemaLock});";

    public override void Announce(string address) => Owner.Describe(ServerAt(address));

    /// <summary>The fence finds the epoch in the event's tag.</summary>
    public override object Stamp(IMessage stored) => new Tagged(stored, [$"{Tenure.Epoch}"]);

    public override long LastEventOf(string persistenceId) => Guarded(() => Query(
        $"SELECT (SELECT coalesce(max(sequence_number), 0) FROM {Journal} WHERE persistence_id = @p0), wend_require_epoch(@p1)",
        row => row.GetInt64(0),
        persistenceId,
        Tenure.Epoch)[0]);

    public override DiskUse MeasureDisk() => Guarded(() => Query(
        """
        SELECT sum(pg_total_relation_size(to_regclass(name)))::bigint
        FROM unnest(ARRAY[@p0, 'wend_blobs', 'wend_past_commits', 'wend_past_changes']) AS name
        """,
        row => new DiskUse(row.GetInt64(0), Free: null),
        Journal)[0]);

    public override void Dispose()
    {
        _owner?.Dispose();
        ClosePool();
    }

    protected override DbConnection Connect()
    {
        var connection = new NpgsqlConnection(_connectionString);
        connection.Open();
        return connection;
    }

    protected override void CheckFitness()
    {
        using (var connection = (NpgsqlConnection)Connect())
        {
            PostgresFitness.CheckServer(connection, Name);
            if (!PostgresFitness.HasPooler(connection)) return;
            PostgresFitness.CheckPooler(connection, _connectionString, Name);
        }
        ClosePool();
        _connectionString = PostgresSettings.Read(_url, Environment.GetEnvironmentVariable, hasPooler: true).ToString();
    }

    protected override ProblemException ProblemOf(Exception failure) =>
        new(ProblemKind.Unavailable, $"the database {Name} failed: {PostgresFailures.Describe(failure)}")
        {
            IsOutage = PostgresFailures.IsOutage(failure),
        };

    protected override bool IsOfDisk(Exception error) =>
        error is PostgresException { SqlState: PostgresErrorCodes.DiskFull or PostgresErrorCodes.IoError };

    protected override string? FindJournal() => Query(PostgresSchema.FindJournal, row => row.GetString(0)).FirstOrDefault();

    protected override void CreateTables()
    {
        using var connection = Connect();
        using var transaction = connection.BeginTransaction();
        connection.Execute(SchemaLock);
        if (connection.Query(PostgresSchema.FindJournal, _ => true).Count > 0) return;

        var isNameTaken =
            connection.Query($"SELECT to_regclass('{PostgresSchema.UsualJournal}')::text", row => !row.IsDBNull(0))[0];
        connection.Execute(PostgresSchema.Tables(isNameTaken ? PostgresSchema.OtherJournal : PostgresSchema.UsualJournal));
        transaction.Commit();
    }

    protected override void Lock()
    {
        _owner = new PostgresOwner(_connectionString, Journal, _memberAddress ?? "", Tenure);
        if (_memberAddress is not null) return;

        var outcome = _owner.TryTake();
        for (; outcome == Takeover.TooSoon; outcome = _owner.TryTake()) Thread.Sleep(TryTakeEvery);
        if (outcome == Takeover.InUse) throw InUseBy(_owner.Holders().FirstOrDefault()?.Description ?? Setting("owner"));
    }

    protected override void Admit(DbConnection connection) => connection.Execute("SELECT wend_admit(@p0)", Tenure.Epoch);

    protected override long CountBlobWrite(DbConnection connection) =>
        connection.Query("UPDATE wend_owner SET blob_writes = blob_writes + 1 RETURNING blob_writes", row => row.GetInt64(0))[0];

    private void ClosePool()
    {
        using var pooled = new NpgsqlConnection(_connectionString);
        NpgsqlConnection.ClearPool(pooled);
    }
}
