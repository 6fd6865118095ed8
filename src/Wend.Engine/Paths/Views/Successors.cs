using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// The edges of a view's product graph at one moment. Walking down a document cannot loop, so that is done on the spot
/// and leaves no vertices behind: only steps up, links and graph edges lead to vertices.
/// </summary>
/// <param name="stepper">The data and the automaton.</param>
/// <param name="isWatched">By state, whether reaching a node in it is an output.</param>
/// <param name="spend">Is told of the work done.</param>
internal sealed class Successors(Stepper stepper, bool[] isWatched, Action<int> spend)
{
    private readonly GraphView _view = stepper.View;
    private readonly List<Vertex> _found = [];
    private readonly List<InboundLink> _links = [];
    private readonly Stack<(int Node, int State)> _pending = [];
    private readonly Dictionary<int, ILookup<string?, NodeId>> _holdersByDocument = [];
    private (StoredDocument? Document, FragmentNames Names) _fragments;

    /// <summary>With an entry for each edge. The list is valid until the next call.</summary>
    public List<Vertex> Of(Vertex vertex)
    {
        _found.Clear();
        var (origin, node, state, kind, fragment) = vertex;
        switch (kind)
        {
            case VertexKind.Node when node.IsGraphNode:
                if (isWatched[state]) _found.Add(vertex with { Kind = VertexKind.Output });
                foreach (var move in stepper.MovesOf(state))
                {
                    AddHops(_found, origin, node, move);
                }
                break;
            case VertexKind.Node:
                return Below(origin, [node], state);
            case VertexKind.Landing:
                var landed = _view.OwnerOf(node.Source)!.DocumentOf(node.Source)?.Content;
                if (node.Index < landed?.Count) AddVisit(_found, origin, node, state);
                break;
            case VertexKind.Arrival:
                foreach (var index in LinkMoves.Landing(_view, node.Source, fragment))
                {
                    AddVisit(_found, origin, NodeId.InDocument(node.Source, index), state);
                }
                break;
            default:
                var holders = HoldersInto(node.Source);
                foreach (var holder in kind == VertexKind.Departure ? holders[fragment] : holders.SelectMany(each => each))
                {
                    var isFromDocument = kind == VertexKind.DepartureToDocuments;
                    if (LinkMoves.Origin(holder, node.Source, isFromDocument) is { } next) AddVisit(_found, origin, next, state);
                }
                break;
        }
        spend(1 + _found.Count);
        return _found;
    }

    /// <summary>What some nodes of one document lead to together, each vertex once.</summary>
    public List<Vertex> Below(long origin, IReadOnlyList<NodeId> nodes, int state)
    {
        _found.Clear();

        // The vertex of a deleted document's own node lasts until the step retracts it.
        if (nodes is not [var any, ..] || _view.OwnerOf(any.Source)!.DocumentOf(any.Source) is not { } document) return _found;
        HashSet<(int, int)> seen = [];
        foreach (var node in nodes)
        {
            if (seen.Add((node.Index, state))) _pending.Push((node.Index, state));
        }

        List<Vertex> found = [];
        while (_pending.TryPop(out var next))
        {
            var node = NodeId.InDocument(document.Id, next.Node);
            if (isWatched[next.State]) found.Add(new Vertex(origin, node, next.State, VertexKind.Output));
            foreach (var move in stepper.MovesOf(next.State))
            {
                if (move.Step is LinkStep link) AddLinkEnds(found, new Vertex(origin, node, move.Target), link, document);
                else if (move.Step is DerivedStep
                    || (move.Step is EdgeStep edge && (edge.Backward || document.Content.References.Count > 0)))
                {
                    AddHops(found, origin, node, move);
                }
                else
                {
                    foreach (var hop in stepper.Follow(node, move))
                    {
                        if (seen.Add((hop.Node.Index, move.Target))) _pending.Push((hop.Node.Index, move.Target));
                    }
                }
            }
        }
        spend(seen.Count);
        _found.AddRange(found.Distinct());
        return _found;
    }

    /// <summary>Adds the vertex for reaching a node in a state. A state with no moves needs none, only its output.</summary>
    public void AddVisit(List<Vertex> vertices, long origin, NodeId node, int state)
    {
        if (stepper.Automaton.Moves[state].Length > 0) vertices.Add(new Vertex(origin, node, state));
        else if (isWatched[state]) vertices.Add(new Vertex(origin, node, state, VertexKind.Output));
    }

    private void AddHops(List<Vertex> found, long origin, NodeId node, BoundMove move)
    {
        foreach (var (far, _) in stepper.Follow(node, move))
        {
            if (move.Step is DerivedStep && !far.IsGraphNode) found.Add(new Vertex(origin, far, move.Target, VertexKind.Landing));
            else AddVisit(found, origin, far, move.Target);
        }
    }

    private void AddLinkEnds(List<Vertex> found, Vertex visit, LinkStep step, StoredDocument document)
    {
        var node = visit.Node.Index;
        if (!step.Backward)
        {
            LinkMoves.Leaving(document, node, step, _links);
            foreach (var link in _links)
            {
                found.Add(
                    visit with { Node = NodeId.InDocument(link.Target, 0), Kind = VertexKind.Arrival, Fragment = link.Fragment });
            }
        }
        else if (!step.ToDocument)
        {
            if (!StoredDocument.AreSame(_fragments.Document, document))
            {
                _fragments = (document, new FragmentNames(document.Content));
            }
            found.AddRange(
                _fragments.Names.Of(node)
                    .Select(fragment => visit with { Node = visit.Place, Kind = VertexKind.Departure, Fragment = fragment }));
        }
        else if (node == 0)
        {
            found.Add(visit with { Kind = step.FromDocument ? VertexKind.DepartureToDocuments : VertexKind.DocumentDeparture });
        }
    }

    private ILookup<string?, NodeId> HoldersInto(int target) => _holdersByDocument.TryGetValue(target, out var holders)
        ? holders
        : _holdersByDocument[target] = LinkMoves.Entering(_view, target).ToLookup(link => link.Fragment, link => link.Holder);
}
