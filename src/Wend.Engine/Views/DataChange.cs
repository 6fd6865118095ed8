using Wend.Engine.Search;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Views;

/// <summary>A changed edge, as seen from the end that a worker owns.</summary>
internal readonly record struct ChangedEdge(NodeId Node, bool Backward, Label Label, NodeId Far, int Weight);

/// <summary>What one version changed on a worker's sites, or for a fill, the whole version as a change from nothing.</summary>
internal sealed class DataChange
{
    private readonly GraphView? _before;

    /// <exception cref="WorkBudgetException">The change is too large to list.</exception>
    public DataChange(IReadOnlyList<SiteDelta> sites, bool isFill, DerivedEdges? derived = null)
    {
        After = new GraphView([.. sites.Select(site => site.After)]) { Derived = derived is null ? null : derived.After };
        if (isFill) return;

        _before = new GraphView([.. sites.Select(site => site.Before)]) { Derived = derived is null ? null : derived.Before };
        WithDerivedEdgesChanged = [.. derived?.Changed ?? []];
        Documents = sites.SelectMany(site => site.Documents).ToHashSet();
        Links = [.. sites.SelectMany(site => site.Links)];
        Edges =
        [
            .. from site in sites
               from backward in (bool[])[false, true]
               from edge in site.Edges(backward) ?? throw new WorkBudgetException()
               let node = NodeId.OfGraph(After.Layout.IdOf(site.After.Site, edge.Slot))
               select new ChangedEdge(node, backward, site.After.Labels[edge.Label], NodeId.OfGraph(edge.Far), edge.Weight),
        ];
    }

    public bool IsFill => _before is null;

    public GraphView After { get; }

    public IReadOnlySet<int> Documents { get; } = new HashSet<int>();

    public LinkDelta[] Links { get; } = [];

    public ChangedEdge[] Edges { get; } = [];

    public NodeId[] WithDerivedEdgesChanged { get; } = [];

    /// <summary>Null before a fill.</summary>
    public GraphView? this[Moment moment] => moment == Moment.After ? After : _before;
}

/// <summary>A step has cost more than running the query again would, and the view's state is no longer usable.</summary>
internal sealed class WorkBudgetException : Exception;
