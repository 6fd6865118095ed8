using System.Collections.Concurrent;
using System.Text;
using Wend.Formats.Xml;
using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>
/// Finds the DTDs and external entities that are not where a document says: by a catalog, or by name among the given files.
/// </summary>
/// <param name="given">By name. It is complete before the first question.</param>
/// <param name="catalog">The user's catalogs.</param>
/// <param name="onPath">Hears of a path from a catalog before it is read.</param>
internal sealed class DtdFinder(IReadOnlyDictionary<string, SourceFile> given, XmlCatalog catalog, Action<string> onPath)
{
    /// <summary>What the name of a catalog's file has before its path, so that its modules resolve against it.</summary>
    private const string CatalogOrigin = "file://catalog";

    private readonly ConcurrentDictionary<string, byte[]?> _answers = [];
    private readonly ConcurrentDictionary<string, string> _catalogued = [];

    private ILookup<string, string> ByFileName => field ??= given.Keys.ToLookup(FileNameOf);

    /// <summary>Answers a question for a place, or gives a file that was given or that a catalog has named.</summary>
    public byte[]? Find(string name)
    {
        if (DtdNotes.AsPlace(name) is var (publicId, systemId))
        {
            return _answers.GetOrAdd(name, _ => Place(publicId, systemId) is { } place ? Encoding.UTF8.GetBytes(place) : null);
        }
        if (given.TryGetValue(name, out var file)) return _answers.GetOrAdd(name, _ => Read(file));
        if (PathInCatalog(name) is not { } path) return null;
        onPath(path);
        return _answers.GetOrAdd(name, _ => Read(path));
    }

    private static byte[]? Read(string path) =>
        RealPath.Of(path) is { } real && new FileInfo(real) is { Exists: true, Length: > 0 } ? File.ReadAllBytes(real) : null;

    private static string FileNameOf(string name) => name[(name.LastIndexOf('/') + 1)..];

    private static byte[]? Read(SourceFile file)
    {
        // What has no length is empty if it is in a folder. Otherwise it is a pipe, or its archive's copy was not kept.
        if (file.Length == 0) return file is { Content: null, Origin.MayBeBare: true } ? [] : null;
        using var bytes = file.Open();
        using var copy = new MemoryStream();
        bytes.CopyTo(copy);
        return copy.ToArray();
    }

    private string? Place(string publicId, string systemId)
    {
        if (publicId == DtdNotes.ByFileName)
        {
            // Of several, the one whose folders agree with the URL's the furthest, as with versions of one DTD.
            var steps = Uri.UnescapeDataString(systemId).Split('/');
            int Agreement(string name) =>
                Enumerable.Reverse(name.Split('/')).Zip(Enumerable.Reverse(steps)).TakeWhile(
                    pair => pair.First == pair.Second).Count();
            return ByFileName[steps[^1]].OrderByDescending(Agreement).ThenBy(
                name => name, StringComparer.Ordinal).FirstOrDefault();
        }
        if (catalog.Find(publicId, systemId) is not { } path) return null;
        var place = CatalogOrigin + SourceName.Normalise("/" + path.Replace(Path.DirectorySeparatorChar, '/'));
        _catalogued[place] = path;
        return place;
    }

    // A catalog often lists only a DTD's main file, so the modules in that file's folder, or in one beside it, are allowed too.
    private string? PathInCatalog(string name)
    {
        if (!name.StartsWith(CatalogOrigin + "/", StringComparison.Ordinal)) return null;
        if (_catalogued.TryGetValue(name, out var listed)) return listed;
        if (Path.GetExtension(name).ToLowerInvariant() is not (".dtd" or ".ent" or ".mod")) return null;
        if (name.Split('/', '\\').Any(step => step.StartsWith('.')) || name.Contains('\0')) return null;
        foreach (var (place, path) in _catalogued)
        {
            var above = Path.GetDirectoryName(Path.GetDirectoryName(path));
            var prefix = string.Join('/', place.Split('/')[..^2]) + "/";
            if (above is not null && name.StartsWith(prefix, StringComparison.Ordinal))
            {
                return Path.Join(above, name[prefix.Length..]);
            }
        }
        return null;
    }
}
