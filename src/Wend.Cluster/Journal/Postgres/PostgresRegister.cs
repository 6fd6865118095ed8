using System.Data.Common;
using Npgsql;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>The tables <c>wend_owner</c> and <c>wend_holders</c>, as one process uses them.</summary>
/// <param name="session">The process's own connection.</param>
/// <param name="journal">The journal's table.</param>
/// <param name="address">The process's address as a member, or empty.</param>
internal sealed class PostgresRegister(LockSession session, string journal, string address) : IOwnerRegister
{
    private const string ClaimColumns = "epoch, server_run, least_version";

    /// <summary>Waits for the writes that the epoch has let in, and holds back others.</summary>
    private static readonly string StopWrites = $"DO $$ BEGIN PERFORM pg_advisory_xact_lock({PostgresSchema.EpochLock}); END $$;";

    /// <summary>How to tell a user of this process.</summary>
    public string Description { get; set; } = $"process {Environment.ProcessId} on {Environment.MachineName}";

    /// <summary>False for a database that only release 0.1.0 has had.</summary>
    public bool Exists => session.Query("SELECT to_regclass('wend_owner') IS NOT NULL", row => row.GetBoolean(0))[0];

    public OwnerState Read()
    {
        const string Select = """
            SELECT epoch, has_ended, wend_server_run(), server_run, address, description, checked_run
            FROM wend_owner LEFT JOIN wend_holders ON TRUE ORDER BY address
            """;
        try
        {
            var rows = session.Query(Select, StateOf);
            return rows[0] with { Holders = [.. rows.SelectMany(row => row.Holders)] };
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.UndefinedTable)
        {
            return new OwnerState(Epoch: 0, HasEnded: true, ServerRun: "", IsPaused: true, Holders: []);
        }
    }

    /// <summary>Starts an epoch with this process as its one holder. Only for one that has the owner's lock alone.</summary>
    public Claim Take()
    {
        if (!Exists) session.Execute(PostgresSchema.Fence(journal));

        // In another lineage, the database may be an earlier state of one that went on to give out more versions.
        var take = $"""
            {StopWrites}
            DELETE FROM wend_settings WHERE name LIKE 'member %' OR name = 'owner';
            DELETE FROM wend_holders;
            INSERT INTO wend_holders VALUES (@p0, @p1, wend_server_run());
            UPDATE wend_owner SET epoch = greatest(epoch + 1, {PostgresSchema.Now}), has_ended = FALSE,
              server_run = wend_server_run(), lineage = wend_lineage(),
              least_version = CASE WHEN lineage <> wend_lineage() THEN {PostgresSchema.Now} ELSE least_version END
            RETURNING {ClaimColumns}
            """;
        return session.Query(take, ClaimOf, address, Description)[0];
    }

    /// <summary>Null if the epoch is over, or is paused: a newcomer cannot vouch for an earlier process at its address.</summary>
    public Claim? TryJoin(long epoch)
    {
        const string Select =
            $"SELECT {ClaimColumns} FROM wend_owner WHERE epoch = @p0 AND NOT has_ended AND server_run = wend_server_run()";
        if (session.Query(Select, ClaimOf, epoch) is not [var claim]) return null;
        Vouch(epoch, claim.ServerRun);
        return claim;
    }

    public bool Has(IReadOnlyDictionary<string, long> lastEvents)
    {
        var select = $"""
            SELECT NOT EXISTS (SELECT FROM unnest(@p0, @p1) AS seen (id, number) WHERE number > CASE id
              WHEN @p2 THEN (SELECT blob_writes FROM wend_owner)
              ELSE (SELECT coalesce(max(sequence_number), 0) FROM {journal} WHERE persistence_id = id) END)
            """;
        object[] values = [lastEvents.Keys.ToArray(), lastEvents.Values.ToArray(), Tenure.Blobs];
        return Exists && session.Query(select, row => row.GetBoolean(0), values)[0];
    }

    public void Vouch(long epoch, string serverRun) => session.Execute(
        """
        INSERT INTO wend_holders SELECT @p1, @p2, @p3 FROM wend_owner WHERE epoch = @p0 FOR SHARE
        ON CONFLICT (address) DO UPDATE SET description = @p2, checked_run = @p3
        """,
        epoch, address, Description, serverRun);

    public void Describe(long epoch) => session.Execute(
        "UPDATE wend_holders SET description = @p2 FROM wend_owner WHERE epoch = @p0 AND address = @p1",
        epoch, address, Description);

    public void Resume(long epoch, string serverRun) => session.Execute(
        "UPDATE wend_owner SET server_run = @p1, lineage = wend_lineage() WHERE epoch = @p0 AND @p1 = wend_server_run()",
        epoch, serverRun);

    public void Unlist(long epoch, string[] addresses) => session.Execute(
        """
        DELETE FROM wend_holders USING wend_owner
        WHERE epoch = @p0 AND address = ANY (@p1) AND (has_ended OR server_run = wend_server_run())
        """,
        epoch, addresses);

    public void End(long epoch, bool hasLostWrites)
    {
        var end = $"""
            {StopWrites}
            UPDATE wend_owner SET has_ended = TRUE, least_version = CASE WHEN @p1 THEN {PostgresSchema.Now} ELSE least_version END
            WHERE epoch <= @p0
            """;
        if (Exists) session.Execute(end, epoch, hasLostWrites);
    }

    private static Claim ClaimOf(DbDataReader row) => new(row.GetInt64(0), row.GetString(1), row.GetInt64(2));

    private static OwnerState StateOf(DbDataReader row) => new(
        Epoch: row.GetInt64(0),
        HasEnded: row.GetBoolean(1),
        ServerRun: row.GetString(2),
        IsPaused: row.GetString(3) != row.GetString(2),
        Holders: row.IsDBNull(4) ? [] : [new Holder(row.GetString(4), row.GetString(5), row.GetString(6))]);
}
