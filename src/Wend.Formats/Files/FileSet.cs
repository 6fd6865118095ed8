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
    private readonly Spool _records = new();
    private readonly DtdFinder _finder;
    private readonly Action<string> _warn;
    private readonly List<string> _seen = [];
    private readonly List<string> _ignored = [];

    /// <param name="paths">Files, folders and archives as typed.</param>
    /// <param name="choices">Which to take, and under what names.</param>
    /// <param name="warn">Hears of what is passed over.</param>
    public FileSet(IEnumerable<string> paths, FileChoices choices, Action<string> warn)
    {
        bool CountedWants(string name)
        {
            _seen.Add(name);
            return choices.Wants(name);
        }
        _choices = choices with { Wants = CountedWants };
        (_warn, _unpacker) = (warn, new Unpacker(_choices, warn));
        _finder = new DtdFinder(_files, choices.Catalog, path => OnDtdPath(path));
        List<SourceFile> named = [];
        foreach (var path in paths)
        {
            var (rootsBefore, seenBefore) = (Roots.Count, _seen.Count);
            if (path == StandardInput)
            {
                if (_unpacker.AddInput(choices.Input(), choices.Prefix + "stdin", _choices.RootOf("stdin")))
                {
                    Roots.Add(_choices.RootOf("stdin"));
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
                var root = _choices.RootOf(path);
                if (_unpacker.Add(kind, archive, path, root, File.GetLastWriteTimeUtc(path))) Roots.Add(root);
            }
            else if (File.Exists(path))
            {
                named.Add(AddNamed(path));
            }
            else
            {
                throw ProblemException.BadInput($"{path}: no such file or folder");
            }
            if (Roots.Count > rootsBefore && _seen.Count == seenBefore) EmptyFolders.Add((path, Roots[^1]));
        }
        foreach (var file in _unpacker.Files)
        {
            Add(file with { Origin = file.Origin with { Dtds = name => file.Origin.Dtds(name) ?? _finder.Find(name) } });
        }
        if (choices.Linked is { } linked) AddLinked(linked, named);
        if (choices.Records is { } records) SplitAll(records);
        foreach (var remark in choices.ReviewPatterns(_seen is [] ? [] : [.. _seen, .. _ignored])) warn(remark);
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

    /// <summary>Hears, on any thread, of each full path at which a DTD or an entity is about to be sought.</summary>
    public Action<string> OnDtdPath { get; set; } = _ => { };

    /// <summary>The names of the files that have become folders of records.</summary>
    public HashSet<string> Split { get; } = [];

    /// <summary>
    /// The names of the files that might have, but were skipped. What a database has of their records must stay.
    /// </summary>
    public HashSet<string> Unsplit { get; } = [];

    public void Dispose()
    {
        _unpacker.Dispose();
        _records.Dispose();
    }

    private void SplitAll(RecordSplitter splitter)
    {
        foreach (var file in _files.Values.OrderBy(file => file.Origin.Name, StringComparer.Ordinal).ToList())
        {
            var name = file.Origin.Name;
            try
            {
                _files[name] = Rereadable(file);
                if (splitter.Split(_files[name], _records, _warn) is not { } records) continue;
                Split.Add(name);
                Roots.Add(name + "/");
                if (records is []) EmptyFolders.Add((name, name + "/"));
                records.ForEach(record => Add(record));
            }
            catch (ProblemException problem) when (splitter.SkipsInvalid)
            {
                _warn($"skipped {problem.Message}");
                Unsplit.Add(name);
            }
            _files.Remove(name);
        }
        if (Split.Count + Unsplit.Count == 0) _warn("--key found no records: it takes JSON Lines, CSV, YAML and JSON arrays");
    }

    // What has no length may be a pipe, and is read a second time if it turns out to hold no records.
    private SourceFile Rereadable(SourceFile file)
    {
        if (file is not { Length: 0, Content: null, Origin.MayBeBare: false }) return file;
        using var pipe = file.Open();
        var whole = _records.Add(pipe, long.MaxValue);
        return file with { Length = whole.Length, Content = whole.Open };
    }

    // With no prefix, a name is itself a path.
    private void NoteFolder(string typed) =>
        Unread.AddFolder(_choices.Prefix ?? "", Path.GetFullPath(_choices.Prefix is null || typed == "" ? "." : typed));

    private void AddFolder(string typed)
    {
        var root = _choices.RootOf(typed);
        Roots.Add(root);
        _folders.Add(RealPath.Of(typed)!);

        var walk = FolderWalk.Of(typed, root, _choices);
        walk.Warnings.ForEach(_warn);
        walk.PassedOver.ForEach(Unread.AddPassedOver);
        _ignored.AddRange(walk.Ignored);
        foreach (var (below, path, file) in walk.Files)
        {
            if (_choices.Wants(below)) Add(file, root + below, root, isInFolder: true, path);
            else Unread.AddPassedOver(root + below);
        }
    }

    private SourceFile AddNamed(string typed)
    {
        var folder = Path.GetDirectoryName(typed)!;
        var root = _choices.RootOf(folder);
        NoteFolder(folder);

        // Its entities are among what it links to.
        if (_choices.Linked is not null) _folders.Add(RealPath.Of(folder == "" ? "." : folder)!);

        // The link of a pipe, such as /dev/fd/63, names no file.
        var file = RealPath.Of(typed) is { } real ? new FileInfo(real) : null;
        return Add(file, root + Path.GetFileName(typed), root, isInFolder: false, Path.GetFullPath(typed));
    }

    private void AddLinked(LinkedFiles linked, List<SourceFile> named)
    {
        HashSet<string> reached = [.. named.Select(file => file.Origin.Name)];
        for (Queue<SourceFile> pending = new(named); pending.TryDequeue(out var holder);)
        {
            var root = holder.Origin.Root;
            foreach (var candidates in linked.CandidatesOf(holder))
            {
                var name = Array.Find(candidates, name => Unread.PathOfFile(name) is not null);
                if (name is null || !reached.Add(name) || _files.ContainsKey(name)) continue;

                var below = name.StartsWith(root, StringComparison.Ordinal) ? name[root.Length..] : Path.GetFileName(name);
                if (_choices.Hides(below.Replace("../", "")) || !_choices.Wants(below)) continue;
                var path = Unread.PathOfFile(name)!;
                pending.Enqueue(Add(new FileInfo(RealPath.Of(path)!), name, root, isInFolder: true, Path.GetFullPath(path)));
            }
        }
    }

    private SourceFile Add(FileInfo? file, string name, string root, bool isInFolder, string path)
    {
        var origin = new SourceOrigin(name)
        {
            Root = root,
            MayBeBare = isInFolder,
            Dtds = dtd => FindDtd(path, name, dtd, isEntity: false) ?? _finder.Find(dtd),
            Entities = entity => _finder.Find(entity) ?? FindDtd(path, name, entity, isEntity: true),
        };
        var length = file is { Exists: true } ? file.Length : 0;
        return Add(new SourceFile(path, length, file?.LastWriteTimeUtc ?? DateTime.MinValue, origin) { IsPipe = file is null });
    }

    private SourceFile Add(SourceFile file)
    {
        var name = file.Origin.Name;
        if (_choices.IsOnSite && !file.Origin.IsCrawled) file = file with { Origin = file.Origin with { IsRootOnSite = true } };
        if (!_files.TryAdd(name, file) && _files[name].Path != file.Path)
        {
            throw ProblemException.BadInput($"{_files[name].Path} and {file.Path} would both be named {name}");
        }
        return file;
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
        var sought = Path.GetFullPath(relative, folder);
        OnDtdPath(sought);
        if (RealPath.Of(sought) is not { } real) return null;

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
