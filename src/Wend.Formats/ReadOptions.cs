using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Formats;

/// <summary>The choices that apply to all the files of one load.</summary>
internal sealed record ReadOptions
{
    public static ReadOptions Default { get; } = new();

    /// <summary>Overrides extensions and content.</summary>
    public Format? Format { get; init; }

    /// <summary>Whether the command is to find the files that are RDF/XML or JSON-LD, and send them as those.</summary>
    public bool WantsRdf { get; init; }

    /// <summary>The encoding of files that have no byte-order mark.</summary>
    public string? Encoding { get; init; }

    /// <summary>More attributes or members that hold a URI.</summary>
    public IReadOnlyList<string> LinkNames { get; init; } = [];

    /// <summary>More attributes or members that hold ids of the same document.</summary>
    public IReadOnlyList<string> IdrefNames { get; init; } = [];

    /// <summary>More attributes or members that give their owner an id.</summary>
    public IReadOnlyList<string> IdNames { get; init; } = [];

    /// <summary>Places that hold links, each as <c>GLOB=a.b.c</c>.</summary>
    public IReadOnlyList<string> LinkPlaces { get; init; } = [];

    /// <summary>More files that a link to their folder finds.</summary>
    public IReadOnlyList<string> IndexNames { get; init; } = [];

    /// <inheritdoc cref="ReadRules.IsStrict"/>
    public bool IsStrict { get; init; }

    public Limits Limits { get; init; } = Limits.Default;

    /// <summary>
    /// If set, data is read without its links, and the items of its top array are handed to this a batch at a time, so that the
    /// file need not fit in memory. The document that is returned has only the last batch.
    /// </summary>
    public Action<Document>? OnItems { get; init; }
}

/// <summary>
/// Finds an external DTD, a file that one includes, or a JSON-LD context. It is the only way for a reader to get at another file.
/// </summary>
/// <param name="name">The DTD's system identifier, resolved against the source's name as a link would be.</param>
/// <returns>Its bytes, or null if it is absent or out of bounds.</returns>
internal delegate byte[]? DtdLookup(string name);

/// <summary>Who a stream of bytes is.</summary>
/// <param name="Name">The source's name.</param>
internal sealed record SourceOrigin(string Name)
{
    /// <summary>
    /// What a link's leading <c>/</c> stands for: the name of the loaded folder, ending in <c>/</c> unless empty.
    /// </summary>
    public string Root { get; init; } = "";

    /// <summary>
    /// Whether the root is the folder's path on a site, as <c>--base /proj/</c> says, and not its place on disk.
    /// </summary>
    public bool IsRootOnSite { get; init; }

    /// <summary>
    /// Both of those as they are sent and stored. A path on a site starts with <c>/./</c>, which no folder's name does.
    /// </summary>
    public string MarkedRoot
    {
        get => IsRootOnSite ? "/." + Root : Root;
        init
        {
            IsRootOnSite = value.StartsWith("/./", StringComparison.Ordinal);
            Root = IsRootOnSite ? value[2..] : value;
        }
    }

    /// <summary>Whether it is a server's answer, and not a file: it is named by a URL, and lies in no folder.</summary>
    public bool IsCrawled => Root == "" && SourceName.OriginLength(Name) > 0;

    /// <summary>Whether it was merely found in a folder, where content that only resembles a format is no error.</summary>
    public bool MayBeBare { get; init; }

    public DtdLookup Dtds { get; init; } = _ => null;

    /// <summary>Finds an external entity, where the bounds for those are narrower than for <see cref="Dtds"/>.</summary>
    public DtdLookup? Entities { get; init; }

    /// <summary>A link to one of these names is taken to lead where that does.</summary>
    public IReadOnlyDictionary<string, string>? Redirects { get; init; }

    public LinkResolver NewResolver() => new(Name, Root, IsRootOnSite);
}

/// <summary>What a reader knows besides the text.</summary>
/// <param name="Origin">The source being read.</param>
/// <param name="Options">The load's choices.</param>
/// <param name="Warn">Takes a remark for the user.</param>
internal sealed record ReadContext(SourceOrigin Origin, ReadOptions Options, Action<string> Warn)
{
    public Limits Limits => Options.Limits;

    /// <summary>Null unless the source is read as XML.</summary>
    public XmlFacts? Xml { get; init; }

    /// <summary>What it is being read as.</summary>
    public Format Format { get; init; }
}
