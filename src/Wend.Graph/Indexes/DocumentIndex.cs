using System.Collections.Immutable;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Indexes;

/// <summary>
/// The summary of a site's documents at one version: that of an earlier version, and the slots that have changed since. A write
/// only notes its slots, and a query reads those documents directly. When they are too many, the summary is made again.
/// </summary>
internal sealed class DocumentIndex
{
    /// <summary>
    /// A summary is dropped once this share of the nodes has changed, so each node is summarised a bounded number of times.
    /// </summary>
    private const int NodesPerChange = 8;

    private readonly Base _base;
    private readonly long _weight;
    private readonly long _changedWeight;

    private DocumentIndex(Base made, ImmutableHashSet<int> changedSlots, long weight, long changedWeight) =>
        (_base, ChangedSlots, _weight, _changedWeight) = (made, changedSlots, weight, changedWeight);

    public ImmutableHashSet<int> ChangedSlots { get; }

    public bool IsEmpty => _weight == 0;

    /// <summary>Whether the next demand will make the summary.</summary>
    public bool IsDue => _base.IsDue;

    public static DocumentIndex Empty(SiteLayout layout) =>
        new(new Base(PagedList<StoredDocument>.Empty, layout, demandCount: 0), [], 0, 0);

    /// <summary>
    /// Making a summary costs a few scans, so unless it is <paramref name="isNeeded"/>, the first query to ask goes without.
    /// </summary>
    public PathSummary? Demand(bool isNeeded) => IsEmpty ? null : _base.Demand(isNeeded);

    public DocumentIndex After(PagedList<StoredDocument> before, PagedList<StoredDocument> after, IReadOnlyCollection<int> slots)
    {
        static long WeightOf(StoredDocument? document) => document is null ? 0 : document.Content.Count + 16L;

        int[] changed = [.. slots.Where(slot => !ReferenceEquals(before[slot], after[slot]))];
        if (changed is []) return this;
        var weight = _weight + changed.Sum(slot => WeightOf(after[slot]) - WeightOf(before[slot]));

        // A document that is changed again counts only as it is now.
        var changedWeight = _changedWeight + changed.Sum(slot =>
            WeightOf(after[slot]) + (ChangedSlots.Contains(slot) ? -WeightOf(before[slot]) : WeightOf(before[slot]) + 1));
        return _base.IsClaimed && changedWeight * NodesPerChange <= weight
            ? new(_base, ChangedSlots.Union(changed), weight, changedWeight)
            : new(_base.Next(after), [], weight, 0);
    }

    private sealed class Base(PagedList<StoredDocument> documents, SiteLayout layout, int demandCount)
    {
        private readonly Lazy<PathSummary> _summary = new(() => new PathSummary([.. documents.Items], layout));
        private volatile int _demandCount = demandCount;

        /// <summary>Whether it is made, or being made.</summary>
        public bool IsClaimed => _demandCount > 1;

        public bool IsDue => _demandCount == 1;

        public PathSummary? Demand(bool isNeeded)
        {
            if (!IsClaimed) _demandCount = isNeeded || _demandCount > 0 ? 2 : 1;
            return IsClaimed ? _summary.Value : null;
        }

        public Base Next(PagedList<StoredDocument> later) => new(later, layout, IsClaimed ? 0 : _demandCount);
    }
}
