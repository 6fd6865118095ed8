using Wend.Engine.Paths.Search;
using Wend.Graph;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// Every document node and graph node. Starts are read from the data at each step, so a view may skip versions that add only idle
/// ones.
/// </summary>
internal sealed class AllStarts(DataChange change) : IChangingNodes
{
    public bool HasDocuments { get; init; } = true;

    public bool HasGraphNodes { get; init; } = true;

    public IEnumerable<NodeId> Flipped => change.IsFill
        ? AllDocuments().Concat(change.After.Partitions.Where(_ => HasGraphNodes).SelectMany(StageResults.GraphNodesIn))
        : change.Documents.Select(source => NodeId.InDocument(source, 0))
            .Concat(change.Edges.Select(edge => edge.Node)).Distinct()
            .Where(node => Has(node, Moment.Before) != Has(node, Moment.After));

    public bool Has(NodeId node, Moment moment) => change[moment] is { } view && (node.IsGraphNode
        ? HasGraphNodes && view.OwnerOf(node.Index)!.HasGraphNode(view.Layout.SlotOf(node.Index))
        : HasDocuments && node.Index == 0 && view.OwnerOf(node.Source)!.DocumentOf(node.Source) is not null);

    public IEnumerable<NodeId> In(int source, Moment moment) =>
        NodeId.InDocument(source, 0) is var root && Has(root, moment) ? [root] : [];

    // Slot by slot across the sites, which is how documents that were loaded together lie in memory.
    private IEnumerable<NodeId> AllDocuments()
    {
        var sites = change.After.Partitions;
        var slotCount = HasDocuments ? sites.Max(site => site.SourceNames.Count) : 0;
        for (var slot = 0; slot < slotCount; slot++)
        {
            for (var at = 0; at < sites.Count; at++)
            {
                var site = sites[at];
                if (site.Documents.Lists(slot)) yield return NodeId.InDocument(site.Layout.IdOf(site.Site, slot), 0);
            }
        }
    }
}

/// <summary>The nodes that some names stand for, which may be none yet.</summary>
internal sealed class NamedStarts(DataChange change, IEnumerable<string> names) : IChangingNodes
{
    private readonly HashSet<NodeId> _before = Find(change[Moment.Before], names);
    private readonly HashSet<NodeId> _after = Find(change.After, names);

    public IEnumerable<NodeId> Flipped =>
        _before.SetEquals(_after) ? [] : _before.Except(_after).Concat(_after.Except(_before));

    public HashSet<NodeId> At(Moment moment) => moment == Moment.After ? _after : _before;

    public bool Has(NodeId node, Moment moment) => At(moment).Contains(node);

    public IEnumerable<NodeId> In(int source, Moment moment) => At(moment).Where(node => node.Source == source);

    private static HashSet<NodeId> Find(GraphView? view, IEnumerable<string> names) =>
        view is null ? [] : [.. names.SelectMany(name => NodeNames.Find(view, name))];
}
