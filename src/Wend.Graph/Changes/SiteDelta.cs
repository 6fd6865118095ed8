using System.Runtime.InteropServices;
using Wend.Graph.Segments;

namespace Wend.Graph.Changes;

/// <summary>An edge that a site holds so many more times than it did, or fewer.</summary>
internal readonly record struct EdgeDelta(int Slot, int Label, int Far, int Weight);

internal readonly record struct LinkDelta(NodeId Holder, int Target, string? Fragment, int Weight);

/// <summary>
/// One version of a partition, and how it differs from another. A difference is worked out once, when a view first asks.
/// </summary>
internal sealed class SiteDelta
{
    /// <summary>Past this many edges, finding the difference would cost more than running a query again.</summary>
    private const int MostEdges = 1_000_000;

    private readonly Lazy<EdgeDelta[]?> _outgoing;
    private readonly Lazy<EdgeDelta[]?> _incoming;

    /// <param name="before">The version before.</param>
    /// <param name="after">This version.</param>
    /// <param name="parts">What was applied.</param>
    /// <param name="segments">The segments that were applied too.</param>
    public SiteDelta(Partition before, Partition after, IReadOnlyList<SourcePart> parts, params DocumentSegment[] segments)
        : this(
            before,
            after,
            parts.Select(part => part.Source).Union(ReplacedBy(segments)),
            backward => SlotsTouchedBy(parts, segments, before, backward))
    {
    }

    private SiteDelta(Partition before, Partition after, IEnumerable<int> sources, Func<bool, IEnumerable<int>?> touchedSlots)
    {
        (Before, After, Sources) = (before, after, sources);
        _outgoing = new(() => EdgeDeltas(touchedSlots, backward: false));
        _incoming = new(() => EdgeDeltas(touchedSlots, backward: true));
    }

    private SiteDelta(SiteDelta edges, Partition before, Partition after, IEnumerable<int> sources) =>
        (Before, After, Sources, _outgoing, _incoming) = (before, after, sources, edges._outgoing, edges._incoming);

    public Partition Before { get; }

    public Partition After { get; }

    /// <summary>The changed sources, of any site.</summary>
    public IEnumerable<int> Sources { get; }

    /// <summary>This site's documents that were put, replaced or deleted.</summary>
    public int[] Documents => field ??= Before.Documents == After.Documents ? [] : [.. Sources.Where(source =>
        After.Layout.SiteOf(source) == After.Site && !After.Documents.AgreesWith(Before.Documents, After.Layout.SlotOf(source)))];

    /// <summary>All the links into this site from changed documents: the old ones going, and the new ones coming.</summary>
    public LinkDelta[] Links =>
        field ??= ReferenceEquals(Before.Inbound, After.Inbound) ? [] : [.. Sources.SelectMany(LinkDeltasOf)];

    /// <summary>The deltas of a query, to which every version is the one that it reads.</summary>
    public static Func<long, SiteDelta[]> Unchanged(IReadOnlyList<Partition> partitions) =>
        _ => [.. partitions.Select(partition => new SiteDelta(partition, partition, []))];

    /// <summary>
    /// For any two versions of all the sites that share their names, by comparing what the versions do not share. Only documents
    /// count as its <see cref="Sources"/>.
    /// </summary>
    public static SiteDelta[] Between(IReadOnlyList<Partition> before, IReadOnlyList<Partition> after)
    {
        int[] sources =
        [
            .. from site in before.Zip(after)
               from slot in site.Second.Documents.DifferencesFrom(site.First.Documents)
               select site.Second.Layout.IdOf(site.Second.Site, slot),
        ];
        SiteDelta DeltaOf(Partition old, Partition now) =>
            new(old, now, sources, backward => now.EdgesGoing(backward).SlotsDifferingFrom(old.EdgesGoing(backward)));
        return [.. before.Zip(after, DeltaOf)];
    }

    /// <summary>The same change of edges, between partitions in which the links of more sources may differ.</summary>
    public SiteDelta WithLinks(Partition before, Partition after, int[] relinked) =>
        ReferenceEquals(before, Before) && ReferenceEquals(after, After)
            ? this
            : new(this, before, after, Sources.Union(relinked));

    /// <summary>Null if there are too many.</summary>
    public EdgeDelta[]? Edges(bool backward) => (backward ? _incoming : _outgoing).Value;

    private static IEnumerable<int> ReplacedBy(DocumentSegment[] segments) =>
        segments.SelectMany(segment => segment.Replaced.Span.ToArray());

    private static HashSet<int>? SlotsTouchedBy(
        IReadOnlyList<SourcePart> parts, DocumentSegment[] segments, Partition before, bool backward)
    {
        parts = [.. parts, .. ReplacedBy(segments).Where(before.EdgeHolders.Contains).Select(source => new SourcePart(source))];
        var (layout, old) = (before.Layout, before.EdgesGoing(backward));
        if (parts.Sum(part => part.Edges.Sum(run => (long)run.Length)) > MostEdges) return null;

        HashSet<int> slots = [];
        foreach (var part in parts)
        {
            foreach (var run in part.Edges)
            {
                foreach (var edge in run.Span)
                {
                    var near = backward ? edge.Target : edge.Source;
                    if (layout.SiteOf(near) == before.Site) slots.Add(layout.SlotOf(near));
                }
            }
            if (part.Kind != ChangeKind.Replace || !before.EdgeHolders.Contains(part.Source)) continue;
            int[] dropped = [.. old.HeldBy(part.Source).Take(MostEdges + 1).Select(edge => edge.Slot)];
            if (dropped.Length > MostEdges) return null;
            slots.UnionWith(dropped);
        }
        return slots;
    }

    // The rows are what searches read, so the slots only tell where to look, and the weights are counted there.
    private EdgeDelta[]? EdgeDeltas(Func<bool, IEnumerable<int>?> touchedSlots, bool backward)
    {
        var (old, now) = (Before.EdgesGoing(backward), After.EdgesGoing(backward));
        if (ReferenceEquals(old, now)) return [];
        if (touchedSlots(backward) is not { } slots) return null;

        List<EdgeDelta> deltas = [];
        foreach (var slot in slots)
        {
            Dictionary<(int Label, int Far), int> weights = [];
            foreach (var (edge, weight) in now.ChangesSince(old, slot))
            {
                CollectionsMarshal.GetValueRefOrAddDefault(weights, (edge.Label, edge.Far), out _) += weight;
            }
            foreach (var ((label, far), weight) in weights)
            {
                if (weight != 0) deltas.Add(new EdgeDelta(slot, label, far, weight));
            }
        }
        return [.. deltas];
    }

    private IEnumerable<LinkDelta> LinkDeltasOf(int source)
    {
        IEnumerable<LinkDelta> Weighted(Partition partition, int weight) =>
            partition.Inbound.From(source)
                .Select(link => new LinkDelta(NodeId.InDocument(source, link.Holder), link.Target, link.Fragment, weight));

        return Weighted(Before, -1).Concat(Weighted(After, 1));
    }
}
