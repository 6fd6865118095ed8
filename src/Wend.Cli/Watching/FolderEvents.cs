using System.Threading.Channels;
using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>The system's events for some folders and all below them. They say only that something has happened.</summary>
internal sealed class FolderEvents(Action<string> warn) : IDisposable
{
    /// <summary>These change all the time, and hold nothing that is read.</summary>
    private static readonly string[] BusyFolders = [".git" + Path.DirectorySeparatorChar, ".wend" + Path.DirectorySeparatorChar];

    private readonly Channel<bool> _signals =
        Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });

    private readonly Dictionary<Folder, FileSystemWatcher> _watchers = [];
    private volatile bool _isIncomplete;

    /// <summary>Listens to just these folders. Events belong to an inode, so a folder that was made again is new.</summary>
    public void ListenTo(IEnumerable<string> paths)
    {
        HashSet<Folder> wanted = [.. paths.Select(Folder.At).OfType<Folder>()];
        foreach (var folder in _watchers.Keys.Except(wanted).ToList())
        {
            _watchers[folder].Dispose();
            _watchers.Remove(folder);
        }
        foreach (var folder in wanted.Except(_watchers.Keys).ToList()) Start(folder);
    }

    /// <summary>Whether a change to an entry of this folder gives an event.</summary>
    public bool Covers(string realFolder) =>
        !_isIncomplete && _watchers.Keys.Any(folder => RealPath.IsWithin(realFolder, folder.Path));

    /// <summary>Whether there has been an event since this was last asked.</summary>
    public bool Take() => _signals.Reader.TryRead(out _);

    /// <summary>As <see cref="Take"/>, but waits for one.</summary>
    public async Task<bool> TakeAsync(TimeSpan longest, CancellationToken cancellation)
    {
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await Task.WhenAny(_signals.Reader.WaitToReadAsync(waiting.Token).AsTask(), Task.Delay(longest, waiting.Token));
        await waiting.CancelAsync();
        cancellation.ThrowIfCancellationRequested();
        return Take();
    }

    public void Dispose()
    {
        foreach (var watcher in _watchers.Values) watcher.Dispose();
    }

    private void Start(Folder folder)
    {
        try
        {
            var watcher = new FileSystemWatcher(folder.Path) { IncludeSubdirectories = true };
            _watchers[folder] = watcher;
            watcher.Changed += Signal;
            watcher.Created += Signal;
            watcher.Deleted += Signal;
            watcher.Renamed += Signal;
            watcher.Error += (_, failure) => Fail(folder, failure.GetException());
            watcher.EnableRaisingEvents = true;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            Fail(folder, error);
        }
    }

    private void Signal(object sender, FileSystemEventArgs change)
    {
        if (!Array.Exists(BusyFolders, busy => change.Name?.StartsWith(busy, StringComparison.Ordinal) == true))
        {
            _signals.Writer.TryWrite(true);
        }
    }

    // Too many events, or a folder that went or may not be read, only call for a look. A plain IOException is a system's limit.
    private void Fail(Folder folder, Exception error)
    {
        if (error.GetType() == typeof(IOException) && !Interlocked.Exchange(ref _isIncomplete, true))
        {
            warn($"{folder.Path}: the system gives no events, so the files are polled: {error.Message}");
        }
        if (error is not UnauthorizedAccessException) _signals.Writer.TryWrite(true);
    }

    private sealed record Folder(string Path, (ulong, ulong) Inode, DateTime Born)
    {
        public static Folder? At(string path) =>
            RealPath.Of(path) is { } real && Directory.Exists(real) && FileStamp.Of(real) is { } stamp
                ? new Folder(real, stamp.Inode, stamp.Born)
                : null;
    }
}
