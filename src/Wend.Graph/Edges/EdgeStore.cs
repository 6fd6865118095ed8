using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Edges;

/// <summary>
/// One direction of a site's edges at one version: packed rows, and an overlay of the changes since they were packed.
/// </summary>
internal sealed class EdgeStore
{
    /// <summary>
    /// The overlay is packed once it holds this share of the edges, so each edge is repacked a bounded number of times.
    /// </summary>
    private const int PackedEdgesPerChange = 64;
    private const int SmallestOverlayToPack = 256;
    private const int BlockLength = 4096;

    private readonly ImmutableDictionary<int, RowChanges> _overlay;

    // Shared by all versions over the same packed rows, and only ever set: a superset of this overlay's keys.
    private readonly ulong[] _changedSlots;

    private EdgeStore(PackedEdges packed, ImmutableDictionary<int, RowChanges> overlay, ulong[] changedSlots, long changeCount)
    {
        Packed = packed;
        _overlay = overlay;
        _changedSlots = changedSlots;
        ChangeCount = changeCount;
    }

    public static EdgeStore Empty { get; } = Over(PackedEdges.Empty);

    public PackedEdges Packed { get; }

    /// <summary>The size of the overlay.</summary>
    public long ChangeCount { get; }

    public long Count => Packed.Count + _overlay.Values.Sum(changes => changes.Added.Count - changes.Removed.Count);

    private long RoomInOverlay => SmallestOverlayToPack + (Packed.Count / PackedEdgesPerChange) - ChangeCount;

    /// <summary>
    /// Whether the packed rows may be out of date for a slot, so that it must be read through <see cref="AddRow"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayHaveChanged(int slot) => slot >= Packed.SlotCount || _changedSlots.Has(slot);

    /// <summary>Exactly the slots whose packed rows are out of date.</summary>
    public IEnumerable<int> ChangedSlots => _overlay.Keys;

    public bool IsOverlaid(int slot) => MayHaveChanged(slot) && _overlay.ContainsKey(slot);

    public bool HasEdges(int slot)
    {
        if (!MayHaveChanged(slot) || !_overlay.TryGetValue(slot, out var changes)) return Packed.HasEdges(slot);
        if (!changes.Added.IsEmpty) return true;
        List<HeldEdge> row = [];
        AddRow(slot, Packed.Tables, row);
        return row.Count > 0;
    }

    /// <summary>Sets the bit of each slot that <see cref="HasEdges"/>, in a bitset that has room for those.</summary>
    public void MarkSlotsWithEdges(ulong[] slots)
    {
        var own = new ulong[slots.Length];
        Packed.Occupied[..Math.Min(own.Length, Packed.Occupied.Length)].CopyTo(own);
        foreach (var slot in ChangedSlots)
        {
            if (HasEdges(slot)) own.Set(slot);
            else if (own.Has(slot)) own[slot >> 6] &= ~(1UL << slot);
        }
        slots.UnionWith(own);
    }

    /// <summary>Adds a slot's edges to a list: those in some of the packed tables, and all that came later.</summary>
    public void AddRow(int slot, Adjacency[] tables, List<HeldEdge> row)
    {
        var changes = MayHaveChanged(slot) ? _overlay.GetValueOrDefault(slot) : null;
        foreach (var table in tables)
        {
            for (var (index, end) = table.RowOf(slot); index < end; index++)
            {
                var edge = Packed.EdgeAt(table, slot, index);
                if (changes is null || !changes.Removed.Contains(edge)) row.Add(edge);
            }
        }
        if (changes is not null) row.AddRange(changes.Added);
    }

    /// <summary>The slots whose rows may differ in another version, or null if a repacking lies between the two.</summary>
    public IEnumerable<int>? SlotsDifferingFrom(EdgeStore other) => Packed != other.Packed
        ? null
        : ChangedSlots.Union(other.ChangedSlots)
            .Where(slot => !ReferenceEquals(_overlay.GetValueOrDefault(slot), other._overlay.GetValueOrDefault(slot)));

    /// <summary>Some edges of a slot, with weights whose sum for each is how it has changed since an earlier version.</summary>
    public IEnumerable<(HeldEdge Edge, int Weight)> ChangesSince(EdgeStore earlier, int slot)
    {
        // Over the same packed rows only the overlays can differ, so a hub's row need not be read.
        var isRepacked = Packed != earlier.Packed;
        foreach (var (store, sign) in ((EdgeStore, int)[])[(earlier, -1), (this, 1)])
        {
            List<HeldEdge> row = [];
            store.AddRow(slot, isRepacked ? store.Packed.Tables : [], row);
            foreach (var edge in row) yield return (edge, sign);
            if (isRepacked || !store._overlay.TryGetValue(slot, out var changes)) continue;
            foreach (var edge in changes.Removed) yield return (edge, -sign);
        }
    }

