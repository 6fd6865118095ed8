namespace Wend.Graph;

/// <summary>
/// A node anywhere in the database, within one version: a graph node, a node of a document, or a link end.
/// A link end stands for whatever a link's fragment names, which only the target's site can tell.
/// </summary>
internal readonly record struct NodeId(long Bits)
{
    // Bit 63 marks a link end. Bits 32 to 62 hold a source id plus one, or zero for a graph node.
    private const long LinkEndMark = long.MinValue;

    /// <summary>A link end keeps its link's number and its site in 32 bits, which bounds the links of one document.</summary>
    public const int MaxLinks = 1 << (32 - SiteLayout.MaxSiteBits);

    public bool IsGraphNode => (ulong)Bits >> 32 == 0;

    public bool IsLinkEnd => Bits < 0;

    /// <summary>The document that holds this node, or the link of this link end.</summary>
    public int Source => (int)((Bits & ~LinkEndMark) >> 32) - 1;

    /// <summary>A graph node's id, or a document node's position in document order.</summary>
    public int Index => (int)Bits;

    /// <summary>For a link end, the link's number within its document.</summary>
    public int LinkNumber => (int)((uint)Bits >> SiteLayout.MaxSiteBits);

    /// <summary>For a link end, the site of the document that it points into.</summary>
    public int LinkSite => (int)Bits & (SiteLayout.MaxSites - 1);

    public static NodeId OfGraph(int id) => new(id);

    public static NodeId InDocument(int source, int index) => new(((long)(source + 1) << 32) | (uint)index);

    public static NodeId LinkEnd(int source, int linkNumber, int targetSite) =>
        new(LinkEndMark | InDocument(source, (linkNumber << SiteLayout.MaxSiteBits) | targetSite).Bits);

    // The default folds the halves together, so that node 5 of source 3 would collide with node 3 of source 5.
    public override int GetHashCode() => Index + ((int)(Bits >> 32) * -1640531535);
}
