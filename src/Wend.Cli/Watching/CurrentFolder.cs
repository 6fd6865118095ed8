using Wend.Formats.Files;

namespace Wend.Cli.Watching;

/// <summary>
/// A process stays in its folder even if that is deleted or moved away, whereas the user means whichever folder has the path.
/// </summary>
internal sealed class CurrentFolder(string[] paths)
{
    private readonly string _path = Environment.CurrentDirectory;

    public string[] FullPaths => [.. paths.Select(FullPathOf)];

    /// <summary>Enters the folder again, and returns the paths that lead somewhere from it.</summary>
    public string[] Reenter()
    {
        var isThere = Directory.Exists(_path);
        if (!isThere)
        {
            // Nothing can be asked of the file system from a deleted folder, not even by a full path.
            Environment.CurrentDirectory = Path.GetPathRoot(_path)!;
        }
        else if (!Array.TrueForAll(paths, Path.IsPathRooted))
        {
            Environment.CurrentDirectory = _path;
        }
        return Array.FindAll(paths, path => (isThere || Path.IsPathRooted(path)) && RealPath.Of(FullPathOf(path)) is not null);
    }

    private string FullPathOf(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, _path));
}
