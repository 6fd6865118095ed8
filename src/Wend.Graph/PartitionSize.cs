using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Graph;

/// <summary>
/// How much a partition holds. The bytes are those of its arrays, plus a rough figure for each of its other objects.
/// </summary>
internal sealed record PartitionSize(int Site, long Sources, long Nodes, long Edges, long Bytes)
{
    private const int BytesPerNode = 17;
    private const int BytesPerLink = 64;
    private const int BytesPerSource = 600;
    private const int BytesPerOverlayEdge = 150;
    private const int BytesPerVersion = 2000;

    public static PartitionSize Of(Partition partition)
    {
        var documents = partition.Documents.Items.Select(document => document.Content).ToList();
        var (sources, nodes) = (partition.Entries.Items.LongCount(), documents.Sum(document => (long)document.Count));
        var inboundLinks = partition.Inbound.BySource.Values.Sum(inbound => (long)inbound.Length);
        var bytes = (sources * BytesPerSource) + (inboundLinks * BytesPerLink) + documents.Sum(BytesOf)
            + partition.Entries.Items.Sum(entry => (long)entry.Original.Inline.Length)
            + partition.SourceNames.MemoryBytes + partition.NodeNames.MemoryBytes
            + BytesOf(partition.Outgoing) + BytesOf(partition.Incoming);
        return new PartitionSize(partition.Site, sources, nodes, partition.Outgoing.Count, bytes);
    }

    /// <summary>The bytes that stay in memory only for as long as the version before a change is kept.</summary>
    public static long ReplacedBy(SiteDelta change)
    {
        var (before, after) = (change.Before, change.After);
        long DocumentBytes(int source) => before.DocumentOf(source) is { } old
            ? BytesPerSource + BytesOf(old.Content) + before.EntryOf(source)!.Original.Inline.Length
            : 0;
        long EdgeBytes(bool backward)
        {
            var (old, now) = (before.EdgesGoing(backward), after.EdgesGoing(backward));
            return old.Packed == now.Packed ? Math.Abs(now.ChangeCount - old.ChangeCount) * BytesPerOverlayEdge : BytesOf(old);
        }
        return BytesPerVersion + change.Documents.Sum(DocumentBytes) + EdgeBytes(backward: false) + EdgeBytes(backward: true);
    }

    private static long BytesOf(Document document) =>
        ((long)document.Count * BytesPerNode) + ((long)document.Links.Length * BytesPerLink) + document.Text.Length;

    private static long BytesOf(EdgeStore edges) => (edges.ChangeCount * BytesPerOverlayEdge)
        + (sizeof(int) * edges.Packed.Tables.Sum(
            table => (long)table.First.Length + table.Far.Length + (table.Labels?.Length ?? 0) + (table.Holders?.Length ?? 0)));
}
