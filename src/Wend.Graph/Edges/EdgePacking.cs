using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Edges;

/// <summary>Makes <see cref="PackedEdges"/> by a counting sort.</summary>
internal static class EdgePacking
{
    /// <summary>A label is frequent if there is an edge with it for every this many slots.</summary>
    private const int SlotsPerFrequentEdge = 8;

    /// <summary>It reads <paramref name="blocks"/> three times, and keeps none of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PackedEdges Pack(IEnumerable<ReadOnlyMemory<HeldEdge>> blocks, int slotCount, int labelCount)
    {
        var labelSizes = new int[labelCount];
        HashSet<int> holders = [];
        var lastHolder = -1;
        foreach (var block in blocks)
        {
            foreach (var edge in block.Span)
            {
                labelSizes[edge.Label] = checked(labelSizes[edge.Label] + 1);
                if (edge.Holder != lastHolder) holders.Add(lastHolder = edge.Holder);
            }
        }

        var tableOfLabel = AllocateTables(labelSizes, slotCount, withHolders: holders.Count > 1);
        var occupied = Bits.ForCount(slotCount);
        foreach (var block in blocks)
        {
            foreach (var edge in block.Span) tableOfLabel[edge.Label].First[edge.Slot]++;
        }

        // The mixed table comes last, so that a search by label finds a label's own table first.
        Table[] tables = [.. tableOfLabel.Distinct().Where(table => table.Far.Length > 0).OrderBy(table => (uint)table.Label)];
        foreach (var table in tables)
        {
            for (var slot = 0; slot < slotCount; slot++) occupied[slot >> 6] |= (table.First[slot] > 0 ? 1UL : 0) << slot;
            for (var slot = 0; slot < slotCount; slot++) table.First[slot + 1] += table.First[slot];
        }
        foreach (var block in blocks) Fill(tableOfLabel, block.Span);

        var rareLabels = Enumerable.Range(0, labelCount)
            .Where(label => labelSizes[label] > 0 && tableOfLabel[label].Label == Adjacency.Mixed);
        return PackedEdges.Of(Array.ConvertAll(tables, table => table.Finish()), slotCount, holders, occupied, [.. rareLabels]);
    }

    private static Table[] AllocateTables(int[] labelSizes, int slotCount, bool withHolders)
    {
        bool IsFrequent(int size) => (long)size * SlotsPerFrequentEdge > slotCount;
        Table Allocate(int label, int size) => new(
            label,
            First: new int[size == 0 ? 0 : slotCount + 1],
            Far: LargeArrays.Uncleared<int>(size),
            Labels: label == Adjacency.Mixed ? new int[size] : null,
            Holders: withHolders ? new int[size] : null);

        var mixed = Allocate(Adjacency.Mixed, labelSizes.Where(size => !IsFrequent(size)).Sum());
        return [.. labelSizes.Select((size, label) => IsFrequent(size) ? Allocate(label, size) : mixed)];
    }

    // First[slot] starts at the end of its row and is counted down to the start.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Table[] tableOfLabel, ReadOnlySpan<HeldEdge> edges)
    {
        const int Ahead = 16;
        for (var at = 0; at < edges.Length; at++)
        {
            // Where to write is known only once the row's bound is loaded, so the two are fetched in turn.
            if (at + (2 * Ahead) < edges.Length)
            {
                var (near, far) = (edges[at + Ahead], edges[at + (2 * Ahead)]);
                Prefetch.Element(tableOfLabel[far.Label].First, far.Slot);
                Prefetch.Element(tableOfLabel[near.Label].Far, tableOfLabel[near.Label].First[near.Slot] - 1);
            }
            var (edge, table) = (edges[at], tableOfLabel[edges[at].Label]);
            var index = --table.First[edge.Slot];
            table.Far[index] = edge.Far;
            table.Labels?[index] = edge.Label;
            table.Holders?[index] = edge.Holder;
        }
    }

    /// <summary>An <see cref="Adjacency"/> while it is filled.</summary>
    private sealed record Table(int Label, int[] First, int[] Far, int[]? Labels, int[]? Holders)
    {
        public Adjacency Finish() =>
            new() { Label = Label, First = First, Far = Far, Labels = Labels ?? [], Holders = Holders ?? [] };
    }
}
