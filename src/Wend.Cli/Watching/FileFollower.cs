using System.Diagnostics;
using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli.Watching;

/// <summary>
/// Looks at some files again and again. The <see cref="Lookout"/> only says when: each look finds all the files afresh, as a load
/// does, and a <see cref="Mirror"/> compares them with what a database holds. So neither a save by rename nor an overflow of
/// events in a large checkout loses anything.
/// </summary>
internal sealed class FileFollower : IDisposable
{
    /// <summary>Looks for no reason take about one part in this many of the time, and come at most once a second.</summary>
    private const int IdlePerFinding = 100;

    private readonly string[] _paths;
    private readonly FileLoad _load;
    private readonly Func<Look, CancellationToken, Task> _take;
    private readonly CurrentFolder _currentFolder;
    private readonly Lookout _lookout;
    private HashSet<string> _remarks = [];
    private TimeSpan _findingTime;

    /// <param name="paths">Files and folders as typed.</param>
    /// <param name="load">Finds the files.</param>
    /// <param name="take">Is given each look.</param>
    public FileFollower(string[] paths, FileLoad load, Func<Look, CancellationToken, Task> take)
    {
        CheckWatchable(paths);
        (_paths, _load, _take) = (paths, load, take);
        _currentFolder = new CurrentFolder(paths);
        _lookout = new Lookout(load.Terminal.Warn);
    }

    /// <exception cref="ProblemException">One of the paths is no file or folder.</exception>
    public static void CheckWatchable(string[] paths)
    {
        static bool IsStream(string path) =>
            path == FileSet.StandardInput
                || FileStamp.Of(path) is { IsSpecial: true }
                || (File.Exists(path) && Archives.KindByName(path) is not null);

        if (Array.Find(paths, IsStream) is { } stream)
        {
            throw ProblemException.BadInput($"{stream}: only files and folders can be watched");
        }
        if (Array.Find(paths, path => !Path.Exists(path)) is { } absent)
        {
            throw ProblemException.BadInput($"{absent}: no such file or folder");
        }
    }

    /// <summary>Looks whenever there is reason to, until cancelled. One <see cref="LookAsync"/> comes first.</summary>
    public async Task FollowAsync(CancellationToken cancellation)
    {
        string? lastFailure = null;
        var failureCount = 0;
        while (true)
        {
            var idle = TimeSpan.FromSeconds(Math.Max(1, _findingTime.TotalSeconds * IdlePerFinding));
            await _lookout.WaitAsync(idle, cancellation);
            try
            {
                await LookAsync(cancellation);
                (lastFailure, failureCount) = (null, 0);
            }
            catch (Exception error) when (IsOfFiles(error))
            {
                // Mostly something went while it was being listed. Only a failure that lasts is worth a word.
                failureCount = error.Message == lastFailure ? failureCount + 1 : 1;
                lastFailure = error.Message;
                if (failureCount == 2) _load.Terminal.Warn($"no change is followed until this is mended: {error.Message}");
                _lookout.LookAgainSoon();
            }
        }
    }

    public async Task LookAsync(CancellationToken cancellation)
    {
        HashSet<string> remarks = [];
        void Warn(string remark)
        {
            if (remarks.Add(remark) && !_remarks.Contains(remark)) _load.Terminal.Warn(remark);
        }

        var began = DateTime.UtcNow;
        _lookout.Begin(_currentFolder.FullPaths);
        var present = _currentFolder.Reenter();
        var finding = Stopwatch.StartNew();
        using var found = _load.Find(present, Warn);
        found.OnDtdPath = _lookout.Poll;
        StampedFile[] files = [.. found.Files.Select(Stamp).OfType<StampedFile>()];
        _findingTime = finding.Elapsed;

        await _take(new Look(found, files, [.. _paths.Except(present)], began, _lookout, Warn), cancellation);
        _remarks = remarks;
    }

    public void Dispose() => _lookout.Dispose();

    private static bool IsOfFiles(Exception error) =>
        error is ProblemException { Kind: ProblemKind.BadInput } or UnauthorizedAccessException
            || (error is IOException failure && !Terminal.IsClosedPipe(failure));

    // The listing's length is older than the stamp, and a file that was listed as empty would not be opened.
    private StampedFile? Stamp(SourceFile file) => _lookout.Visit(file.Path) is { } stamp
        ? new StampedFile(file.Content is null ? file with { Length = stamp.IsSpecial ? 0 : stamp.Length } : file, stamp)
        : null;
}
