using System.Data.Common;
using Npgsql;
using Wend.Graph;

namespace Wend.Cluster.Storage;

/// <summary>A PostgreSQL database, in which Wend makes its own tables.</summary>
internal sealed class PostgresStore : SqlStore
{
    // The keys of two advisory locks. They are "wend" in ASCII, and one more.
    private const long OwnerLock = 0x77656E64;
    private const long SchemaLock = OwnerLock + 1;

    private const string Tables = """
        CREATE TABLE IF NOT EXISTS journal (
          ordering BIGSERIAL PRIMARY KEY, created BIGINT NOT NULL, deleted BOOLEAN NOT NULL,
          persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, message BYTEA NOT NULL,
          tags TEXT, manifest TEXT, identifier INTEGER, writer_uuid TEXT, CONSTRAINT journal_uq UNIQUE (persistence_id, sequence_number));
        CREATE OR REPLACE FUNCTION wend_fence() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF EXISTS (SELECT 1 FROM journal WHERE persistence_id = NEW.persistence_id AND sequence_number > NEW.sequence_number) THEN
            RAISE EXCEPTION 'a newer writer owns this journal';
          END IF;
          RETURN NULL;
        END $$;
        CREATE OR REPLACE TRIGGER journal_fence AFTER INSERT ON journal FOR EACH ROW EXECUTE FUNCTION wend_fence();
        CREATE TABLE IF NOT EXISTS wend_blobs (blob_key TEXT, chunk INTEGER, site INTEGER, txn BIGINT, bytes BYTEA, PRIMARY KEY (blob_key, chunk));
        ALTER TABLE wend_blobs ALTER bytes SET STORAGE EXTERNAL;
        CREATE TABLE IF NOT EXISTS wend_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        """;

    private readonly NpgsqlConnectionStringBuilder _settings;
    private readonly Timer _lockKeeper;
    private readonly Lock _gate = new();
    private NpgsqlConnection? _lockHolder;

    public PostgresStore(string location)
    {
        _settings = SettingsOf(location);
        Name = $"postgres://{_settings.Username}@{_settings.Host}:{_settings.Port}/{_settings.Database}";
        _lockKeeper = new Timer(_ => KeepLock());
    }

    public override string Name { get; }

    // Each event is its own transaction, since a stale writer's failure would fail every other actor in a shared batch.
    public override string JournalSettings =>
        $"provider-name = PostgreSQL.15, connection-string = {Quoted(_settings.ToString())}, parallelism = 8, batch-size = 1";

    public override bool IsShared => true;

    public static bool IsUrl(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal) || location.StartsWith("postgresql://", StringComparison.Ordinal);

    public override void Announce(string address) => Guarded(() =>
    {
        using var connection = Connect();
        return Execute(connection, "INSERT INTO wend_settings VALUES ('owner', @p0) ON CONFLICT (name) DO UPDATE SET value = @p0", address);
    });

    public override void Dispose()
    {
        _lockKeeper.Dispose();
        lock (_gate)
        {
            _lockHolder?.Dispose();
            _lockHolder = null;
        }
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
        if (!TryLock()) throw InUseBy(Setting("owner"));
        Announce($"process {Environment.ProcessId} on {Environment.MachineName}");
        _lockKeeper.Change(TimeSpan.FromSeconds(2), TimeSpan.FromSeconds(2));
    }

    // No message here repeats the URL, which may hold a password.
    private static NpgsqlConnectionStringBuilder SettingsOf(string location)
    {
        if (!Uri.TryCreate(location, UriKind.Absolute, out var url) || url.Host.Length == 0) throw ProblemException.BadInput("--db takes postgres://USER@HOST:PORT/NAME");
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
        foreach (var pair in url.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries).Select(pair => pair.Split('=', 2)))
        {
            var value = Uri.UnescapeDataString(pair[^1]);
            switch (pair[0])
            {
                case "sslmode" when Enum.TryParse<SslMode>(value.Replace("-", ""), ignoreCase: true, out var mode): settings.SslMode = mode; break;
                case "sslrootcert": settings.RootCertificate = value; break;
                case "password": settings.Password = value; break;
                default: throw ProblemException.BadInput("a postgres:// URL takes only the parameters sslmode, sslrootcert and password");
            }
        }
        return settings;
    }

    private bool TryLock()
    {
        var holder = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(_settings.ToString()) { Pooling = false }.ToString());
        _lockHolder?.Dispose();
        _lockHolder = holder;
        holder.Open();
        using var attempt = CommandFor(holder, $"SELECT pg_try_advisory_lock({OwnerLock})");
        if (attempt.ExecuteScalar() is true) return true;
        holder.Close();
        return false;
    }

    // The lock goes with its connection, so it is taken again after PostgreSQL restarts. It is a courtesy: the journal's fence keeps the data safe.
    private void KeepLock()
    {
        if (!_gate.TryEnter()) return;
        try
        {
            if (_lockHolder is { State: System.Data.ConnectionState.Open }) Execute(_lockHolder, "SELECT 1");
            else if (_lockHolder is not null) TryLock();
        }
        catch (Exception error) when (error is DbException or IOException or TimeoutException or System.Net.Sockets.SocketException)
        {
            _lockHolder?.Close();
        }
        finally
        {
            _gate.Exit();
        }
    }
}
