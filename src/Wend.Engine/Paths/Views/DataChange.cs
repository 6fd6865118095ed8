using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths.Views;

/// <summary>A changed edge, as seen from the end that a worker owns.</summary>
internal readonly record struct ChangedEdge(NodeId Node, bool Backward, Label Label, NodeId Far, int Weight);

/// <summary>What one version changed on a worker's sites, or for a fill, the whole version as a change from nothing.</summary>
internal sealed class DataChange
{
    private readonly GraphView? _before;

    /// <exception cref="WorkBudgetException">The change is too large to list.</exception>
    public DataChange(SiteDelta[] sites, bool isFill, DerivedEdges? derived = null)
    {
        After = new GraphView(Array.ConvertAll(sites, site => site.After)) { Derived = derived is null ? null : derived.After };
        if (isFill) return;

        _before = new GraphView(Array.ConvertAll(sites, site => site.Before))
        {
            Derived = derived is null ? null : derived.Before,
        };
        WithDerivedEdgesChanged = [.. derived?.Changed ?? []];
        foreach (var site in sites)
        {
            Documents.UnionWith(site.Documents);
            Links.AddRange(site.Links);
            AddEdges(site, backward: false);
            AddEdges(site, backward: true);
        }
    }

    public bool IsFill => _before is null;

    public GraphView After { get; }

    public HashSet<int> Documents { get; } = [];

    public List<LinkDelta> Links { get; } = [];

    public List<ChangedEdge> Edges { get; } = [];

    public NodeId[] WithDerivedEdgesChanged { get; } = [];

    /// <summary>Null before a fill.</summary>
    public GraphView? this[Moment moment] => moment == Moment.After ? After : _before;

    private void AddEdges(SiteDelta site, bool backward)
    {
        foreach (var (slot, label, far, weight) in site.Edges(backward) ?? throw new WorkBudgetException())
        {
            var node = NodeId.OfGraph(After.Layout.IdOf(site.After.Site, slot));
            Edges.Add(new ChangedEdge(node, backward, site.After.Labels[label], NodeId.OfGraph(far), weight));
        }
    }
}

/// <summary>A step has cost more than running the query again would, and the view's state is no longer usable.</summary>
internal sealed class WorkBudgetException : Exception;
