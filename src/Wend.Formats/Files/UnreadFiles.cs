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
    private readonly HashSet<string> _inArchives = [];
    private readonly ConcurrentDictionary<string, bool> _answers = [];

    /// <summary>Says that names which start with a root are paths from a folder. The empty root takes any path.</summary>
    public void AddFolder(string root, string folder)
    {
        if (!_folders.Contains((root, folder))) _folders.Add((root, folder));
    }

    public void AddFromArchives(IEnumerable<string> passedOver) => _inArchives.UnionWith(passedOver);

    public void AddRead(string name)
    {
        _read.Add(name);
        for (var end = name.LastIndexOf('/'); end > 0 && _readFolders.Add(name[..end]);) end = name.LastIndexOf('/', end - 1);
    }

    public bool Has(string target) => !_read.Contains(target) && _answers.GetOrAdd(target, Look);

    private bool Look(string target)
    {
        string[] names = [target, .. NameAliases.SourcesFor(target).Select(candidate => candidate.Source)];
        if (target.Contains('\0') || Array.Exists(names, _read.Contains)) return false;

        // A folder of which something was read is known, and so is what it lacks.
        var mayBeFolder = target != NameAliases.TopFolder && !_readFolders.Contains(target.TrimEnd('/'));
        return Array.Exists(names, name => _inArchives.Contains(name) || PathsOf(name).Any(File.Exists))
            || (mayBeFolder && PathsOf(target).Any(Directory.Exists));
    }

    private IEnumerable<string> PathsOf(string name) =>
        from place in _folders
        where name.StartsWith(place.Root, StringComparison.Ordinal)
        let below = name[place.Root.Length..]
        where SourceName.SchemeLength(below) == 0 && !below.StartsWith("//", StringComparison.Ordinal)
        select place.Root.Length == 0 ? Path.Combine(place.Folder, below) : Path.Join(place.Folder, below);
}
