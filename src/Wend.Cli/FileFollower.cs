using System.Threading.Channels;
using Wend.Client;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>
/// Keeps a database equal to some files. The system's events only say that it is time to look, and the files are then
/// compared with what was loaded. So neither a save by rename nor an overflow of events in a large checkout loses anything.
/// </summary>
internal sealed class FileFollower : IDisposable
{
    /// <summary>
    /// Changes are taken together once there has been none for this long, or once they have gone on for a second.
    /// </summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(60);
    private static readonly TimeSpan LongestBurst = TimeSpan.FromSeconds(1);

    /// <summary>For file systems that give no events, and for folders reached through symbolic links.</summary>
    private static readonly TimeSpan LookAnywayAfter = TimeSpan.FromSeconds(3);

    private readonly string[] _paths;
    private readonly FileLoad _load;
    private readonly IWendDatabase _database;
    private readonly Channel<bool> _events =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly List<FileSystemWatcher> _watchers = [];
    private readonly HashSet<string> _warned = [];

    // The files that have had external entities, and those entities.
    private readonly HashSet<string> _inBooks = [];
    private Dictionary<string, (long Length, DateTime Written)>? _seen;

    public FileFollower(string[] paths, FileLoad load, IWendDatabase database)
    {
        if (Array.Find(paths, path =>
            path == FileSet.StandardInput || (File.Exists(path) && Archives.KindByName(path) is not null)) is { } packed)
        {
            throw ProblemException.BadInput($"{packed}: only files and folders can be watched");
        }

        // A file that is malformed for a moment is skipped with a warning, which leaves its last good content in place.
        (_paths, _load, _database) = (paths, load with { SkipsInvalid = true }, database);
        foreach (var path in paths.Where(Path.Exists)) Watch(path);
    }

    public async Task FollowAsync(CancellationToken cancellation)
    {
        while (true)
        {
            await WaitAsync(LookAnywayAfter, cancellation);
            for (var waited = TimeSpan.Zero; waited < LongestBurst && _events.Reader.TryRead(out _); waited += Quiet)
            {
                await Task.Delay(Quiet, cancellation);
            }
            try
            {
                await SyncAsync(cancellation);
            }
            catch (Exception error) when (error is ProblemException { Kind: ProblemKind.BadInput } or FileNotFoundException)
            {
                // Something went while it was being listed, and the next look will find it gone.
                Warn(error.Message);
            }
        }
    }

    public async Task SyncAsync(CancellationToken cancellation)
    {
        using var found = _load.Find(_seen is null ? _paths : Array.FindAll(_paths, Path.Exists), Warn);
        var files = found.Files;
        var now = files.ToDictionary(file => file.Origin.Name, file => (file.Length, file.Written));
        string[] gone = [.. (_seen ?? []).Keys.Except(now.Keys)];
        HashSet<string> changed = [.. now.Except(_seen ?? []).Select(file => file.Key)];
        var isDtdChanged = changed.Concat(gone)
            .Any(name => Path.GetExtension(name).ToLowerInvariant() is ".dtd" or ".ent" or ".mod" || _inBooks.Contains(name));

        var inspected = await _load.InspectAsync(
            [.. files.Where(file => isDtdChanged || changed.Contains(file.Origin.Name))], withTags: false, cancellation);

        // A file that has just become a book changes how others are read.
        if (!isDtdChanged && inspected.Length < files.Count && inspected.Any(file => file.Prolog?.Frame is not null))
        {
            inspected = await _load.InspectAsync(files, withTags: false, cancellation);
        }
        InspectedFile[] put =
            [.. inspected.Where(file => changed.Contains(file.Name) || file.Dtds.Count > 0 || _inBooks.Contains(file.Name))];
        _inBooks.UnionWith(inspected.SelectMany(file => file.Prolog?.Entities is [_, ..] parts ? parts.Append(file.Name) : []));
        if (put.Length + gone.Length > 0) await _load.For(found).WriteAsync(_database, put, gone, cancellation);
        _seen = now;
    }

    public void Dispose() => _watchers.ForEach(watcher => watcher.Dispose());

    private async Task WaitAsync(TimeSpan longest, CancellationToken cancellation)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        waiting.CancelAfter(longest);
        Task signalled = _events.Reader.WaitToReadAsync(waiting.Token).AsTask();
        await signalled.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    private void Warn(string remark)
    {
        if (_warned.Add(remark)) _load.Terminal.Warn(remark);
    }

    private void Watch(string path)
    {
        var isFolder = Directory.Exists(path);
        var folder = isFolder ? path : Path.GetDirectoryName(Path.GetFullPath(path))!;
        var watcher = new FileSystemWatcher(folder) { IncludeSubdirectories = isFolder };
        _watchers.Add(watcher);
        void Signal(object sender, EventArgs what) => _events.Writer.TryWrite(true);
        watcher.Changed += Signal;
        watcher.Created += Signal;
        watcher.Deleted += Signal;
        watcher.Renamed += Signal;
        watcher.Error += Signal;
        try
        {
            watcher.EnableRaisingEvents = true;
        }
        catch (IOException error)
        {
            Warn($"{path}: the system gives no events, so looking every {LookAnywayAfter.TotalSeconds} s: {error.Message}");
        }
    }
}
