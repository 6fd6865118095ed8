using Wend.Formats.Files;
using Wend.Graph;

namespace Wend.Cli;

/// <summary>Turns a path that a user types into the name that its file has as a source, and back.</summary>
internal sealed class FileNames
{
    // For each given path: what the names of its files start with, and the full path of their folder.
    private readonly (string Root, string Folder)[] _places;

    public FileNames(string[] paths, FileChoices choices) => _places =
    [
        .. from path in paths
           where path != FileSet.StandardInput && Path.Exists(path)
           let folder = Directory.Exists(path) || Archives.KindByName(path) is not null ? path : Path.GetDirectoryName(path)!
           select (choices.RootOf(folder), Path.GetFullPath(folder == "" ? "." : folder)),
    ];

    /// <summary>Leaves every name as it is.</summary>
    public static FileNames None { get; } = new([], new FileChoices());

    public IEnumerable<string> Roots => _places.Select(place => place.Root).Distinct();

    /// <param name="typed">A name, a node id, or the path of a file that may be gone.</param>
    /// <param name="isFile">Whether it surely means a file. Otherwise a plain word may be a graph node.</param>
    public string NameOf(string typed, bool isFile)
    {
        if (typed == "" || typed.Contains('\0') || SourceName.OriginLength(typed) > 0 || IsName(typed)) return typed;
        if (!isFile && !Path.IsPathRooted(typed) && !File.Exists(typed.Split('#')[0])) return typed;

        var full = Path.GetFullPath(typed);
        var names =
            from place in _places
            from folder in (string?[])[place.Folder, RealPath.Of(place.Folder)]
            where folder is not null && RealPath.IsWithin(full, folder)
            select place.Root + Path.GetRelativePath(folder, full).Replace(Path.DirectorySeparatorChar, '/');
        return names.FirstOrDefault(typed);
    }

    /// <summary>Where an editor finds a source: at its name, unless <c>--base</c> gave it that.</summary>
    public string PathOf(string name)
    {
        var paths =
            from place in _places
            where name.StartsWith(place.Root, StringComparison.Ordinal) && !name.Contains('\0')
            select Path.Join(place.Folder, name[place.Root.Length..]);
        var path = paths.FirstOrDefault(File.Exists);
        return path is null || path == Path.GetFullPath(name) ? name : Path.GetRelativePath(".", path);
    }

    /// <summary>Whether a path on disk lies within a given folder.</summary>
    public bool Covers(string path) => _places.Any(place => RealPath.IsWithin(Path.GetFullPath(path), place.Folder));

    private bool IsName(string typed)
    {
        var name = SourceName.Normalise(typed);
        var leavesCurrent = Path.IsPathRooted(name) || name.StartsWith("../", StringComparison.Ordinal);
        return Roots.Any(root => root == "" ? !leavesCurrent : name.StartsWith(root, StringComparison.Ordinal));
    }
}
