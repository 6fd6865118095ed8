using Wend.Graph.Edges;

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
    public int[] Documents => field ??= [.. Sources.Where(source =>
        after.Layout.SiteOf(source) == after.Site && !ReferenceEquals(before.DocumentOf(source), after.DocumentOf(source)))];

    /// <summary>All the links into this site from changed documents: the old ones going, and the new ones coming.</summary>
    public LinkDelta[] Links => field ??= [.. Sources.SelectMany(LinkDeltasOf)];

    /// <summary>Null if there are too many.</summary>
    public EdgeDelta[]? Edges(bool backward) => (backward ? _incoming : _outgoing).Value;

    private static EdgeDelta[]? EdgeDeltas(Partition before, Partition after, IReadOnlyList<SourcePart> parts, bool backward)
    {
        var (layout, old, now) = (after.Layout, before.EdgesGoing(backward), after.EdgesGoing(backward));
        if (ReferenceEquals(old, now)) return [];
        if (parts.Sum(part => part.Edges.Sum(run => (long)run.Length)) > MostEdges) return null;

        var stated = parts.SelectMany(part => part.Edges).SelectMany(run => run.ToArray())
            .Select(edge => backward ? (Near: edge.Target, Far: edge.Source) : (Near: edge.Source, Far: edge.Target))
            .Where(edge => layout.SiteOf(edge.Near) == after.Site).Select(edge => (Slot: layout.SlotOf(edge.Near), edge.Far));
        var dropped = parts.Where(part => part.Kind == ChangeKind.Replace && before.EdgeHolders.Contains(part.Source))
            .SelectMany(part => old.HeldBy(part.Source)).Select(edge => (edge.Slot, edge.Far));
        List<(int Slot, int Far)> suspects = [.. stated.Concat(dropped).Take((2 * MostEdges) + 1)];
        if (suspects.Count > 2 * MostEdges) return null;

        // The rows are what searches read, so the weights are counted there and not taken from the parts.
        List<EdgeDelta> deltas = [];
        List<HeldEdge> row = [];
        foreach (var fars in suspects.GroupBy(edge => edge.Slot, edge => edge.Far))
        {
            HashSet<int> wanted = [.. fars];
            Dictionary<(int Label, int Far), int> weights = [];
            foreach (var (store, weight) in (ReadOnlySpan<(EdgeStore, int)>)[(old, -1), (now, 1)])
            {
                row.Clear();
                store.AddRow(fars.Key, store.Packed.Tables, row, wanted);
                foreach (var edge in row)
                {
                    weights[(edge.Label, edge.Far)] = weights.GetValueOrDefault((edge.Label, edge.Far)) + weight;
                }
            }
            deltas.AddRange(
                weights.Where(edge => edge.Value != 0)
                    .Select(edge => new EdgeDelta(fars.Key, edge.Key.Label, edge.Key.Far, edge.Value)));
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
