using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>A file in a folder.</summary>
/// <param name="Below">Its path below that folder.</param>
/// <param name="Path">Its full path, through any symbolic links.</param>
/// <param name="Real">The file that those lead to.</param>
internal sealed record FolderEntry(string Below, string Path, FileInfo Real);

/// <summary>Lists the files in and below a folder, but not those that are hidden or, if so chosen, that git ignores.</summary>
internal sealed class FolderWalk
{
    /// <param name="Folder">A folder that is still to be listed.</param>
    /// <param name="Below">Its path below the first one.</param>
    /// <param name="Route">Its real path and those of the folders above it, since a link back to one of them is a circle.</param>
    /// <param name="Ignored">What the folders above it say, or null if that is not asked.</param>
    private sealed record Pending(DirectoryInfo Folder, string Below, string[] Route, GitIgnore? Ignored);

    private readonly Stack<Pending> _pending = [];
    private readonly string _root;
    private readonly FileChoices _choices;

    private FolderWalk(string typed, string root, FileChoices choices, GitIgnore? ignored)
    {
        (_root, _choices) = (root, choices);
        _pending.Push(new Pending(new DirectoryInfo(typed), "", [RealPath.Of(typed)!], ignored));
        while (_pending.TryPop(out var next))
        {
            try
            {
                List(next);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw ProblemException.BadInput($"{root}{next.Below}: {error.Message}");
            }
        }
    }

    public List<FolderEntry> Files { get; } = [];

    /// <summary>The names of the entries that were left out. A folder's ends in a slash.</summary>
    public List<string> PassedOver { get; } = [];

    /// <summary>The paths, below the folder, of those that only git's patterns left out.</summary>
    public List<string> Ignored { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <param name="typed">The folder.</param>
    /// <param name="root">What the names of its files start with.</param>
    /// <param name="choices">Which to take.</param>
    public static FolderWalk Of(string typed, string root, FileChoices choices)
    {
        var walk = new FolderWalk(typed, root, choices, choices.HonoursGitIgnore ? GitIgnore.Above(RealPath.Of(typed)!) : null);

        // A pattern such as out/* ignores the folder in all but name.
        return walk is { Files: [], Ignored: [_, ..] } ? new FolderWalk(typed, root, choices, ignored: null) : walk;
    }

    private void List(Pending folder)
    {
        var ignored = folder.Ignored?.WithOwnFilesOf(folder.Folder.FullName);
        foreach (var entry in folder.Folder.GetFileSystemInfos())
        {
            var (below, isFolder) = (folder.Below + entry.Name, entry is DirectoryInfo);
            var isHidden = _choices.Hides(entry.Name, isFolder) || (isFolder && entry.FullName == _choices.LeftOut);
            if (isHidden || ignored?.Ignores(entry.Name, isFolder) == true)
            {
                if (!isHidden) Ignored.Add(below);
                PassedOver.Add(_root + below + (isFolder ? "/" : ""));
                continue;
            }

            var isLink = entry.LinkTarget is not null;
            var real = isLink ? RealPath.Of(entry.FullName) : Path.Join(folder.Route[^1], entry.Name);
            if (real is null)
            {
                Warnings.Add($"{_root}{below}: passed over, as this symbolic link leads nowhere");
            }
            else if (entry is FileInfo file)
            {
                Files.Add(new FolderEntry(below, file.FullName, isLink ? new FileInfo(real) : file));
            }
            else if (folder.Route.Any(above => RealPath.IsWithin(above, real)))
            {
                Warnings.Add($"{_root}{below}: passed over, as this symbolic link is circular");
            }
            else
            {
                _pending.Push(new Pending((DirectoryInfo)entry, below + "/", [.. folder.Route, real], ignored?.Into(entry.Name)));
            }
        }
    }
}
