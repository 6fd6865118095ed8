namespace Wend.Graph;

/// <summary>Turns a URI reference into the name of a source. It works on text alone, and opens nothing.</summary>
/// <param name="baseName">The name that references are relative to. It is taken literally, not percent-decoded.</param>
/// <param name="root">
/// The name of the loaded folder. A leading <c>/</c> stands for it, unless the base is an absolute URL. If it is itself a URL,
/// that site is made of files, which ignore a query.
/// </param>
/// <param name="isRootOnSite">Whether the root is a path on a site, so that a leading <c>/</c> is the top of that site.</param>
internal sealed class LinkResolver(string baseName, string root, bool isRootOnSite = false)
{
    private readonly int _originLength = SourceName.OriginLength(baseName);
    private readonly string _rootOrigin = root[..SourceName.OriginLength(root)];
    private readonly Expansion _expansion = Expansion.Current;

    /// <summary>The resolver for a document with <c>&lt;base href&gt;</c>.</summary>
    public LinkResolver Rebased(string reference) => new(Combine(reference.Split('#')[0]), root, isRootOnSite);

    /// <summary>The source named by a reference without a fragment.</summary>
    public string Resolve(string reference)
    {
        var name = Combine(reference);
        if (name == "") return NameAliases.TopFolder;

        // A folder's aliases find its page, but none has a query.
        var query = SourceName.OriginLength(name) > 0 ? name.IndexOf('?') : -1;
        return query > 0 && name[query - 1] == '/' ? name.Insert(query, "index.html") : name;
    }

    /// <summary>Whether a name is on the same site as the loaded folder, but outside it.</summary>
    public bool LeavesBase(string name)
    {
        var isOnSite = _rootOrigin == "" ? isRootOnSite && name.StartsWith('/') : HasRootOrigin(name);
        return isOnSite && !name.StartsWith(root, StringComparison.Ordinal) && name != root[..^1];
    }

    private static (string Path, string Query) SplitQuery(string text) =>
        text.IndexOf('?') is >= 0 and var mark ? (text[..mark], text[mark..]) : (text, "");

    private static string FolderOf(string path) => path[..(path.LastIndexOf('/') + 1)];

    // An escaped slash separates nothing, so it stays escaped.
    private static string DecodePath(string path) =>
        path.Contains('%') ? Uri.UnescapeDataString(path.Replace("%2F", "%252F", StringComparison.OrdinalIgnoreCase)) : path;

    private bool HasRootOrigin(string name) => name.AsSpan(0, SourceName.OriginLength(name)).SequenceEqual(_rootOrigin);

    private string Combine(string reference)
    {
        var schemeLength = SourceName.SchemeLength(reference);
        var (written, query) = SplitQuery(reference);
        if (schemeLength > 0 && !WebOrigin.IsSpecial(reference[..schemeLength])) return Absolute(written, query);

        _expansion.ChargeName(baseName.Length + root.Length);
        var path = written[schemeLength..].Replace('\\', '/');
        var ownScheme = _originLength > 0 ? baseName[..SourceName.SchemeLength(baseName)] : null;
        var scheme = schemeLength > 0 ? reference[..schemeLength] : ownScheme ?? "https:";
        var hasOtherScheme = schemeLength > 0 && !scheme.Equals(ownScheme, StringComparison.OrdinalIgnoreCase);
        return hasOtherScheme || path.StartsWith("//", StringComparison.Ordinal)
            ? Absolute($"{scheme}//{path.TrimStart('/')}", query)
            : Relative(DecodePath(path), query);
    }

    private string Absolute(string url, string query)
    {
        var originLength = SourceName.OriginLength(url);
        if (originLength == 0) return Uri.UnescapeDataString(url + query);

        // The user may have spelled the folder's site in any way, and its sources are named so.
        var origin = WebOrigin.Canonical(url[..originLength]);
        if (_rootOrigin != "" && origin == WebOrigin.Canonical(_rootOrigin)) origin = _rootOrigin;
        return UrlOf(origin, DecodePath(url[originLength..]), query);
    }

    private string Relative(string path, string query)
    {
        if (_originLength == 0)
        {
            if (path.Length == 0) return baseName;
            if (path[0] != '/') return SourceName.Normalise(FolderOf(baseName) + path);
            return isRootOnSite ? SourceName.Normalise(path) : SourceName.Normalise(root + SourceName.Normalise(path)[1..]);
        }

        if (path.Length == 0 && query.Length == 0) return baseName;
        var basePath = SplitQuery(baseName[_originLength..]).Path;
        var joined = path.Length == 0 ? basePath : path[0] == '/' ? path : FolderOf(basePath) + path;
        return UrlOf(baseName[.._originLength], joined, query);
    }

    private string UrlOf(string origin, string path, string query) =>
        origin + SourceName.Normalise("/" + path) + (origin == _rootOrigin ? "" : Uri.UnescapeDataString(query));
}
