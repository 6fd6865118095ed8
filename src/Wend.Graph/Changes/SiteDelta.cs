using System.Runtime.InteropServices;

namespace Wend.Graph.Changes;

/// <summary>An edge that a site holds so many more times than it did, or fewer.</summary>
internal readonly record struct EdgeDelta(int Slot, int Label, int Far, int Weight);

internal readonly record struct LinkDelta(NodeId Holder, int Target, string? Fragment, int Weight);

/// <summary>
/// One version of a partition, and how it differs from the one before. A difference is worked out once, when a view first asks.
/// </summary>
/// <param name="before">The version before.</param>
/// <param name="after">This version.</param>
/// <param name="parts">What was applied.</param>
internal sealed class SiteDelta(Partition before, Partition after, IReadOnlyList<SourcePart> parts)
{
    /// <summary>Past this many edges, finding the difference would cost more than running a query again.</summary>
    private const int MostEdges = 1_000_000;

    private readonly Lazy<EdgeDelta[]?> _outgoing = new(() => EdgeDeltas(before, after, parts, backward: false));
    private readonly Lazy<EdgeDelta[]?> _incoming = new(() => EdgeDeltas(before, after, parts, backward: true));

    public Partition Before => before;

    public Partition After => after;

    /// <summary>The changed sources, of any site.</summary>
    public IEnumerable<int> Sources => parts.Select(part => part.Source).Distinct();

    /// <summary>This site's documents that were put, replaced or deleted.</summary>
    public int[] Documents => field ??= before.Documents == after.Documents ? [] : [.. Sources.Where(source =>
        after.Layout.SiteOf(source) == after.Site && !ReferenceEquals(before.DocumentOf(source), after.DocumentOf(source)))];

    /// <summary>All the links into this site from changed documents: the old ones going, and the new ones coming.</summary>
    public LinkDelta[] Links => field ??= before.Inbound == after.Inbound ? [] : [.. Sources.SelectMany(LinkDeltasOf)];

    /// <summary>Null if there are too many.</summary>
    public EdgeDelta[]? Edges(bool backward) => (backward ? _incoming : _outgoing).Value;

    private static EdgeDelta[]? EdgeDeltas(Partition before, Partition after, IReadOnlyList<SourcePart> parts, bool backward)
    {
        var (layout, old, now) = (after.Layout, before.EdgesGoing(backward), after.EdgesGoing(backward));
        if (ReferenceEquals(old, now)) return [];
        if (parts.Sum(part => part.Edges.Sum(run => (long)run.Length)) > MostEdges) return null;

        // The rows are what searches read, so the parts only tell where to look, and the weights are counted there.
        HashSet<int> slots = [];
        foreach (var part in parts)
        {
            foreach (var run in part.Edges)
            {
                foreach (var edge in run.Span)
                {
                    var near = backward ? edge.Target : edge.Source;
                    if (layout.SiteOf(near) == after.Site) slots.Add(layout.SlotOf(near));
                }
            }
            if (part.Kind != ChangeKind.Replace || !before.EdgeHolders.Contains(part.Source)) continue;
            int[] dropped = [.. old.HeldBy(part.Source).Take(MostEdges + 1).Select(edge => edge.Slot)];
            if (dropped.Length > MostEdges) return null;
            slots.UnionWith(dropped);
        }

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
            partition.Inbound.BySource.GetValueOrDefault(source, [])
                .Select(link => new LinkDelta(NodeId.InDocument(source, link.Holder), link.Target, link.Fragment, weight));

        return Weighted(before, -1).Concat(Weighted(after, 1));
    }
}
