using System.Collections.Concurrent;
using System.Xml;
using System.Xml.Linq;
using Wend.Graph;

namespace Wend.Formats.Files;

/// <summary>
/// OASIS XML catalogs, which say where on this machine the DTD of an identifier is. Only files are ever opened.
/// </summary>
internal sealed class XmlCatalog
{
    private readonly ConcurrentDictionary<string, Entry[]> _entries = [];
    private readonly string[] _files;

    /// <param name="named">Catalogs that the user has named, which must be readable.</param>
    /// <param name="listed">As in <c>XML_CATALOG_FILES</c>: paths or URLs between spaces. A bad one is passed over.</param>
    public XmlCatalog(IEnumerable<string> named, string? listed)
    {
        static string PathOf(string text) =>
            Uri.TryCreate(text, UriKind.Absolute, out var url) && url.IsFile ? url.LocalPath : Path.GetFullPath(text);

        foreach (var file in named)
        {
            if (!File.Exists(file)) throw ProblemException.BadInput($"{file}: no such catalog");
            _entries[Path.GetFullPath(file)] = Read(Path.GetFullPath(file), out var failure)
                ?? throw ProblemException.BadInput($"{file}: {failure}");
        }
        var others = (listed ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        _files = [.. named.Select(Path.GetFullPath), .. others.Select(PathOf)];
    }

    public static XmlCatalog Empty { get; } = new([], listed: null);

    /// <summary>The full path of the file for some identifiers, or null.</summary>
    public string? Find(string publicId, string systemId) => FindIn(_files, Squeezed(publicId), systemId, []);

    private static string Squeezed(string id) => string.Join(' ', id.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static Entry[]? Read(string path, out string failure)
    {
        failure = "it is no XML catalog";
        try
        {
            if (new FileInfo(path) is not { Exists: true, Length: > 0 }) return null;
            using var bytes = File.OpenRead(path);
            using var reader = XmlReader.Create(bytes, new() { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
            var root = XDocument.Load(reader).Root!;
            var place = new Uri("file:///" + string.Join('/', path.Split('/', '\\').Select(Uri.EscapeDataString)).TrimStart('/'));
            return root.Name.LocalName == "catalog" ? [.. root.Descendants().SelectMany(each => EntryOf(each, place))] : null;
        }
        catch (Exception error) when (error is XmlException or IOException or UnauthorizedAccessException or UriFormatException)
        {
            failure = error.Message;
            return null;
        }
    }

    private static IEnumerable<Entry> EntryOf(XElement element, Uri place)
    {
        string? First(params string[] names) =>
            names.Select(name => element.Attribute(name)?.Value).OfType<string>().FirstOrDefault();

        if (First("uri", "rewritePrefix", "catalog") is not { } target) yield break;
        var bases = element.AncestorsAndSelf().Reverse().Attributes(XNamespace.Xml + "base");
        var url = new Uri(bases.Aggregate(place, (outer, inner) => new Uri(outer, inner.Value)), target);
        var key = First(
            "systemId", "publicId", "name", "systemIdStartString", "publicIdStartString", "uriStartString", "systemIdSuffix");
        if (url is { IsFile: true, IsUnc: false })
        {
            yield return new Entry(element.Name.LocalName, Squeezed(key ?? ""), url.LocalPath);
        }
    }

    // In the standard's order. Unlike there, an entry that leads to no file does not end the search.
    private string? FindIn(IEnumerable<string> files, string publicId, string systemId, HashSet<string> seen)
    {
        foreach (var file in files.Where(seen.Add))
        {
            var entries = _entries.GetOrAdd(file, path => Read(path, out _) ?? []);
            IEnumerable<Entry> Starting(string id, params string[] kinds) => entries
                .Where(entry => id != "" && kinds.Contains(entry.Kind) && id.StartsWith(entry.Key, StringComparison.Ordinal))
                .OrderByDescending(entry => entry.Key.Length);
            string? Existing(IEnumerable<string?> paths) => paths.FirstOrDefault(File.Exists);
            string? Exact(string id, params string[] kinds) =>
                Existing(Starting(id, kinds).Where(entry => entry.Key == id).Select(entry => entry.Path));
            string? Within(IEnumerable<Entry> catalogs) => FindIn(catalogs.Select(entry => entry.Path), publicId, systemId, seen);

            var suffixes =
                entries.Where(entry => entry.Kind == "systemSuffix" && systemId.EndsWith(entry.Key, StringComparison.Ordinal));
            var found = Exact(systemId, "system", "uri")
                ?? Existing(Starting(systemId, "rewriteSystem", "rewriteURI").Select(entry => entry.Rewrite(systemId)))
                ?? Existing(suffixes.OrderByDescending(entry => entry.Key.Length).Select(entry => entry.Path))
                ?? Within(Starting(systemId, "delegateSystem", "delegateURI"))
                ?? Exact(publicId, "public")
                ?? Within(Starting(publicId, "delegatePublic"))
                ?? Within(entries.Where(entry => entry.Kind == "nextCatalog"));
            if (found is not null) return found;
        }
        return null;
    }

    private sealed record Entry(string Kind, string Key, string Path)
    {
        /// <summary>The rest of an identifier is the document's own text, so it may not climb out of the folder.</summary>
        public string? Rewrite(string id) =>
            Uri.UnescapeDataString(id[Key.Length..]) is var rest && rest.Split('/', '\\').Contains("..") ? null : Path + rest;
    }
}
