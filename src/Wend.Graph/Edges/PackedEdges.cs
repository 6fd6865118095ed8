using Wend.Graph.Collections;
using Wend.Graph.Segments;

namespace Wend.Graph.Edges;

/// <summary>
/// One direction of a site's edges, packed for search. A frequent label has rows of its own, so following it reads
/// nothing else. The rare labels share one set of rows, which bounds the cost of offsets and of a wildcard step.
/// </summary>
internal sealed class PackedEdges
{
    private readonly int _soleHolder;
    private readonly ulong[] _occupied;

    // In the order of the frequent labels, and then the mixed one. A stored table is checked when it is first asked for.
    private volatile Adjacency?[] _tables = [];
    private volatile Func<int, Adjacency>? _readTable;

    private PackedEdges(int slotCount, long count, HashSet<int> holders, ulong[] occupied)
    {
        (SlotCount, Count, Holders, _occupied) = (slotCount, count, holders, occupied);
        _soleHolder = holders.FirstOrDefault();
    }

    public static PackedEdges Empty { get; } = new(0, 0, [], []);

    public Adjacency[] Tables
    {
        get
        {
            var tables = _tables;
            for (var at = 0; at < tables.Length; at++) tables[at] ??= _readTable!(at);
            return tables!;
        }
    }

    /// <summary>The labels that have tables of their own.</summary>
    public int[] FrequentLabels { get; private init; } = [];

    /// <summary>The labels of the mixed table.</summary>
    public int[] RareLabels { get; private init; } = [];

    /// <summary>The segment that has these rows, once a snapshot points to one.</summary>
    public Segment? Segment { get; private set; }

    /// <summary>Whether the rows are read where that segment lies.</summary>
    public bool IsMapped => _readTable is not null;

    /// <summary>Those that it takes in the heap.</summary>
    public long HeapBytes => IsMapped ? 0 : Tables.Sum(table => table.Bytes);

    private HashSet<int> Holders { get; }

    public int SlotCount { get; }

    public long Count { get; }

    /// <summary>The slots that have edges, as bits.</summary>
    public ReadOnlySpan<ulong> Occupied => _occupied;

    public bool HasEdges(int slot) => _occupied.Has(slot);

    /// <summary>Those that may hold an edge with one of some labels.</summary>
    public Adjacency[] TablesFor(Predicate<int> isWanted)
    {
        List<Adjacency> wanted = [];
        var tables = _tables;
        for (var at = 0; at < tables.Length; at++)
        {
            var mayMatch = at < FrequentLabels.Length ? isWanted(FrequentLabels[at]) : Array.Exists(RareLabels, isWanted);
            if (mayMatch) wanted.Add(tables[at] ??= _readTable!(at));
        }
        return [.. wanted];
    }

    public HeldEdge EdgeAt(Adjacency table, int slot, int index) =>
        new(slot, table.LabelAt(index), table.Far[index], table.Holders.Length > 0 ? table.Holders[index] : _soleHolder);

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
        if (!Holders.Contains(source)) return [];
        return Holders.Count == 1 ? All() : Tables.SelectMany(Scan);

        IEnumerable<HeldEdge> Scan(Adjacency table)
        {
            for (var index = 0; table.Holders.Span[index..].IndexOf(source) is >= 0 and var skipped; index++)
            {
                index += skipped;
                yield return EdgeAt(table, table.SlotAt(index), index);
            }
        }
    }

    public static PackedEdges Of(Adjacency[] tables, int slotCount, HashSet<int> holders, ulong[] occupied, int[] rareLabels) =>
        new(slotCount, tables.Sum(table => (long)table.Far.Length), holders, occupied)
        {
            _tables = tables,
            FrequentLabels = [.. tables.Where(table => !table.IsMixed).Select(table => table.Label)],
            RareLabels = rareLabels,
        };

    public static PackedEdges Open(Segment segment)
    {
        var contents = segment.Contents;
        var (slotCount, count, holders) = (contents.TakeCount(), contents.Take<long>(), contents.TakeArray<int>());
        var packed = new PackedEdges(slotCount, count, [.. holders], contents.TakeArray<ulong>())
        {
            FrequentLabels = contents.TakeArray<int>(),
            RareLabels = contents.TakeArray<int>(),
            Segment = segment,
        };
        var tables = contents.TakeList(static (ref table) => (table.Take<int>(), table.TakeList(TakeExtent)));
        packed._readTable = at => ReadTable(segment, tables[at].Item1, tables[at].Item2);
        packed._tables = new Adjacency?[tables.Length];
        return packed;
    }

    public void WriteTo(SegmentWriter output)
    {
        var contents = output.Contents;
        contents.WriteCount(SlotCount);
        contents.Put(Count);
        contents.WriteArray<int>([.. Holders]);
        contents.WriteArray<ulong>(_occupied);
        contents.WriteArray<int>(FrequentLabels);
        contents.WriteArray<int>(RareLabels);
        contents.WriteList(Tables, (_, table) =>
        {
            contents.Put(table.Label);
            contents.WriteList(
                [table.First, table.Far, table.Labels, table.Holders], (_, column) => output.WriteColumn(column.Span));
        });
    }

    /// <summary>
    /// Notes a segment with the same rows, and if asked, lets go of the copy in the heap. Readers keep what they have.
    /// </summary>
    public void NoteStored(Segment segment, bool maps)
    {
        Segment = segment;
        if (!maps) return;
        _readTable = Open(segment)._readTable;
        _tables = new Adjacency?[_tables.Length];
    }

    private static Extent TakeExtent(ref RecordReader record) => record.TakeExtent();

    private static Adjacency ReadTable(Segment segment, int label, Extent[] columns) => new()
    {
        Label = label,
        First = segment.Read<int>(columns[0]),
        Far = segment.Read<int>(columns[1]),
        Labels = segment.Read<int>(columns[2]),
        Holders = segment.Read<int>(columns[3]),
    };
}
