using Wend.Cluster.Messages;

namespace Wend.Cluster.Journal.Postgres;

/// <summary>Wend's tables and functions in PostgreSQL, and the keys of its advisory locks.</summary>
internal static class PostgresSchema
{
    /// <summary>Held alone by a lone process, and shared by the members of a cluster. It is "wend" in ASCII.</summary>
    public const long OwnerLock = 0x77656E64;

    /// <summary>Held while tables are made.</summary>
    public const long SchemaLock = OwnerLock + 1;

    /// <summary>
    /// Shared by each write until it commits, and held alone to change the epoch, so that no write straddles that.
    /// </summary>
    public const long EpochLock = OwnerLock + 2;

    public const string UsualJournal = "journal";

    /// <summary>The journal's name where the usual one is someone else's table.</summary>
    public const string OtherJournal = "wend_journal";

    /// <summary>
    /// The name of the journal's table, if there is a Wend database. Release 0.1.0 would adopt any table of the usual name, and
    /// one without Wend's columns then holds no database.
    /// </summary>
    public const string FindJournal = $"""
        SELECT name FROM unnest(ARRAY['{OtherJournal}', '{UsualJournal}']) WITH ORDINALITY AS names (name, rank)
        WHERE to_regclass('wend_settings') IS NOT NULL AND 3 = (
          SELECT count(*) FROM pg_attribute
          WHERE attrelid = to_regclass(name) AND attname IN ('persistence_id', 'sequence_number', 'writer_uuid'))
        ORDER BY rank
        """;

    /// <summary>
    /// The time in microseconds. It rises faster than epochs and versions do, so it is above any that were lost.
    /// </summary>
    public const string Now = "(extract(epoch FROM clock_timestamp()) * 1000000)::bigint";

    /// <summary>
    /// The trigger of release 0.1.0, which checked no epoch and allowed gaps. It goes with its function, from whichever table.
    /// </summary>
    private const string DropFirstFence = """
        DO $$ BEGIN
          IF to_regprocedure('wend_fence()') IS NOT NULL THEN DROP FUNCTION wend_fence() CASCADE; END IF;
        END $$;
        """;

    public static string Tables(string journal) => $"""
        CREATE TABLE {journal} (
          ordering BIGSERIAL PRIMARY KEY, created BIGINT NOT NULL, deleted BOOLEAN NOT NULL,
          persistence_id TEXT NOT NULL, sequence_number BIGINT NOT NULL, message BYTEA NOT NULL,
          tags TEXT, manifest TEXT, identifier INTEGER, writer_uuid TEXT,
          UNIQUE (persistence_id, sequence_number));
        CREATE TABLE IF NOT EXISTS wend_blobs (
          blob_key TEXT, chunk INTEGER, site INTEGER, txn BIGINT, bytes BYTEA, PRIMARY KEY (blob_key, chunk));
        ALTER TABLE wend_blobs ALTER bytes SET STORAGE EXTERNAL;
        CREATE TABLE IF NOT EXISTS wend_settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
        {Fence(journal)}
        """;

    /// <summary>
    /// The owner's record, and the fence that checks each write against it. A database of release 0.1.0 gets them when it is
    /// first taken.
    /// </summary>
    public static string Fence(string journal) => $"""
        {DropFirstFence}
        CREATE TABLE wend_owner (
          is_only_row BOOLEAN PRIMARY KEY DEFAULT TRUE, epoch BIGINT NOT NULL, has_ended BOOLEAN NOT NULL,
          server_run TEXT NOT NULL, lineage TEXT, least_version BIGINT NOT NULL, blob_writes BIGINT NOT NULL);
        INSERT INTO wend_owner VALUES (TRUE, 0, FALSE, '', NULL, 0, 0);
        CREATE TABLE wend_holders (address TEXT PRIMARY KEY, description TEXT NOT NULL, checked_run TEXT NOT NULL);

        -- Differs in a copy that was made by SQL, such as a restored dump.
        CREATE OR REPLACE FUNCTION wend_copy() RETURNS text LANGUAGE plpgsql STABLE AS $$ BEGIN
          RETURN 'wend_owner'::regclass::oid || '/' || (SELECT oid FROM pg_database WHERE datname = current_database());
        END $$;

        CREATE OR REPLACE FUNCTION wend_server_run() RETURNS text LANGUAGE sql STABLE AS $$
          SELECT wend_copy() || '/' || extract(epoch FROM pg_postmaster_start_time())
        $$;

        -- Outlasts a restart, but not a promotion or a recovery to a point in time, which start a new timeline.
        CREATE OR REPLACE FUNCTION wend_lineage() RETURNS text LANGUAGE plpgsql AS $$ BEGIN
          RETURN wend_copy() || '/' || (SELECT system_identifier FROM pg_control_system())
            || '/' || left(pg_walfile_name(pg_current_wal_lsn()), 8);
        EXCEPTION WHEN OTHERS THEN
          -- Some hosted servers withhold those functions.
          RETURN wend_copy();
        END $$;

        CREATE OR REPLACE FUNCTION wend_require_epoch(claimed BIGINT) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
          IF NOT EXISTS (SELECT FROM wend_owner WHERE epoch = claimed AND NOT has_ended) THEN
            RAISE EXCEPTION 'this process no longer owns the database';
          ELSIF (SELECT server_run FROM wend_owner) <> wend_server_run() THEN
            RAISE EXCEPTION 'it has restarted, and is being checked for lost writes';
          END IF;
        END $$;

        CREATE OR REPLACE FUNCTION wend_admit(claimed BIGINT) RETURNS void LANGUAGE plpgsql AS $$ BEGIN
          -- A writer that freezes before it commits must not hold up its successor.
          PERFORM set_config('idle_in_transaction_session_timeout', '5s', TRUE);
          IF current_setting('synchronous_commit') = 'off' THEN PERFORM set_config('synchronous_commit', 'on', TRUE); END IF;
          PERFORM pg_advisory_xact_lock_shared({EpochLock});
          PERFORM wend_require_epoch(claimed);
        END $$;

        -- An event's tag is its epoch. Release 0.1.0 gives none, and may write while nobody else holds the database.
        CREATE OR REPLACE FUNCTION wend_admit_event() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
          IF NEW.tags <> '' OR EXISTS (SELECT FROM wend_holders) THEN
            PERFORM wend_admit(nullif(trim(BOTH ';' FROM NEW.tags), '')::bigint);
          END IF;
          IF NEW.sequence_number - 1 <> coalesce((
            SELECT sequence_number FROM {journal} WHERE persistence_id = NEW.persistence_id
              AND sequence_number <> NEW.sequence_number ORDER BY sequence_number DESC LIMIT 1), 0) THEN
            RAISE EXCEPTION 'event % of % is not the next in its journal', NEW.sequence_number, NEW.persistence_id;
          END IF;
          RETURN NULL;
        END $$;
        CREATE TRIGGER wend_fence AFTER INSERT ON {journal}
          FOR EACH ROW WHEN (NEW.identifier = {EventSerializer.Number}) EXECUTE FUNCTION wend_admit_event();
        """;
}
