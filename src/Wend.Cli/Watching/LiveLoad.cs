using Wend.Cli.Commands;
using Wend.Client;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli.Watching;

/// <summary>Keeps a database in step with files and folders, and prints each version, until it is cancelled.</summary>
internal sealed class LiveLoad
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromMilliseconds(500);

    private readonly FileLoad _load;
    private readonly IWendDatabase _database;
    private readonly Mirror _mirror;

    // The command's own log changes with each version, so loading it would never end.
    private readonly (ulong, ulong)?[] _outputs = [FileStamp.Of("/dev/stdout")?.Inode, FileStamp.Of("/dev/stderr")?.Inode];

    private (ulong, ulong)? _databaseInode;
    private HashSet<string> _programs = [];
    private bool _knowsWhatIsStored;
    private bool _hasBegun;
    private bool _isAway;
    private long _version;

    /// <param name="load">Finds, reads and writes the files.</param>
    /// <param name="database">Is kept in step.</param>
    /// <param name="mostFilesInBatch">As for <see cref="LongLoad"/>.</param>
    /// <param name="isForced">Whether to delete the sources of a folder that is missing or empty.</param>
    public LiveLoad(FileLoad load, IWendDatabase database, int? mostFilesInBatch, bool isForced)
    {
        (_load, _database) = (load, database);
        _mirror = new Mirror(load, database)
        {
            MostFilesInBatch = mostFilesInBatch,
            MayDelete = isForced ? (_, _) => true : new DeletionGuard().MayDelete,
            Committed = Report,
        };
    }

    /// <summary>The full path of an embedded database, which for the same reason as a log is not loaded into itself.</summary>
    public string? DatabaseFolder { get; init; }

    public async Task RunAsync(string[] paths, CancellationToken cancellation)
    {
        _databaseInode = DatabaseInode();
        using var files = new FileFollower(paths, _load, TakeAsync);
        await files.LookAsync(cancellation);
        await files.FollowAsync(cancellation);
    }

    private static bool IsOutage(Exception error) =>
        error is WendException { Error: WendError.Unavailable or WendError.Busy or WendError.TimedOut };

    private (ulong, ulong)? DatabaseInode() => DatabaseFolder is null ? null : FileStamp.Of(DatabaseFolder)?.Inode;

    private async Task TakeAsync(Look look, CancellationToken cancellation)
    {
        // SQLite would go on writing to its deleted files, and each version would be lost.
        if (DatabaseInode() != _databaseInode)
        {
            throw new ProblemException(
                ProblemKind.Unavailable, $"the database {DatabaseFolder} is gone; keep it outside the folder, with --db");
        }
        try
        {
            if (!_knowsWhatIsStored && look.Missing is []) await AdoptAsync(look, cancellation);
            await _mirror.SyncAsync(look with { Files = Array.FindAll(look.Files, IsToLoad) }, cancellation);
            if (!_hasBegun && _version == 0) _load.Terminal.Print($"nothing to do: {look.Files.Length} unchanged");
            if (!_knowsWhatIsStored && look.Missing is []) look.Lookout.LookAgainSoon();
            (_hasBegun, _isAway) = (true, false);
        }
        catch (Exception error) when (IsOutage(error) && (_hasBegun || _knowsWhatIsStored))
        {
            if (!_isAway) _load.Terminal.Warn($"{error.Message}; trying again, and no change is lost");

            // What comes back may be another database, such as one restored from a backup.
            (_hasBegun, _isAway, _knowsWhatIsStored) = (true, true, false);
            await WaitForDatabaseAsync(cancellation);
            look.Lookout.LookAgainSoon();
        }
    }

    private async Task AdoptAsync(Look look, CancellationToken cancellation)
    {
        var stored = await _database.ListAsync(LoadPlan.PrefixOf(look.Found), cancellation).ToListAsync(cancellation);
        HashSet<string> named = [.. look.Files.Where(file => !file.File.Origin.MayBeBare).Select(file => file.Name)];

        // A folder's files of rules are not programs, so a folder neither replaces nor deletes one.
        _programs = [.. stored.Where(source => source.Format == RulesCommand.FormatName).Select(source => source.Name)];
        _programs.ExceptWith(named);
        HashSet<string> found = [.. look.Files.Select(file => file.Name)];
        bool IsOurs(string name) => found.Contains(name) || LoadPlan.IsSynced(name, look.Found, _load.Choices);
        _mirror.Adopt(stored.Where(source => !_programs.Contains(source.Name) && IsOurs(source.Name)));
        _knowsWhatIsStored = true;
    }

    private bool IsToLoad(StampedFile file) =>
        !_programs.Contains(file.Name)
            && (file.Stamp.Inode == default || !_outputs.Contains(file.Stamp.Inode))
            && (DatabaseFolder is null || !RealPath.IsWithin(file.File.Path, DatabaseFolder));

    private void Report(WriteBatch batch, WriteResult result)
    {
        // Versions only rise, so this is another database than the one that was written to before.
        if (result.Version <= _version) _knowsWhatIsStored = false;
        _version = result.Version;
        _load.Terminal.Print(
            $"version {result.Version}: {batch.Put.Count - result.Skipped.Count} loaded"
                + (batch.Delete.Count > 0 ? $", {batch.Delete.Count} deleted" : "")
                + (result.Skipped.Count > 0 ? $", {result.Skipped.Count} skipped" : ""));
    }

    private async Task WaitForDatabaseAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(RetryEvery, cancellation);
            try
            {
                await _database.DescribeAsync(cancellation);
                return;
            }
            catch (Exception error) when (IsOutage(error))
            {
                // It is still away.
            }
        }
    }
}
