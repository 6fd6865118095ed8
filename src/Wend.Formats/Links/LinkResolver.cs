using Wend.Graph;

namespace Wend.Formats.Links;

/// <summary>Turns a URI reference into the name of a source. It works on text alone, and opens nothing.</summary>
/// <param name="baseName">The name that references are relative to. It is taken literally, not percent-decoded.</param>
/// <param name="root">What a leading <c>/</c> stands for, unless the base is an absolute URL.</param>
internal sealed class LinkResolver(string baseName, string root)
{
    private readonly int _originLength = SourceName.OriginLength(baseName);
    private readonly Expansion _expansion = Expansion.Current;

    /// <summary>The resolver for a document with <c>&lt;base href&gt;</c>.</summary>
    public LinkResolver Rebased(string reference) => new(Combine(reference.Split('#')[0]), root);

    /// <summary>The source named by a reference without a fragment.</summary>
    public string Resolve(string reference)
    {
        var name = Combine(reference);
        var query = SourceName.OriginLength(name) > 0 ? name.IndexOf('?') : -1;
        var pathEnd = query < 0 ? name.Length : query;
        return pathEnd == 0 || name[pathEnd - 1] == '/' ? name.Insert(pathEnd, "index.html") : name;
    }

    private static (string Path, string Query) SplitQuery(string text) =>
        text.IndexOf('?') is >= 0 and var mark ? (text[..mark], text[mark..]) : (text, "");

    private static string FolderOf(string path) => path[..(path.LastIndexOf('/') + 1)];

    private static string Absolute(string url)
    {
        var originLength = SourceName.OriginLength(url);
        if (originLength == 0) return Uri.UnescapeDataString(url);
        var (path, query) = SplitQuery(url[originLength..]);
        return url[..originLength].ToLowerInvariant() + SourceName.Normalise("/" + Uri.UnescapeDataString(path))
            + Uri.UnescapeDataString(query);
    }

    private string Combine(string reference)
    {
        if (SourceName.SchemeLength(reference) > 0) return Absolute(reference);
        _expansion.ChargeName(baseName.Length + root.Length);
        if (reference.StartsWith("//", StringComparison.Ordinal))
        {
            return Absolute((_originLength > 0 ? baseName[..SourceName.SchemeLength(baseName)] : "https:") + reference);
        }

        var (encodedPath, query) = SplitQuery(reference);
        var path = Uri.UnescapeDataString(encodedPath);
        if (_originLength == 0)
        {
            if (path.Length == 0) return baseName;
            return SourceName.Normalise(path[0] == '/' ? root + SourceName.Normalise(path)[1..] : FolderOf(baseName) + path);
        }

        if (reference.Length == 0) return baseName;
        var basePath = SplitQuery(baseName[_originLength..]).Path;
        var joined = path.Length == 0 ? basePath : path[0] == '/' ? path : FolderOf(basePath) + path;
        return baseName[.._originLength] + SourceName.Normalise("/" + joined) + Uri.UnescapeDataString(query);
    }
}
