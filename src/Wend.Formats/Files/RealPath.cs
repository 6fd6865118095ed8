namespace Wend.Formats.Files;

/// <summary>Paths with every symbolic link along them resolved.</summary>
internal static class RealPath
{
    /// <summary>As in Linux: more links than this in one path are taken for a circle.</summary>
    private const int MostLinks = 40;

    /// <summary>Null if the path leads nowhere.</summary>
    public static string? Of(string path)
    {
        var ahead = new Stack<string>();
        var resolved = Enter(Path.GetFullPath(path), "", ahead);
        for (var links = 0; ahead.TryPop(out var segment);)
        {
            var next = Path.GetFullPath(Path.Join(resolved, segment));
            if (new FileInfo(next).LinkTarget is not { } target) resolved = next;
            else if (++links > MostLinks) return null;
            else resolved = Enter(target, resolved, ahead);
        }
        return Path.Exists(resolved) ? resolved : null;
    }

    public static bool IsWithin(string path, string folder) =>
        path == folder
            || path.StartsWith(
                Path.EndsInDirectorySeparator(folder) ? folder : folder + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    /// <summary>Queues a path's segments, and returns the folder that they start from.</summary>
    private static string Enter(string path, string current, Stack<string> ahead)
    {
        var root = Path.GetPathRoot(path) ?? "";
        var segments = path[root.Length..].Split(
            [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
        foreach (var segment in segments.Reverse()) ahead.Push(segment);
        return root.Length > 0 ? root : current;
    }
}
