using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Select;

/// <summary>
/// The rows of an atom for one query, left in the pages that they came in. A cell is made only when it is read, since millions of
/// objects that all live to the end of a join would cost more in garbage collection than the join does.
/// </summary>
internal sealed class PackedRows
{
    private readonly List<byte[]> _pages = [];
    private readonly List<Entry> _entries = [];

    // Once sealed, entries are sorted. Those whose origin is in source s then start at _firsts[s + 1], after the graph
    // nodes'.
    private int[] _firsts = [];

    public int Count => _entries.Count;

    public IEnumerable<Value> Values => _entries.Select(Read);

    public void Reserve(long count) => _entries.EnsureCapacity((int)Math.Min(count, 1 << 26));

    /// <summary>Called after the last page. Any thread may then read.</summary>
    public void Seal() => _firsts = Index();

    public void Add(byte[] page)
    {
        var offset = 0;
        for (ReadOnlyMemory<byte> rest = page; !rest.IsEmpty;)
        {
            var row = Packing.TakeField(ref rest);
            var header = CellReader.HeaderOf(row);
            var far = header.Has(CellFlags.IsEdgeLabel) ? header.Node.Bits : Entry.NoLabel;
            _entries.Add(new Entry(header.Origin, far, _pages.Count, offset + sizeof(int)));
            offset += sizeof(int) + row.Length;
        }
        _pages.Add(page);
    }

    /// <summary>The nodes that the atom reaches from an origin or, given one of them, the labels of the edges to it.</summary>
    public Value[] Find(NodeId origin, NodeId? end = null)
    {
        var (firsts, sought) = (_firsts, new Entry(origin.Bits, end?.Bits ?? Entry.NoLabel, Page: -1, 0));
        if (origin.Source + 2 >= firsts.Length) return [];

        // No entry has that page, so the search ends just before the first with this key.
        var entries = CollectionsMarshal.AsSpan(_entries)[firsts[origin.Source + 1]..firsts[origin.Source + 2]];
        if (entries is [var first, ..] && first.CompareTo(sought) < 0) entries = entries[~entries.BinarySearch(sought)..];
        var count = 0;
        while (count < entries.Length && entries[count].Origin == sought.Origin && entries[count].Far == sought.Far) count++;

        var values = new Value[count];
        var slots = values.AsSpan();
        for (var at = 0; at < count; at++) slots[at] = Read(entries[at]);
        return values;
    }

    private Value Read(Entry entry) => CellReader.Read(_pages[entry.Page].AsMemory(entry.Offset));

    private int[] Index()
    {
        var entries = CollectionsMarshal.AsSpan(_entries);
        var sorted = 1;
        while (sorted < entries.Length && entries[sorted - 1].CompareTo(entries[sorted]) < 0) sorted++;
        if (sorted < entries.Length) entries.Sort();

        var firsts = new int[entries.IsEmpty ? 0 : new NodeId(entries[^1].Origin).Source + 3];
        foreach (var entry in entries) firsts[new NodeId(entry.Origin).Source + 2]++;
        for (var at = 1; at < firsts.Length; at++) firsts[at] += firsts[at - 1];
        return firsts;
    }

    private readonly record struct Entry(long Origin, long Far, int Page, int Offset) : IComparable<Entry>
    {
        public const long NoLabel = -1;

        public int CompareTo(Entry other) => Origin != other.Origin ? Origin.CompareTo(other.Origin)
            : Far != other.Far ? Far.CompareTo(other.Far)
            : Page != other.Page ? Page - other.Page
            : Offset - other.Offset;
    }
}
