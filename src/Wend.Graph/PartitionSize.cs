using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph;

/// <summary>How much a partition holds.</summary>
/// <param name="Site">The site.</param>
/// <param name="Sources">Its sources.</param>
/// <param name="Nodes">The nodes of its documents.</param>
/// <param name="Edges">The edges that leave its graph nodes.</param>
/// <param name="HeapBytes">Those of its arrays, plus a rough figure for each of its other objects.</param>
/// <param name="SegmentCount">Its segments.</param>
/// <param name="SegmentBytes">Their length. The system keeps in memory as much of them as is used and fits.</param>
internal sealed record PartitionSize(
    int Site, long Sources, long Nodes, long Edges, long HeapBytes, int SegmentCount, long SegmentBytes)
{
    private const int BytesPerLooseLink = 64;
    private const int BytesPerLocation = 16;
    private const int BytesPerOverlayEdge = 150;
    private const int BytesPerVersion = 2000;

    public static PartitionSize Of(Partition partition)
    {
        var (sources, nodes) =
            (partition.SourceIds.LongCount(), partition.Documents.Slots.Sum(slot => (long)partition.Documents.NodeCountOf(slot)));
        var heapBytes = (sources * BytesPerLocation)
            + partition.LooseEntries.Indexes.Sum(slot => BytesOf(partition, partition.Layout.IdOf(partition.Site, slot)))
            + (partition.Inbound.Loose.BySource.Values.Sum(links => (long)links.Length) * BytesPerLooseLink)
            + partition.SourceNames.MemoryBytes + partition.NodeNames.MemoryBytes
            + BytesOf(partition.Outgoing) + BytesOf(partition.Incoming);
        var segments = partition.Segments.ToList();
        return new PartitionSize(
            partition.Site, sources, nodes, partition.Outgoing.Count, heapBytes, segments.Count,
            segments.Sum(each => each.Name.Length));
    }

    /// <summary>The bytes that are held only for as long as the version before a change is kept.</summary>
    public static long ReplacedBy(SiteDelta change)
    {
        var (before, after) = (change.Before, change.After);
        long EdgeBytes(bool backward)
        {
            var (old, now) = (before.EdgesGoing(backward), after.EdgesGoing(backward));
            return old.Packed == now.Packed
                ? Math.Abs(now.ChangeCount - old.ChangeCount) * BytesPerOverlayEdge
                : BytesOf(old) + (old.Packed.Segment?.Name.Length ?? 0);
        }

        return BytesPerVersion + change.Documents.Sum(source => BytesOf(before, source))
            + EdgeBytes(backward: false) + EdgeBytes(backward: true);
    }

    /// <summary>What an own document takes, wherever it and its original lie. Zero if there is none.</summary>
    public static long BytesOf(Partition partition, int source) => partition.LocationOf(source) switch
    {
        { Segment: { } segment, Row: var row } => segment.BytesAt(row) + segment.EntryAt(row).Original.Length,
        { Holder: StoredDocument loose } => loose.Content.Bytes + (partition.EntryOf(source)?.Original.Length ?? 0),
        _ => 0,
    };

    private static long BytesOf(EdgeStore edges) => (edges.ChangeCount * BytesPerOverlayEdge) + edges.Packed.HeapBytes;
}
