using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Edges;

/// <summary>
/// One direction of a site's edges, packed for search. A frequent label has rows of its own, so following it reads
/// nothing else. The rare labels share one set of rows, which bounds the cost of offsets and of a wildcard step.
/// </summary>
internal sealed class PackedEdges
{
    /// <summary>A label is frequent if there is an edge with it for every this many slots.</summary>
    private const int SlotsPerFrequentEdge = 8;

    private readonly HashSet<int> _holders;
    private readonly int _soleHolder;
    private readonly ulong[] _occupied;

    private PackedEdges(Adjacency[] tables, int slotCount, HashSet<int> holders, ulong[] occupied)
    {
        Tables = tables;
        SlotCount = slotCount;
        Count = tables.Sum(table => (long)table.Far.Length);
        _holders = holders;
        _soleHolder = holders.FirstOrDefault();
        _occupied = occupied;
    }

    public static PackedEdges Empty { get; } = new([], 0, [], []);

    public Adjacency[] Tables { get; }

    /// <summary>The labels of the mixed table.</summary>
    public int[] RareLabels { get; private init; } = [];

    public int SlotCount { get; }

    public long Count { get; }

    public bool HasEdges(int slot) => _occupied.Has(slot);

    public HeldEdge EdgeAt(Adjacency table, int slot, int index) =>
        new(slot, table.LabelAt(index), table.Far[index], table.Holders?[index] ?? _soleHolder);

    public bool Contains(HeldEdge edge)
    {
        var table = Array.Find(Tables, table => table.Label == edge.Label || table.Label == Adjacency.Mixed);
        if (table is null) return false;
        for (var (index, end) = table.RowOf(edge.Slot); index < end; index++)
        {
            if (table.Far[index] == edge.Far && EdgeAt(table, edge.Slot, index) == edge) return true;
        }
        return false;
    }

    public IEnumerable<HeldEdge> All()
    {
        foreach (var table in Tables)
        {
            for (var slot = 0; slot < SlotCount; slot++)
            {
                for (var (index, end) = table.RowOf(slot); index < end; index++) yield return EdgeAt(table, slot, index);
            }
        }
    }

    public IEnumerable<HeldEdge> HeldBy(int source)
    {
        if (!_holders.Contains(source)) return [];
        return _holders.Count == 1 ? All() : Tables.SelectMany(table => Scan(table, table.Holders!));

        IEnumerable<HeldEdge> Scan(Adjacency table, int[] holders)
        {
            for (var index = -1; (index = Array.IndexOf(holders, source, index + 1)) >= 0;)
            {
                yield return EdgeAt(table, table.SlotAt(index), index);
            }
        }
    }

    /// <summary>A counting sort. It reads <paramref name="blocks"/> three times, and keeps none of them.</summary>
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
        Adjacency[] tables =
            [.. tableOfLabel.Distinct().Where(table => table.Far.Length > 0).OrderBy(table => (uint)table.Label)];
        foreach (var table in tables)
        {
            for (var slot = 0; slot < slotCount; slot++) occupied[slot >> 6] |= (table.First[slot] > 0 ? 1UL : 0) << slot;
            for (var slot = 0; slot < slotCount; slot++) table.First[slot + 1] += table.First[slot];
        }
        foreach (var block in blocks) Fill(tableOfLabel, block.Span);
        return new PackedEdges(tables, slotCount, holders, occupied)
        {
            RareLabels =
            [
                .. Enumerable.Range(0, labelCount)
                    .Where(label => labelSizes[label] > 0 && tableOfLabel[label].Label == Adjacency.Mixed),
            ],
        };
    }

    private static Adjacency[] AllocateTables(int[] labelSizes, int slotCount, bool withHolders)
    {
        bool IsFrequent(int size) => (long)size * SlotsPerFrequentEdge > slotCount;
        Adjacency Allocate(int label, int size) => new()
        {
            Label = label,
            First = new int[size == 0 ? 0 : slotCount + 1],
            Far = LargeArrays.Uncleared<int>(size),
            Labels = label == Adjacency.Mixed ? new int[size] : null,
            Holders = withHolders ? new int[size] : null,
        };

        var mixed = Allocate(Adjacency.Mixed, labelSizes.Where(size => !IsFrequent(size)).Sum());
        return [.. labelSizes.Select((size, label) => IsFrequent(size) ? Allocate(label, size) : mixed)];
    }

    // First[slot] starts at the end of its row and is counted down to the start.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Adjacency[] tableOfLabel, ReadOnlySpan<HeldEdge> edges)
    {
        const int Ahead = 16;
        for (var at = 0; at < edges.Length; at++)
        {
            // The place to write is known only once the row's bound is loaded, so the two are fetched in turn.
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
}
