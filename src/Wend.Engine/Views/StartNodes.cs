using Wend.Engine.Search;
using Wend.Graph;

namespace Wend.Engine.Views;

/// <summary>
/// Every document node and graph node. Starts are read from the data at each step, so a view may skip versions that add only idle
/// ones.
/// </summary>
internal sealed class AllStarts(DataChange change) : IChangingNodes
{
    public IEnumerable<NodeId> Flipped => change.IsFill
        ? change.After.Partitions.SelectMany(StageResults.StartsIn)
        : change.Documents.Select(source => NodeId.InDocument(source, 0))
            .Concat(change.Edges.Select(edge => edge.Node)).Distinct()
            .Where(node => Has(node, Moment.Before) != Has(node, Moment.After));

    public bool Has(NodeId node, Moment moment) => change[moment] is { } view && (node.IsGraphNode
        ? view.OwnerOf(node.Index)!.HasGraphNode(view.Layout.SlotOf(node.Index))
        : node.Index == 0 && view.OwnerOf(node.Source)!.DocumentOf(node.Source) is not null);

    public IEnumerable<NodeId> In(int source, Moment moment) =>
        NodeId.InDocument(source, 0) is var root && Has(root, moment) ? [root] : [];
}

/// <summary>The nodes that some names stand for, which may be none yet.</summary>
internal sealed class NamedStarts(DataChange change, IEnumerable<string> names) : IChangingNodes
{
    private readonly HashSet<NodeId>[] _nodes = [.. ((Moment[])[Moment.Before, Moment.After])
        .Select(moment => change[moment] is { } view ? names.SelectMany(name => NodeNames.Find(view, name)).ToHashSet() : [])];

    public IEnumerable<NodeId> Flipped =>
        _nodes[0].Union(_nodes[1]).Where(node => Has(node, Moment.Before) != Has(node, Moment.After));

    public IEnumerable<NodeId> At(Moment moment) => _nodes[(int)moment];

    public bool Has(NodeId node, Moment moment) => _nodes[(int)moment].Contains(node);

    public IEnumerable<NodeId> In(int source, Moment moment) => At(moment).Where(node => node.Source == source);
}
