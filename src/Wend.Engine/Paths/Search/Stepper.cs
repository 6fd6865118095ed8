using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Links;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>Where one step leads, which may be foreign, and the label that it went along if it followed an edge.</summary>
internal readonly record struct Hop(NodeId Node, Label? Label = null);

/// <summary>A move with the label filter of each readable site, which only an edge step has.</summary>
internal sealed record BoundMove(Step Step, int Target, LabelFilter?[] Filters);

/// <summary>The meaning of each step, one node at a time. Every search is built on this or is checked against it.</summary>
/// <param name="view">The data.</param>
/// <param name="automaton">The moves.</param>
/// <param name="holds">Decides conditions.</param>
internal sealed class Stepper(GraphView view, Automaton automaton, Func<Condition, NodeId, bool> holds)
{
    private readonly BoundMove[]?[] _moves = new BoundMove[automaton.StateCount][];
    private readonly Dictionary<EdgeStep, LabelFilter?[]> _filters = [];
    private readonly List<HeldEdge> _row = [];
    private readonly List<InboundLink> _links = [];
    private readonly List<Hop> _hops = [];

    public GraphView View => view;

    public Automaton Automaton => automaton;

    public BoundMove[] MovesOf(int state) => _moves[state] ??= Bind(state);

    /// <summary>Where a move leads from a node that is not foreign. The list is valid until the next call.</summary>
    public List<Hop> Follow(NodeId node, BoundMove move)
    {
        _hops.Clear();
        switch (move.Step)
        {
            case EdgeStep when node.IsGraphNode: FollowGraphEdges(node.Index, move); break;
            case EdgeStep { Backward: var backward }:
                FollowDocumentEdges(node, backward, move.Filters[view.Layout.SiteOf(node)]!);
                break;
            case LinkStep when node.IsGraphNode: break;
            case LinkStep { Backward: false } link: FollowLinks(node, link); break;
            case LinkStep link: FollowLinksBack(node, link); break;
            case DerivedStep derived: _hops.AddRange(view.Derived!(derived, node).Select(far => new Hop(far))); break;
            case TestStep test when holds(test.Condition, node): _hops.Add(new Hop(node)); break;
        }
        return _hops;
    }

    /// <summary>As <see cref="Follow"/> for an edge step from a graph node, without the labels.</summary>
    public void ListNeighbours(int id, BoundMove move, List<int> neighbours)
    {
        neighbours.Clear();
        var (filter, slot) = (move.Filters[view.Layout.SiteOf(id)]!, view.Layout.SlotOf(id));
        if (filter.Edges.MayHaveChanged(slot))
        {
            foreach (var hop in Follow(NodeId.OfGraph(id), move)) neighbours.Add(hop.Node.Index);
            return;
        }
        foreach (var table in filter.Tables)
        {
            for (var (index, end) = table.RowOf(slot); index < end; index++)
            {
                if (!table.IsMixed || filter.Matches(table.Labels[index])) neighbours.Add(table.Far[index]);
            }
        }
    }

    /// <summary>The nodes that a hop from another site comes to: none if it followed a link to something absent.</summary>
    public List<Hop> Land(NodeId arrival)
    {
        _hops.Clear();
        if (arrival.IsLinkEnd)
        {
            var link = view.PartitionAt(arrival.LinkSite)!.Inbound.Find(arrival);
            AddLinkTargets(link.Target, link.Fragment);
        }
        else if (arrival.IsGraphNode || view.OwnerOf(arrival.Source)!.HasDocument(arrival.Source))
        {
            _hops.Add(new Hop(arrival));
        }
        return _hops;
    }

    public LabelFilter?[] FiltersOf(EdgeStep step)
    {
        if (_filters.TryGetValue(step, out var filters)) return filters;
        filters = new LabelFilter?[1 << view.Layout.SiteBits];
        foreach (var partition in view.Partitions) filters[partition.Site] = new LabelFilter(step, partition);
        return _filters[step] = filters;
    }

    private BoundMove[] Bind(int state) =>
        Array.ConvertAll(automaton.Moves[state], move =>
            new BoundMove(move.Step, move.Target, move.Step is EdgeStep edge ? FiltersOf(edge) : []));

    private void FollowGraphEdges(int id, BoundMove move)
    {
        var filter = move.Filters[view.Layout.SiteOf(id)]!;
        var labels = view.OwnerOf(id)!.Labels;
        _row.Clear();
        filter.Edges.AddRow(view.Layout.SlotOf(id), filter.Tables, _row);
        foreach (var edge in _row)
        {
            if (filter.Matches(edge.Label)) _hops.Add(new Hop(NodeId.OfGraph(edge.Far), labels[edge.Label]));
        }
    }

    private void FollowDocumentEdges(NodeId node, bool backward, LabelFilter filter)
    {
        var stored = view.DocumentOf(node);
        var document = stored.Content;
        if (!backward)
        {
            for (var child = node.Index + 1; child < document.Ends[node.Index]; child = document.Ends[child])
            {
                AddIfMatching(child, document.KindOf(child) == NodeKind.Reference ? document.References[child] : child);
            }
            return;
        }

        AddIfMatching(node.Index, document.Parents[node.Index]);
        if (document.References.Count == 0) return;
        foreach (var reference in document.ReferrersOf(node.Index)) AddIfMatching(reference, document.Parents[reference]);

        void AddIfMatching(int labelled, int destination)
        {
            var label = document.LabelNumbers[labelled];
            if (filter.Matches(stored.SiteLabels[label]))
            {
                _hops.Add(new Hop(NodeId.InDocument(stored.Id, destination), document.Labels[label]));
            }
        }
    }

    private void FollowLinks(NodeId node, LinkStep step)
    {
        LinkMoves.Leaving(view.DocumentOf(node), node.Index, step, _links);
        foreach (var link in _links)
        {
            if (view.OwnerOf(link.Target) is null) _hops.Add(new Hop(LinkMoves.ForeignEnd(view.Layout, node.Source, link, step)));
            else AddLinkTargets(link.Target, link.Fragment);
        }
    }

    private void AddLinkTargets(int source, string? fragment)
    {
        foreach (var index in LinkMoves.Landing(view, source, fragment)) _hops.Add(new Hop(NodeId.InDocument(source, index)));
    }

    private void FollowLinksBack(NodeId node, LinkStep step)
    {
        if (!step.ToDocument)
        {
            foreach (var holder in view.HoldersOfLinksTo(node)) _hops.Add(new Hop(holder));
        }
        else if (node.Index == 0)
        {
            foreach (var (holder, _) in LinkMoves.Entering(view, node.Source))
            {
                var origin = LinkMoves.Origin(holder, node.Source, step.FromDocument);
                if (origin is { } next && (_hops is [] || _hops[^1].Node != next)) _hops.Add(new Hop(next));
            }
        }
    }
}
