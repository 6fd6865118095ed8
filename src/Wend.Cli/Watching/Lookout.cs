using System.Collections.Concurrent;
using System.Diagnostics;
using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>
/// Tells when the files are worth another look. Events cover what lies in the given folders. Whatever else the last look relied
/// on is polled: the given paths themselves, and what lies behind a link or outside. A rare look for no reason covers file
/// systems that give no events.
/// </summary>
internal sealed class Lookout(Action<string> warn) : IDisposable
{
    /// <summary>Polling takes one part in this many of the time, at most.</summary>
    private const int RestPerWork = 20;

    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(250);

    /// <summary>Changes are taken together once there has been none for this long, or they have gone on too long.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(60);
    private static readonly TimeSpan LongestBurst = TimeSpan.FromMilliseconds(600);

    private readonly FolderEvents _events = new(warn);
    private readonly ConcurrentDictionary<string, FileStamp?> _polled = [];
    private readonly ConcurrentDictionary<string, bool> _isCovered = [];
    private readonly List<Func<bool>> _awaited = [];
    private HashSet<string> _given = [];

    /// <summary>Starts a look. From now on, a change to any of these full paths, or in it, calls for the next.</summary>
    public void Begin(string[] paths)
    {
        _polled.Clear();
        _isCovered.Clear();
        _awaited.Clear();
        _given = [.. paths];
        foreach (var path in paths) _polled[path] = FileStamp.Of(path);
        _events.ListenTo(paths);
    }

    /// <summary>Stamps a full path that the look is about to rely on, and sees to it that a change there is noticed.</summary>
    public FileStamp? Visit(string path)
    {
        var stamp = FileStamp.Of(path);
        var folder = Path.GetDirectoryName(path) ?? path;
        if (stamp is not { IsLinked: false } || !IsCovered(folder)) _polled.TryAdd(path, stamp);
        if (!IsCovered(folder) && !_given.Contains(path)) PollUpFrom(folder);
        return stamp;
    }

    /// <summary>Sees to it that a change at a full path is noticed, wherever that lies and even if nothing is there.</summary>
    public void Poll(string path) => _polled.GetOrAdd(path, FileStamp.Of);

    /// <summary>Asks for the next look once something holds that neither an event nor a stamp would show.</summary>
    public void LookAgainWhen(Func<bool> condition) => _awaited.Add(condition);

    public void LookAgainSoon() => LookAgainWhen(() => true);

    /// <summary>Returns when it is time to look.</summary>
    /// <param name="longest">When it is in any case.</param>
    /// <param name="cancellation">Stops the wait.</param>
    public async Task WaitAsync(TimeSpan longest, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        var rest = PollEvery;
        while (!await _events.TakeAsync(rest, cancellation) && waiting.Elapsed < longest)
        {
            var polling = Stopwatch.StartNew();
            if (_awaited.Exists(holds => holds()) || _polled.Any(path => FileStamp.Of(path.Key) != path.Value)) break;
            rest = TimeSpan.FromTicks(Math.Max(PollEvery.Ticks, polling.Elapsed.Ticks * RestPerWork));
        }

        var burst = Stopwatch.StartNew();
        do await Task.Delay(Quiet, cancellation);
        while (_events.Take() && burst.Elapsed < LongestBurst);
    }

    public void Dispose() => _events.Dispose();

    // A new file shows in the stamp of its folder. The given paths are polled already, so the way up ends at one of them.
    private void PollUpFrom(string folder)
    {
        for (var path = folder; path is not null && !_polled.ContainsKey(path); path = Path.GetDirectoryName(path))
        {
            _polled[path] = FileStamp.Of(path);
        }
    }

    // A link on the way can be turned elsewhere with no event, so only a path that is its own real path will do.
    private bool IsCovered(string folder) =>
        _isCovered.GetOrAdd(folder, path => RealPath.Of(path) is { } real && _events.Covers(real) && !IsBehindInnerLink(path));

    // A link in a given path itself is no such risk, since that path is polled.
    private bool IsBehindInnerLink(string folder) =>
        !_given.Contains(folder)
            && Path.GetDirectoryName(folder) is { } above
            && (new DirectoryInfo(folder).LinkTarget is not null || !IsCovered(above));
}
