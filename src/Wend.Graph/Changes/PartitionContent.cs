using Wend.Graph.Edges;

namespace Wend.Graph.Changes;

/// <summary>
/// A partition as the changes that make it from nothing, a little at a time. Names that nothing uses are left out.
/// </summary>
internal static class PartitionContent
{
    private const int ItemsAtOnce = 1 << 16;

    public static IEnumerable<NamedIds> NamesOf(Partition partition)
    {
        int IdOf(int slot) => partition.Layout.IdOf(partition.Site, slot);

        var sources = Enumerable.Range(0, partition.SourceNames.Count)
            .Where(slot => partition.Entries[slot] is not null || partition.Inbound.Into(IdOf(slot)).Count > 0);
        foreach (var slots in sources.Chunk(ItemsAtOnce))
        {
            yield return new(
                new(NameList.Of(partition.SourceNames, slots), NameList.Empty), new(Array.ConvertAll(slots, IdOf), []));
        }
        foreach (var slots in Enumerable.Range(0, partition.NodeNames.Count).Where(partition.HasGraphNode).Chunk(ItemsAtOnce))
        {
            yield return new(
                new(NameList.Empty, NameList.Of(partition.NodeNames, slots)), new([], Array.ConvertAll(slots, IdOf)));
        }
    }

    public static IEnumerable<SourcePart> PartsOf(Partition partition)
    {
        foreach (var source in partition.SourceIds.Union(partition.Inbound.BySource.Keys))
        {
            var isOwn = partition.Layout.SiteOf(source) == partition.Site;
            var document = isOwn ? partition.DocumentOf(source) : null;
            yield return new SourcePart(source)
            {
                Entry = isOwn ? partition.EntryOf(source) : null,
                Document = document?.Content,
                TargetIds = document?.TargetIds ?? [],
                Links = partition.Inbound.BySource.GetValueOrDefault(source, []),
            };
        }
        foreach (var held in EdgesOf(partition).Chunk(ItemsAtOnce)
            .SelectMany(block => block.GroupBy(edge => edge.Holder, edge => edge.Edge)))
        {
            yield return PartOf(partition, held.Key, [.. held]);
        }
    }

    /// <summary>A part that adds some edges, whose labels are given by the partition's numbers.</summary>
    public static SourcePart PartOf(Partition partition, int source, Edge[] edges)
    {
        var used = edges.Select(edge => edge.Label).Distinct().Index().ToDictionary(label => label.Item, label => label.Index);
        return new SourcePart(source, ChangeKind.AddEdges)
        {
            Edges = [Array.ConvertAll(edges, edge => edge with { Label = used[edge.Label] })],
            Labels = [.. used.Keys.Select(label => partition.Labels[label])],
        };
    }

    // An edge with both ends here is in both stores, and is given once.
    private static IEnumerable<(int Holder, Edge Edge)> EdgesOf(Partition partition)
    {
        var (layout, site) = (partition.Layout, partition.Site);
        foreach (var edge in partition.Outgoing.All())
        {
            yield return (edge.Holder, new Edge(layout.IdOf(site, edge.Slot), edge.Label, edge.Far));
        }
        foreach (var edge in partition.Incoming.All())
        {
            if (layout.SiteOf(edge.Far) != site)
            {
                yield return (edge.Holder, new Edge(edge.Far, edge.Label, layout.IdOf(site, edge.Slot)));
            }
        }
    }
}
