using System.Collections.Concurrent;
using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>
/// Tells whether a link's target is on disk although a load leaves it out: it is hidden, excluded, or lies outside what was
/// named. No file is opened.
/// </summary>
internal sealed class UnreadFiles
{
    private readonly List<(string Root, string Folder)> _folders = [];
    private readonly HashSet<string> _read = [];
    private readonly HashSet<string> _readFolders = [];
    private readonly HashSet<string> _passedOver = [];
    private readonly ConcurrentDictionary<string, bool> _answers = [];

    /// <summary>Says that names which start with a root are paths from a folder. The empty root takes any path.</summary>
    public void AddFolder(string root, string folder)
    {
        if (!_folders.Contains((root, folder))) _folders.Add((root, folder));
    }

    /// <summary>Takes a hidden or unwanted entry of a folder or an archive. A folder's name ends in a slash.</summary>
    public void AddPassedOver(string name) => _passedOver.Add(name);

    public void AddRead(string name)
    {
        _read.Add(name);
        for (var end = name.LastIndexOf('/'); end > 0 && _readFolders.Add(name[..end]);) end = name.LastIndexOf('/', end - 1);
    }

    public bool Has(string target) => !_read.Contains(target) && _answers.GetOrAdd(target, Look);

    /// <summary>Null unless the name is that of a file on disk.</summary>
    public string? PathOfFile(string name) => name.Contains('\0') ? null : PathsOf(name).FirstOrDefault(IsFile);

    /// <summary>
    /// What was passed over, for a server, which cannot look. A folder of which nothing was read stands for all that is in it.
    /// </summary>
    public string[] List() => [.. _passedOver.Select(WidestUnread).Distinct()];

    private string WidestUnread(string name)
    {
        while (name.TrimEnd('/').LastIndexOf('/') is > 0 and var slash && !_readFolders.Contains(name[..slash]))
        {
            name = name[..(slash + 1)];
        }
        return name;
    }

    // A symbolic link that leads nowhere exists, but a browser finds nothing there.
    private static bool IsFile(string path) => File.Exists(path) && RealPath.Of(path) is not null;

    private bool Look(string target)
    {
        string[] names = [target, .. NameAliases.SourcesFor(target).Select(candidate => candidate.Source)];
        if (target.Contains('\0') || Array.Exists(names, _read.Contains)) return false;

        // A folder of which something was read is known, and so is what it lacks.
        var mayBeFolder = target != NameAliases.TopFolder && !_readFolders.Contains(target.TrimEnd('/'));
        return Array.Exists(names, name => _passedOver.Contains(name) || PathsOf(name).Any(IsFile))
            || (mayBeFolder && PathsOf(target).Any(Directory.Exists));
    }

    private IEnumerable<string> PathsOf(string name) =>
        from place in _folders
        where name.StartsWith(place.Root, StringComparison.Ordinal)
        let below = name[place.Root.Length..]
        where SourceName.SchemeLength(below) == 0 && !below.StartsWith("//", StringComparison.Ordinal)
        select place.Root.Length == 0 ? Path.Combine(place.Folder, below) : Path.Join(place.Folder, below);
}
