using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>
/// What git ignores in one folder, by the <c>.gitignore</c> files in it and above it. It runs no git, so it works in an unpacked
/// archive too, and knows neither of a user's global list nor of files that were added by force.
/// </summary>
internal sealed class GitIgnore
{
    /// <summary>The patterns of one file, with the number of folders that lie above it.</summary>
    private sealed record Level(int Depth, GitPattern[] Patterns);

    // Innermost first, which is the order in which they count.
    private readonly Level[] _levels;
    private readonly string[] _folders;

    private GitIgnore(Level[] levels, string[] folders) => (_levels, _folders) = (levels, folders);

    public static GitIgnore None { get; } = new([], []);

    /// <summary>
    /// What the rest of its repository says of a folder's entries. That is nothing if the folder is itself ignored, since someone
    /// who names <c>node_modules</c> means it.
    /// </summary>
    public static GitIgnore Above(string folder)
    {
        Stack<DirectoryInfo> route = new([new DirectoryInfo(folder)]);
        while (!IsRepository(route.Peek().FullName))
        {
            if (route.Peek().Parent is not { } parent) return None;
            route.Push(parent);
        }

        var rules = None;
        foreach (var (outer, inner) in route.Zip(route.Skip(1)))
        {
            rules = rules.WithOwnFilesOf(outer.FullName);
            if (rules.Ignores(inner.Name, isFolder: true)) return None;
            rules = rules.Into(inner.Name);
        }
        return rules;
    }

    /// <summary>Adds what the folder itself says. A repository in another is not subject to that one's rules.</summary>
    public GitIgnore WithOwnFilesOf(string folder) =>
        (IsRepository(folder) ? None.With(Path.Join(folder, ".git", "info", "exclude")) : this)
            .With(Path.Join(folder, ".gitignore"));

    /// <summary>The same rules, for the entries of a subfolder.</summary>
    public GitIgnore Into(string name) => _levels is [] ? None : new(_levels, [.. _folders, GitPattern.BytesOf(name)]);

    public bool Ignores(string name, bool isFolder)
    {
        if (_levels is []) return false;
        string[] path = [.. _folders, GitPattern.BytesOf(name)];
        foreach (var (depth, patterns) in _levels)
        {
            var deciding = Array.FindLast(patterns, pattern => pattern.Fits(path.AsSpan(depth), isFolder));
            if (deciding is not null) return !deciding.TakesBack;
        }
        return false;
    }

    private static bool IsRepository(string folder) => Path.Exists(Path.Join(folder, ".git"));

    private GitIgnore With(string file)
    {
        // What has no length may be a pipe, and git follows no symbolic link here.
        if (new FileInfo(file) is not { Exists: true, Length: > 0, LinkTarget: null }) return this;
        GitPattern[] patterns = [.. File.ReadLines(file).Select(GitPattern.Parse).OfType<GitPattern>()];
        return new([new Level(_folders.Length, patterns), .. _levels], _folders);
    }
}
