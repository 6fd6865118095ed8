using System.Collections.Immutable;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

namespace Wend.Graph.Indexes;

/// <summary>
/// The summary of a site's documents at one version: that of an earlier version, and the slots that have changed since. A write
/// only notes its slots, and a query reads those documents directly. When they are too many, the summary is dropped. The next
/// snapshot then stores a new one, or until then, queries have one made in the heap.
/// </summary>
internal sealed class DocumentIndex
{
    /// <summary>
    /// A summary is dropped once this share of the nodes has changed, so each node is summarised a bounded number of times.
    /// </summary>
    private const int NodesPerChange = 8;

    /// <summary>A document weighs as much as its nodes and so many more.</summary>
    private const int WeightOfAny = 16;

    private const int UsualBytesPerWeight = 4;

    /// <summary>A query makes the summary of this much in a few milliseconds.</summary>
    private const int MostWeightSummarisedAtOnce = 200_000;

    private readonly Base _base;

    private DocumentIndex(Base made, ImmutableHashSet<int> changedSlots, long weight, long changedWeight) =>
        (_base, ChangedSlots, Weight, ChangedWeight) = (made, changedSlots, weight, changedWeight);

    public static DocumentIndex Empty => Unmade(DocumentTable.Empty, weight: 0, demandCount: 0);

    public ImmutableHashSet<int> ChangedSlots { get; }

    public long Weight { get; }

    public long ChangedWeight { get; }

    public bool IsEmpty => Weight == 0;

    /// <summary>Null unless its summary is stored.</summary>
    public Segment? Segment => _base.Segment;

    /// <summary>The site's numbers of the labels in its summary, if that is stored or made. It may repeat them.</summary>
    public int[] Labels => _base.Existing?.Labels[1..] ?? [];

    /// <param name="segment">A stored summary, or null if there is none.</param>
    /// <param name="documents">The documents.</param>
    /// <param name="changedSlots">Where they are not those that were summarised.</param>
    /// <param name="weight">As <see cref="Weight"/> was.</param>
    /// <param name="changedWeight">As <see cref="ChangedWeight"/> was.</param>
    public static DocumentIndex Of(
        Segment? segment, DocumentTable documents, ImmutableHashSet<int> changedSlots, long weight, long changedWeight) =>
        segment is null
            ? Unmade(documents, weight, demandCount: 0)
            : new(Base.Made(() => new(segment, documents, changedSlots), segment), changedSlots, weight, changedWeight);

    /// <summary>
    /// Making a summary costs a few scans. So unless it is <paramref name="isNeeded"/>, the first query to ask goes without, and
    /// so do the others while a large one is made beside them.
    /// </summary>
    public PathSummary? Demand(bool isNeeded) => IsEmpty ? null : _base.Demand(isNeeded, Weight > MostWeightSummarisedAtOnce);

    public DocumentIndex After(DocumentTable before, DocumentTable after, IEnumerable<int> slots)
    {
        static long WeightOf(DocumentTable table, int slot) => table.Has(slot) ? table.NodeCountOf(slot) + WeightOfAny : 0;

        int[] changed = [.. slots.Where(slot => !after.AgreesWith(before, slot))];
        if (changed is []) return this;
        var (weight, changedWeight) = (Weight, ChangedWeight);
        foreach (var slot in changed)
        {
            var (old, now) = (WeightOf(before, slot), WeightOf(after, slot));
            weight += now - old;

            // A document that is changed again counts only as it is now.
            changedWeight += now + (ChangedSlots.Contains(slot) ? -old : old + 1);
        }
        return _base.IsClaimed && changedWeight * NodesPerChange <= weight
            ? new(_base, ChangedSlots.Union(changed), weight, changedWeight)
            : Unmade(after, weight, _base.DemandsCarriedOver);
    }

    /// <summary>
    /// The same index for a table in which documents have moved, so that it keeps none of them where they were.
    /// </summary>
    public DocumentIndex Over(DocumentTable moved) => _base.Existing?.Over(moved, ChangedSlots) is { } summary
        ? new(Base.Made(() => summary, Segment), ChangedSlots, Weight, ChangedWeight)
        : Unmade(moved, Weight, _base.DemandsCarriedOver);

    private static DocumentIndex Unmade(DocumentTable documents, long weight, int demandCount) =>
        new(new Base(() => MakeInHeap(documents, weight), demandCount), [], weight, 0);

    /// <summary>Null if it would take too much of the heap.</summary>
    private static PathSummary? MakeInHeap(DocumentTable documents, long weight)
    {
        var expectedBytes = weight * UsualBytesPerWeight;
        if (expectedBytes > Math.Min(1 << 29, ProcessHeap.Limit / 64)) return null;
        var store = new MemorySegments((int)expectedBytes);
        var name = SummaryWriter.Write(documents, store.Create(), mostNodesAtOnce: int.MaxValue);
        return new PathSummary(store.Open(name), documents, ImmutableHashSet<int>.Empty);
    }

    private sealed class Base(Func<PathSummary?> make, int demandCount)
    {
        private const int DemandsToClaim = 2;

        private readonly Lock _making = new();
        private volatile int _demandCount = demandCount;
        private volatile bool _isMade;
        private bool _isBegun;
        private PathSummary? _summary;

        /// <summary>Whether it is made, or being made.</summary>
        public bool IsClaimed => _demandCount >= DemandsToClaim;

        /// <summary>Each summary must be earned anew, but a first demand is not forgotten.</summary>
        public int DemandsCarriedOver => IsClaimed ? 0 : _demandCount;

        public Segment? Segment { get; private init; }

        /// <summary>The summary, if it costs no pass over the documents.</summary>
        public PathSummary? Existing => _isMade || Segment is not null ? Make() : null;

        public static Base Made(Func<PathSummary> open, Segment? segment)
        {
            var made = new Base(open, DemandsToClaim) { Segment = segment };
            if (segment is null) made.Make();
            return made;
        }

        public PathSummary? Demand(bool isNeeded, bool isLarge)
        {
            if (!IsClaimed) _demandCount = isNeeded ? DemandsToClaim : _demandCount + 1;
            if (!IsClaimed) return null;
            if (isNeeded || !isLarge || _isMade || Segment is not null) return Make();
            if (!Interlocked.Exchange(ref _isBegun, true)) IndexBuilds.Start(Make);
            return null;
        }

        // A failure is not kept, since it may only be that of the query that asked.
        private PathSummary? Make()
        {
            if (_isMade) return _summary;
            lock (_making)
            {
                if (!_isMade) _summary = make();
                _isMade = true;
                return _summary;
            }
        }
    }
}
