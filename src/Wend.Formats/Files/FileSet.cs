using System.Collections.Concurrent;
using Wend.Formats.Xml;
using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>Finds and names the files that a user's paths stand for.</summary>
internal sealed class FileSet : IDisposable
{
    public const string StandardInput = "-";

    private readonly Dictionary<string, SourceFile> _files = [];
    private readonly List<string> _folders = [];
    private readonly ConcurrentDictionary<string, byte[]?> _dtds = [];
    private readonly FileChoices _choices;
    private readonly Unpacker _unpacker;
    private readonly DtdFinder _finder;
    private readonly Action<string> _warn;
    private int _filesSeen;

    /// <param name="paths">Files, folders and archives as typed.</param>
    /// <param name="choices">Which to take, and under what names.</param>
    /// <param name="warn">Hears of what is passed over.</param>
    public FileSet(IEnumerable<string> paths, FileChoices choices, Action<string> warn)
    {
        bool CountedWants(string name)
        {
            _filesSeen++;
            return choices.Wants(name);
        }
        _choices = choices with { Wants = CountedWants };
        (_warn, _unpacker) = (warn, new Unpacker(_choices, warn));
        _finder = new DtdFinder(_files, choices.Catalog);
        foreach (var path in paths)
        {
            var (rootsBefore, seenBefore) = (Roots.Count, _filesSeen);
            if (path == StandardInput)
            {
                if (_unpacker.AddInput(choices.Input(), choices.Prefix + "stdin", RootName("stdin")))
                {
                    Roots.Add(RootName("stdin"));
                }
            }
            else if (Directory.Exists(path))
            {
                AddFolder(path);
                NoteFolder(path);
            }
            else if (File.Exists(path) && Archives.KindByName(path) is { } kind)
            {
                using var archive = File.OpenRead(path);
                if (_unpacker.Add(kind, archive, path, RootName(path), File.GetLastWriteTimeUtc(path))) Roots.Add(RootName(path));
            }
            else if (File.Exists(path))
            {
                Add(new FileInfo(path), RootName(Path.GetDirectoryName(path)!), Path.GetFileName(path), isInFolder: false);
                NoteFolder(Path.GetDirectoryName(path)!);
            }
            else
            {
                throw ProblemException.BadInput($"{path}: no such file or folder");
            }
            if (Roots.Count > rootsBefore && _filesSeen == seenBefore) EmptyFolders.Add((path, Roots[^1]));
        }
        foreach (var file in _unpacker.Files)
        {
            Add(file with { Origin = file.Origin with { Dtds = name => file.Origin.Dtds(name) ?? _finder.Find(name) } });
        }
        _unpacker.PassedOver.ForEach(Unread.AddPassedOver);
        foreach (var name in _files.Keys) Unread.AddRead(name);
        Files = [.. _files.Values.OrderBy(file => file.Origin.Name, StringComparer.Ordinal)];
    }

    /// <summary>In order of their names.</summary>
    public IReadOnlyList<SourceFile> Files { get; }

    /// <summary>What the names of each given folder's files start with.</summary>
    public List<string> Roots { get; } = [];

    /// <summary>The given folders and archives that hold no file, not even an unwanted one. Hidden files do not count.</summary>
    public List<(string Path, string Root)> EmptyFolders { get; } = [];

    public UnreadFiles Unread { get; } = new();

    public void Dispose() => _unpacker.Dispose();

    // With no prefix, a name is itself a path.
    private void NoteFolder(string typed) =>
        Unread.AddFolder(_choices.Prefix ?? "", Path.GetFullPath(_choices.Prefix is null || typed == "" ? "." : typed));

    private string RootName(string folder) =>
        _choices.Prefix
            ?? (folder.Length == 0 ? "" : SourceName.Normalise(folder.Replace(Path.DirectorySeparatorChar, '/') + "/"));

