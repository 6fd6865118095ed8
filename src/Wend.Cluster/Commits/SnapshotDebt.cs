using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Edges;
using Wend.Graph.Snapshots;

namespace Wend.Cluster.Commits;

/// <summary>
/// Estimates, in bytes, what a site's next snapshot would save: what a restart must decode and the heap must hold, and what is
/// dead in its segments. A snapshot is due once that repays the writing.
/// </summary>
internal sealed class SnapshotDebt(SiteLayout layout)
{
    /// <summary>Replaying an event takes about as long as reading this many bytes.</summary>
    private const int BytesPerEvent = 2048;

    /// <summary>So that segments are merged before there are many.</summary>
    private const int BytesPerSegment = 1 << 20;

    /// <summary>With its share of the names that may die with it.</summary>
    private const int BytesPerLink = 64;

    private const int BytesPerSource = 32;
    private const int LeastDebt = 1 << 20;

    /// <summary>What a restart may have to decode, for a site of any size.</summary>
    private const int MostDebt = 32 << 20;

    /// <summary>Queries make the summary of less than this in a few milliseconds.</summary>
    private const int LeastWeightIndexed = 50_000;

    public long Bytes { get; private set; }

    /// <summary>Whether the journal has documents of format 1, which each start must complete again.</summary>
    public bool HasFormat1 { get; set; }

    public static bool WantsIndex(Partition partition) => partition.Index is { Segment: null, Weight: >= LeastWeightIndexed };

    /// <param name="latest">The site's partition.</param>
    /// <param name="isQuiet">Whether no write is expected soon, so that what it writes will last.</param>
    public bool IsSnapshotDue(Partition latest, bool isQuiet)
    {
        // Each snapshot writes all the names again.
        var rootBytes = latest.Root?.Name.Length ?? 0;
        if (HasFormat1 || (isQuiet && (WantsIndex(latest) || Bytes > LeastDebt + (rootBytes / 8)))) return true;
        if (Bytes <= LeastDebt + (rootBytes / 2)) return false;
        var bound = Math.Min(MostDebt, Compaction.MostHeldBytes(layout));
        return Bytes > Math.Min(bound, latest.Segments.Sum(segment => segment.Name.Length) / 4);
    }

    public void AddNames(NameBatch names) => Bytes += names.Sources.Bytes.Length + names.Nodes.Bytes.Length;

    /// <param name="change">One or more commits.</param>
    /// <param name="parts">Their parts.</param>
    /// <param name="segmentCount">Their segments.</param>
    /// <param name="commitCount">Their number.</param>
    public void Add(SiteDelta change, IEnumerable<SourcePart> parts, int segmentCount, int commitCount)
    {
        var (before, after) = (change.Before, change.After);
        long DeadBytesOf(int source) => layout.SiteOf(source) == before.Site ? PartitionSize.BytesOf(before, source) : 0;
        static long DeadBytes(PackedEdges old, PackedEdges now) => old == now ? 0 : old.Segment?.Name.Length ?? old.HeapBytes;

        Bytes += ((long)commitCount * BytesPerEvent) + ((long)segmentCount * BytesPerSegment) + parts.Sum(part => part.Bytes);
        var deadLinksBefore = before.Inbound.Stored.Sum(links => links.DeadCount);
        Bytes += BytesPerLink * (after.Inbound.Stored.Sum(links => links.DeadCount) - deadLinksBefore);
        Bytes += change.Sources.Sum(source => BytesPerSource + DeadBytesOf(source));
        Bytes += DeadBytes(before.Outgoing.Packed, after.Outgoing.Packed);
        Bytes += DeadBytes(before.Incoming.Packed, after.Incoming.Packed);
    }

    public void Pay(long bytes) => (Bytes, HasFormat1) = (Bytes - bytes, false);
}
