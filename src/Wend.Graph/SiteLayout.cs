using System.IO.Hashing;
using System.Numerics;

namespace Wend.Graph;

/// <summary>
/// How sources and graph nodes are spread over sites. A name belongs to the site that it hashes to, which gives it
/// a slot. Its id is that slot above the site's number, so any site can tell who owns an id.
/// </summary>
internal readonly record struct SiteLayout
{
    public const int MaxSiteBits = 6;
    public const int MaxSites = 1 << MaxSiteBits;

    public const int UsualSites = 4;

    /// <summary>For a database that a cluster may come to share: it divides evenly among 2, 3, 4 or 6 members.</summary>
    public const int UsualSharedSites = 12;

    public SiteLayout(int siteCount)
    {
        if (siteCount is < 1 or > MaxSites) throw ProblemException.BadInput($"--sites must be between 1 and {MaxSites}");
        SiteCount = siteCount;
        SiteBits = BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)siteCount));
    }

    public int SiteCount { get; }

    public int SiteBits { get; }

    /// <summary>Stored ids depend on this hash, so it never changes.</summary>
    public int SiteOfName(ReadOnlySpan<byte> name) => (int)(XxHash3.HashToUInt64(name) % (uint)SiteCount);

    public int SiteOf(int id) => id & ((1 << SiteBits) - 1);

    public int SlotOf(int id) => id >> SiteBits;

    public int SiteOf(NodeId node) => node.IsLinkEnd ? node.LinkSite : SiteOf(node.IsGraphNode ? node.Index : node.Source);

    public int IdOf(int site, int slot) => slot < int.MaxValue >> SiteBits
        ? (slot << SiteBits) | site
        : throw new ProblemException(ProblemKind.OverLimit, "a site has run out of ids");
}