    public IEnumerable<HeldEdge> All() => Packed.All().Where(edge => !IsRemoved(edge)).Concat(Added());

    public IEnumerable<HeldEdge> HeldBy(int source) =>
        Packed.HeldBy(source).Where(edge => !IsRemoved(edge)).Concat(Added().Where(edge => edge.Holder == source));

    /// <summary>Drops all edges of some sources and adds others, by way of the overlay if they fit.</summary>
    /// <param name="dropped">The sources whose present edges go.</param>
    /// <param name="added">Blocks that may share one buffer, and are read more than once.</param>
    /// <param name="slotCount">A bound on the slots in use.</param>
    /// <param name="labelCount">A bound on the label numbers in use.</param>
    public EdgeStore Replace(
        IReadOnlySet<int> dropped, IEnumerable<ReadOnlyMemory<HeldEdge>> added, int slotCount, int labelCount)
    {
        var room = (int)Math.Max(0, RoomInOverlay);
        List<HeldEdge> leaving = [.. dropped.SelectMany(HeldBy).Take(room + 1)];
        List<HeldEdge> arriving = [.. added.SelectMany(block => block.ToArray()).Take(room + 1)];
        if (leaving.Count + arriving.Count <= room) return Overlay(leaving, arriving);

        var kept = BlocksOf(All().Where(edge => !dropped.Contains(edge.Holder)));
        return Over(EdgePacking.Pack(kept.Concat(added), slotCount, labelCount));
    }

    /// <summary>Drops those of some edges that are there.</summary>
    public EdgeStore Remove(List<HeldEdge> removed, int slotCount, int labelCount)
    {
        var without = Overlay(removed, []);
        return without.RoomInOverlay >= 0 ? without : Over(EdgePacking.Pack(BlocksOf(without.All()), slotCount, labelCount));
    }

    private static IEnumerable<ReadOnlyMemory<HeldEdge>> BlocksOf(IEnumerable<HeldEdge> edges) =>
        edges.Chunk(BlockLength).Select(block => (ReadOnlyMemory<HeldEdge>)block);

    public static EdgeStore Over(PackedEdges packed) => new(packed, [], Bits.ForCount(packed.SlotCount), 0);

    /// <summary>The edges of the overlay that are not among the packed ones.</summary>
    public IEnumerable<HeldEdge> Added() => _overlay.Values.SelectMany(changes => changes.Added);

    /// <summary>The packed edges that the overlay takes away.</summary>
    public IEnumerable<HeldEdge> Removed() => _overlay.Values.SelectMany(changes => changes.Removed);

    private bool IsRemoved(HeldEdge edge) =>
        MayHaveChanged(edge.Slot) && _overlay.TryGetValue(edge.Slot, out var changes) && changes.Removed.Contains(edge);

    /// <summary>Changes the overlay alone, however large that grows.</summary>
    public EdgeStore Overlay(IReadOnlyList<HeldEdge> removed, IReadOnlyList<HeldEdge> added)
    {
        if (removed.Count + added.Count == 0) return this;

        var overlay = _overlay.ToBuilder();
        var changeCount = ChangeCount;
        foreach (var (edge, isPresent) in removed.Select(edge => (edge, false)).Concat(added.Select(edge => (edge, true))))
        {
            var before = overlay.GetValueOrDefault(edge.Slot, RowChanges.None);
            var after = before.With(edge, isPresent, isPacked: Packed.Contains(edge));
            changeCount += after.Count - before.Count;
            if (after.Count == 0) overlay.Remove(edge.Slot);
            else overlay[edge.Slot] = after;
            if (edge.Slot < Packed.SlotCount) _changedSlots.Set(edge.Slot);
        }
        return new EdgeStore(Packed, overlay.ToImmutable(), _changedSlots, changeCount);
    }

    /// <summary>Invariant: no added edge is among the packed ones, and every removed edge is.</summary>
    private sealed record RowChanges(ImmutableHashSet<HeldEdge> Added, ImmutableHashSet<HeldEdge> Removed)
    {
        public static RowChanges None { get; } = new([], []);

        public int Count => Added.Count + Removed.Count;

        public RowChanges With(HeldEdge edge, bool isPresent, bool isPacked) => isPacked
            ? this with { Removed = isPresent ? Removed.Remove(edge) : Removed.Add(edge) }
            : this with { Added = isPresent ? Added.Add(edge) : Added.Remove(edge) };
    }
}
