using System.Data.Common;
using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Storage;

/// <summary>A PostgreSQL database, in which Wend makes its own tables.</summary>
internal sealed class PostgresStore : SqlStore
{
    private const long SchemaLock = PostgresLock.Key + 1;
    private const string MemberPrefix = "member ";

    private const string Tables = """
        CREATE TABLE IF NOT EXISTS journal (
          ordering BIGSERIAL PRIMARY KEY, created BIGINT NOT NULL, deleted BOOLEAN NOT NULL,
          persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, message BYTEA NOT NULL,
          tags TEXT, manifest TEXT, identifier INTEGER, writer_uuid TEXT,
          CONSTRAINT journal_uq UNIQUE (persistence_id, sequence_number));
        CREATE OR REPLACE FUNCTION wend_fence() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF EXISTS (SELECT 1 FROM journal
            WHERE persistence_id = NEW.persistence_id AND sequence_number > NEW.sequence_number) THEN
            RAISE EXCEPTION 'a newer writer owns this journal';
          END IF;
          RETURN NULL;
        END $$;
        CREATE OR REPLACE TRIGGER journal_fence AFTER INSERT ON journal FOR EACH ROW EXECUTE FUNCTION wend_fence();
        CREATE TABLE IF NOT EXISTS wend_blobs (
          blob_key TEXT, chunk INTEGER, site INTEGER, txn BIGINT, bytes BYTEA, PRIMARY KEY (blob_key, chunk));
        ALTER TABLE wend_blobs ALTER bytes SET STORAGE EXTERNAL;
        CREATE TABLE IF NOT EXISTS wend_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        """;

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly PostgresLock _lock;
    private readonly bool _isMember;
    private string? _enrolledAs;

    /// <param name="location">The URL.</param>
    /// <param name="isMember">Whether this process is to join a cluster, and takes the lock only as it does.</param>
    public PostgresStore(string location, bool isMember)
    {
        (_settings, _isMember) = (SettingsOf(location), isMember);
        Name = $"postgres://{_settings.Username}@{_settings.Host}:{_settings.Port}/{_settings.Database}";
        _lock = new PostgresLock(_settings.ToString());
    }

    /// <summary>The id of the cluster that was founded last.</summary>
    public string? CurrentCluster => Guarded(() => Setting("cluster"));

    public override string Name { get; }

    // Each event is its own transaction, since a stale writer's failure would fail every other actor in a shared batch.
    public override string JournalSettings =>
        $"provider-name = PostgreSQL.15, connection-string = {Quoted(_settings.ToString())}, parallelism = 8, batch-size = 1";

    public override bool IsShared => true;

    public static bool IsUrl(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal)
            || location.StartsWith("postgresql://", StringComparison.Ordinal);

    public override void Announce(string address) => Set("owner", address);

    /// <summary>Founds a cluster and returns its id, unless some process has the database.</summary>
    public string? TryFound(string address) => Guarded(() =>
    {
        // Just after PostgreSQL has restarted, live members may not have taken the lock again yet.
        var isSettled = MemberAddresses().Count == 0
            || Query("SELECT now() - pg_postmaster_start_time() > interval '8 s'", row => row.GetBoolean(0))[0];
        if (!isSettled || !_lock.TryTakeAlone()) return null;

        using var connection = Connect();
        Execute(connection, $"DELETE FROM wend_settings WHERE name LIKE '{MemberPrefix}%'");
        Set("cluster", $"{Guid.NewGuid()}");
        return Enrol(address);
    });

    /// <summary>
    /// Shares the lock and leaves this member's address for newcomers. Returns the cluster's id, or null to be tried again.
    /// </summary>
    public string? Enrol(string address) => Guarded(() =>
    {
        if (!_lock.TryShare()) return null;
        Set(_enrolledAs = MemberPrefix + address, "");
        return Setting("cluster");
    });

    public List<string> MemberAddresses() => Guarded(() => Query(
        $"SELECT name FROM wend_settings WHERE name LIKE '{MemberPrefix}%'", row => row.GetString(0)[MemberPrefix.Length..]));

    public override void Dispose()
    {
        try
        {
            if (_enrolledAs is not null)
            {
                Guarded(() => Query("DELETE FROM wend_settings WHERE name = @p0", _ => true, _enrolledAs));
            }
        }
        catch (ProblemException)
        {
            // Newcomers will try one address in vain.
        }
        _lock.Dispose();
        using var pooled = new NpgsqlConnection(_settings.ToString());
        NpgsqlConnection.ClearPool(pooled);
    }

    protected override DbConnection Connect()
    {
        var connection = new NpgsqlConnection(_settings.ToString());
        connection.Open();
        return connection;
    }

    protected override bool HasTables() => Query("SELECT to_regclass('wend_settings') IS NOT NULL", row => row.GetBoolean(0))[0];

    protected override void CreateTables()
    {
        using var connection = Connect();
        using var transaction = connection.BeginTransaction();
        Execute(connection, $"SELECT pg_advisory_xact_lock({SchemaLock})");
        Execute(connection, Tables);
        transaction.Commit();
    }

    protected override void Lock()
    {
        if (_isMember) return;
        if (!_lock.TryTakeAlone()) throw InUseBy(Setting("owner"));
        Announce($"process {Environment.ProcessId} on {Environment.MachineName}");
    }

    // No message here repeats the URL, which may hold a password.
    private static NpgsqlConnectionStringBuilder SettingsOf(string location)
    {
        if (!Uri.TryCreate(location, UriKind.Absolute, out var url) || url.Host.Length == 0)
        {
            throw ProblemException.BadInput("--db takes postgres://USER@HOST:PORT/NAME");
        }
        var login = url.UserInfo.Split(':', 2);
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Username = login[0].Length > 0 ? Uri.UnescapeDataString(login[0]) : null,
            Password = login.Length > 1 ? Uri.UnescapeDataString(login[1]) : null,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            ApplicationName = "wend",
            GssEncryptionMode = GssEncryptionMode.Disable,
            Timeout = 5,
            MaxPoolSize = 24,
            MaxAutoPrepare = 32,
            NoResetOnClose = true,
        };
        foreach (var pair in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2)))
        {
            var value = Uri.UnescapeDataString(pair[^1]);
            switch (pair[0])
            {
                case "sslmode" when Enum.TryParse<SslMode>(value.Replace("-", ""), ignoreCase: true, out var mode):
                    settings.SslMode = mode;
                    break;
                case "sslrootcert": settings.RootCertificate = value; break;
                case "password": settings.Password = value; break;
                default:
                    throw ProblemException.BadInput(
                        "a postgres:// URL takes only the parameters sslmode, sslrootcert and password");
            }
        }
        return settings;
    }

    private void Set(string name, string value) => Guarded(() => Query(
        "INSERT INTO wend_settings VALUES (@p0, @p1) ON CONFLICT (name) DO UPDATE SET value = @p1", _ => true, name, value));
}