    private void AddFolder(string typed)
    {
        var root = RootName(typed);
        Roots.Add(root);
        _folders.Add(RealPath.Of(typed)!);

        // Each folder comes with the real paths of those above it, since a link back to one of them is a circle.
        var pending =
            new Stack<(DirectoryInfo Folder, string Below, string[] Route)>([(new DirectoryInfo(typed), "", [_folders[^1]])]);
        while (pending.TryPop(out var next))
        {
            foreach (var entry in List(next.Folder, root + next.Below))
            {
                var below = next.Below + entry.Name;
                if (entry.Name.StartsWith('.'))
                {
                    Unread.AddPassedOver(root + below + (entry is DirectoryInfo ? "/" : ""));
                    continue;
                }
                var real = entry.LinkTarget is null ? Path.Join(next.Route[^1], entry.Name) : RealPath.Of(entry.FullName);
                if (real is null)
                {
                    _warn($"{root}{below}: passed over, as this symbolic link leads nowhere");
                }
                else if (entry is FileInfo file)
                {
                    if (_choices.Wants(below))
                    {
                        Add(entry.LinkTarget is null ? file : new FileInfo(real), root, below, isInFolder: true, file.FullName);
                    }
                    else
                    {
                        Unread.AddPassedOver(root + below);
                    }
                }
                else if (next.Route.Any(above => RealPath.IsWithin(above, real)))
                {
                    _warn($"{root}{below}: passed over, as this symbolic link is circular");
                }
                else
                {
                    pending.Push(((DirectoryInfo)entry, below + "/", [.. next.Route, real]));
                }
            }
        }
    }

    private static FileSystemInfo[] List(DirectoryInfo folder, string name)
    {
        try
        {
            return folder.GetFileSystemInfos();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw ProblemException.BadInput($"{name}: {error.Message}");
        }
    }

    private void Add(FileInfo file, string root, string below, bool isInFolder, string? path = null)
    {
        path ??= file.FullName;
        var name = root + below;
        var origin = new SourceOrigin(name)
        {
            Root = root,
            MayBeBare = isInFolder,
            Dtds = dtd => FindDtd(path, name, dtd, isEntity: false) ?? _finder.Find(dtd),
            Entities = entity => _finder.Find(entity) ?? FindDtd(path, name, entity, isEntity: true),
        };
        Add(new SourceFile(path, file.Exists ? file.Length : 0, file.LastWriteTimeUtc, origin));
    }

    private void Add(SourceFile file)
    {
        var name = file.Origin.Name;
        if (_choices.IsOnSite && !file.Origin.IsCrawled) file = file with { Origin = file.Origin with { IsRootOnSite = true } };
        if (!_files.TryAdd(name, file) && _files[name].Path != file.Path)
        {
            throw ProblemException.BadInput($"{_files[name].Path} and {file.Path} would both be named {name}");
        }
    }

    // The test is on the real path, so that neither ".." nor a symbolic link leads out of bounds.
    private byte[]? FindDtd(string documentPath, string documentName, string dtdName, bool isEntity)
    {
        var originLength = SourceName.OriginLength(documentName);
        if (DtdNotes.IsNote(dtdName) || dtdName.Contains('\0') || SourceName.OriginLength(dtdName) != originLength
            || !dtdName.StartsWith(documentName[..originLength], StringComparison.Ordinal))
        {
            return null;
        }

        var folder = Path.GetDirectoryName(documentPath)!;
        var relative = Path.GetRelativePath(
            Path.GetDirectoryName(Path.GetFullPath("./" + documentName[originLength..]))!,
            Path.GetFullPath("./" + dtdName[originLength..]));
        if (RealPath.Of(Path.GetFullPath(relative, folder)) is not { } real) return null;

        // An entity's text becomes data, so it must be one that the user gave: not hidden, and not merely beside a named file.
        bool IsVisibleIn(string loaded) =>
            !real[loaded.Length..].Split(Path.DirectorySeparatorChar).Any(step => step is ['.', ..]);
        var isAllowed = (!isEntity && Path.GetDirectoryName(real) == RealPath.Of(folder))
            || _folders.Exists(loaded => RealPath.IsWithin(real, loaded) && (!isEntity || IsVisibleIn(loaded)));
        return isAllowed
            ? _dtds.GetOrAdd(real, path => new FileInfo(path) is { Exists: true, Length: > 0 } ? File.ReadAllBytes(path) : null)
            : null;
    }
}
