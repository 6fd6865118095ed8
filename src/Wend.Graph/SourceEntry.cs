namespace Wend.Graph;

/// <summary>What the site that owns a source's name knows about it, besides its nodes and edges.</summary>
/// <param name="Format">The name of its format.</param>
/// <param name="Length">The bytes that were loaded.</param>
internal sealed record SourceEntry(string Format, long Length)
{
    /// <summary>The version that last changed it. Zero until the change is committed.</summary>
    public long Version { get; init; }

    /// <summary>A writer's own mark, by which it can tell that the source is still as it left it.</summary>
    public string Tag { get; init; } = "";

    /// <summary>A document's bytes as loaded, compressed.</summary>
    public Payload Original { get; init; } = Payload.Empty;

    public ReadRules Rules { get; init; } = ReadRules.Usual;

    /// <summary>If the source is rules that derive edges, their text. It then has no nodes or edges of its own.</summary>
    public string? Program { get; init; }
}

/// <summary>How a document was read, so that it can be read again when it is patched.</summary>
internal sealed record ReadRules(string? Encoding, string Root, string[] LinkNames, string[] IdrefNames, string[] IdNames)
{
    public static ReadRules Usual { get; } = new(null, "", [], [], []);

    /// <summary>Whether links find it only by its own name, and as the <c>index.html</c> of its folder.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Each as <c>GLOB=a.b.c</c>.</summary>
    public string[] LinkPlaces { get; init; } = [];

    public string[] IndexNames { get; init; } = [];

    /// <summary>Whether the source is in a loaded folder, so that what replaces or joins it is read by these rules.</summary>
    public bool IsOfFolder { get; init; }

    /// <summary>What the names in that folder start with. A root that is a path on a site has <c>/.</c> before that.</summary>
    public string Folder => Root.StartsWith("/./", StringComparison.Ordinal) ? Root[2..] : Root;

    /// <summary>Whether all but the encoding is the same.</summary>
    public bool LinksAlike(ReadRules other) =>
        (Root, IsStrict, IsOfFolder) == (other.Root, other.IsStrict, other.IsOfFolder)
        && LinkNames.SequenceEqual(other.LinkNames)
        && IdrefNames.SequenceEqual(other.IdrefNames)
        && IdNames.SequenceEqual(other.IdNames)
        && LinkPlaces.SequenceEqual(other.LinkPlaces)
        && IndexNames.SequenceEqual(other.IndexNames);
}

/// <summary>Some bytes, held in place if they are few, else in the blob store under a key.</summary>
internal sealed record Payload(byte[] Inline, string Blob, long Length)
{
    public static Payload Empty { get; } = new([], "", 0);
}
