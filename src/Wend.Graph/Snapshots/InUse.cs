using Wend.Graph.Collections;
using Wend.Graph.Edges;

namespace Wend.Graph.Snapshots;

/// <summary>The names and labels that a version of a partition needs. All others are dead.</summary>
internal static class InUse
{
    /// <summary>As bits, the sources that exist or are linked to. It has no loose link.</summary>
    public static ulong[] SourceSlots(Partition partition)
    {
        var (slots, layout) = (Bits.ForCount(partition.SourceNames.Count), partition.Layout);
        foreach (var source in partition.SourceIds) slots.Set(layout.SlotOf(source));
        foreach (var links in partition.Inbound.Stored)
        {
            if (links.Dead is [])
            {
                foreach (var target in links.Columns.Targets.Span) slots.Set(layout.SlotOf(target));
                continue;
            }
            foreach (var holder in links.Holders)
            {
                foreach (var link in links.Columns.From(holder)) slots.Set(layout.SlotOf(link.Target));
            }
        }
        return slots;
    }

    /// <summary>As bits.</summary>
    public static ulong[] NodeSlots(Partition partition)
    {
        var count = partition.NodeNames.Count;
        var slots = Bits.ForCount(count);
        foreach (var slot in Enumerable.Range(0, count).Where(partition.HasGraphNode)) slots.Set(slot);
        return slots;
    }

    /// <summary>By number, with <see cref="LabelTable.Vacant"/> for each that is dead.</summary>
    public static Label[] Labels(Partition partition)
    {
        var ofDocuments = partition.DocumentSegments.Select(segment => segment.SiteLabels)
            .Concat(partition.LooseEntries.Indexes.Select(slot => partition.Documents[slot]?.SiteLabels ?? []).Distinct());
        var ofEdges = ((EdgeStore[])[partition.Outgoing, partition.Incoming]).SelectMany(edges =>
            (int[][])[edges.Packed.FrequentLabels, edges.Packed.RareLabels, [.. edges.Added().Select(edge => edge.Label)]]);

        var all = partition.Labels.ToArray();
        Label[] live = [.. Enumerable.Repeat(LabelTable.Vacant, all.Length)];
        foreach (var number in ofDocuments.Concat(ofEdges).Append(partition.Index.Labels).SelectMany(numbers => numbers))
        {
            live[number] = all[number];
        }
        return live;
    }
}
