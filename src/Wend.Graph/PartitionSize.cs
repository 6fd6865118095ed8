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

    public static PartitionSize Of(Partition partition)
    {
        var documents = partition.Documents.Items.Select(document => document.Content).ToList();
        var (sources, nodes) = (partition.Entries.Items.LongCount(), documents.Sum(document => (long)document.Count));
        var links = documents.Sum(document => (long)document.Links.Length)
            + partition.Inbound.BySource.Values.Sum(inbound => (long)inbound.Length);
        var bytes = (sources * BytesPerSource) + (nodes * BytesPerNode) + (links * BytesPerLink)
            + documents.Sum(document => (long)document.Text.Length)
            + partition.Entries.Items.Sum(entry => (long)entry.Original.Inline.Length)
            + partition.SourceNames.MemoryBytes + partition.NodeNames.MemoryBytes
            + BytesOf(partition.Outgoing) + BytesOf(partition.Incoming);
        return new PartitionSize(partition.Site, sources, nodes, partition.Outgoing.Count, bytes);
    }

    private static long BytesOf(EdgeStore edges) => (edges.ChangeCount * BytesPerOverlayEdge)
        + (sizeof(int) * edges.Packed.Tables.Sum(
            table => (long)table.First.Length + table.Far.Length + (table.Labels?.Length ?? 0) + (table.Holders?.Length ?? 0)));
}
