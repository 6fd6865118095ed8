using System.Diagnostics;

namespace Wend.Cli.Watching;

/// <summary>Keeps a folder that is unmounted, or deleted to be built again, from wiping out its sources.</summary>
internal sealed class DeletionGuard
{
    /// <summary>A folder is deleted file by file, so a look can find it on its way to being missing or empty.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly Stopwatch _sinceChange = new();
    private HashSet<string> _gone = [];

    public bool MayDelete(Look look, string[] gone)
    {
        if (!_gone.SetEquals(gone))
        {
            _gone = [.. gone];
            _sinceChange.Restart();
        }
        if (gone is []) return true;
        if (ObstacleTo(look, gone) is { } obstacle)
        {
            look.Warn(obstacle);
            _gone = [];
            return false;
        }
        if (gone.Length <= LoadPlan.MostLostToEmptyFolders || _sinceChange.Elapsed >= Patience) return true;
        look.Lookout.LookAgainWhen(() => _sinceChange.Elapsed >= Patience);
        return false;
    }

    private static string? ObstacleTo(Look look, string[] gone) => look.Missing is [var path, ..]
        ? $"{path} is missing, so nothing is deleted until it is back; add --force if that is meant"
        : LoadPlan.ObstacleToDeleting(gone, look.Found, "--watch");
}
