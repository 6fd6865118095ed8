namespace Wend.Graph.Documents;

/// <summary>A document as its site holds it. One that lies in a segment may be made anew for each use.</summary>
internal sealed class StoredDocument
{
    private readonly Func<Document>? _read;
    private Document? _content;

    public StoredDocument(int id, Document content, int[] siteLabels, int[] targetIds) =>
        (Id, _content, SiteLabels, TargetIds) = (id, content, siteLabels, targetIds);

    /// <summary>For one whose tree is read only if it is needed.</summary>
    public StoredDocument(int id, Func<Document> read, int[] siteLabels, int[] targetIds) =>
        (Id, _read, SiteLabels, TargetIds) = (id, read, siteLabels, targetIds);

    /// <summary>Its source id, which stays the same when the document is replaced.</summary>
    public int Id { get; }

    public Document Content => _content ??= _read!();

    /// <summary>The number in the site's label table of each of the document's labels.</summary>
    public int[] SiteLabels { get; }

    /// <summary>The source id of each of its link targets. A name has an id whether or not it is loaded.</summary>
    public int[] TargetIds { get; }

    /// <summary>The version that put it, which tells it from others wherever it lies. Zero for one that a query made.</summary>
    public long Version { get; init; }

    /// <summary>If set, it is known without a look at the content that <see cref="Document.LinksPlainly"/>.</summary>
    public bool IsKnownToLinkPlainly { get; init; }

    public bool LinksPlainly => IsKnownToLinkPlainly || Content.LinksPlainly;

    /// <summary>What is wrong with the way of some links through aliases, such as that two could serve.</summary>
    public Fault[] LinkFaults { get; init; } = [];

    public static bool AreSame(StoredDocument? one, StoredDocument? other) =>
        one == other || (one is { Version: > 0 } && (one.Id, one.Version) == (other?.Id, other?.Version));
}
