using System.Runtime.InteropServices;
using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Links;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages.Paths;

namespace Wend.Schemas.Nearness;

/// <summary>
/// The undirected graph in which nearness is measured, at one worker. Its <b>vertices</b> are nodes other than attributes, or
/// else only document nodes. A document node and a root element are <b>hubs</b>, whose children are not near each other through
/// them.
/// </summary>
internal sealed class Terrain(GraphView view, bool isByLinks, Limits limits)
{
    private static readonly LinkStep ToNode = LinkStep.ToNode;

    private readonly Stepper _graphEdges = new(
        view,
        Automaton.Of(new Choice([new EdgeStep(new AnyLabel(false), false), new EdgeStep(new AnyLabel(false), true)]), limits),
        (_, _) => true);

    private readonly List<NodeId> _neighbours = [];
    private readonly List<int> _graphNeighbours = [];
    private readonly List<InboundLink> _links = [];
    private StoredDocument? _lastOpened;
    private Arrivals? _mustMeet;

    public GraphView View => view;

    /// <summary>The vertex that a node which is not foreign is, or is part of.</summary>
    public NodeId VertexOf(NodeId node)
    {
        if (node.IsGraphNode || node.Index == 0) return node;
        if (isByLinks) return NodeId.InDocument(node.Source, 0);

        // Attributes come straight after their element.
        var (document, index) = (Open(node).Content, node.Index);
        while (IsInTag(document, index)) index--;
        return NodeId.InDocument(node.Source, index);
    }

    /// <inheritdoc cref="Stepper.Land"/>
    public List<Hop> Land(NodeId neighbour) => _graphEdges.Land(neighbour);

    public bool IsChildOfHub(NodeId vertex, NodeId other)
    {
        if (vertex.IsGraphNode || other.IsLinkEnd || other.Source != vertex.Source || other.Index <= vertex.Index) return false;
        var document = Open(vertex).Content;
        var isHub = vertex.Index == 0 || (document.Model == DocumentModel.Markup && document.Parents[vertex.Index] == 0);
        return isHub && document.Parents[other.Index] == vertex.Index;
    }

    /// <summary>Valid until the next call. They may repeat, and a foreign one must <see cref="Land"/> at its worker.</summary>
    /// <param name="vertex">One that is not foreign.</param>
    /// <param name="withChildren">If not, its children may be left out.</param>
    /// <param name="mustMeet">If given, a link to or from a document that has none of them may be passed over.</param>
    public ReadOnlySpan<NodeId> NeighboursOf(NodeId vertex, bool withChildren, Arrivals? mustMeet)
    {
        _neighbours.Clear();
        _mustMeet = mustMeet;
        if (vertex.IsGraphNode) AddInGraph(vertex.Index);
        else if (isByLinks) AddLinkedDocuments(Open(vertex));
        else AddInDocument(Open(vertex), vertex.Index, withChildren);
        return CollectionsMarshal.AsSpan(_neighbours);
    }

    private static bool IsInTag(Document document, int node) =>
        document.KindOf(node) is NodeKind.Attribute or NodeKind.NamespaceDeclaration;

    private StoredDocument Open(NodeId node) =>
        _lastOpened?.Id == node.Source ? _lastOpened : _lastOpened = view.DocumentOf(node);

    private void AddInGraph(int id)
    {
        foreach (var move in _graphEdges.MovesOf(0))
        {
            _graphEdges.ListNeighbours(id, move, _graphNeighbours);
            foreach (var far in _graphNeighbours) _neighbours.Add(NodeId.OfGraph(far));
        }
    }

    private void AddLinkedDocuments(StoredDocument stored)
    {
        AddTargets(stored, node: 0, LinkStep.BetweenDocuments);
        foreach (var (holder, _) in LinkMoves.Entering(view, stored.Id))
        {
            var origin = NodeId.InDocument(holder.Source, 0);
            if (_neighbours is [] || _neighbours[^1] != origin) _neighbours.Add(origin);
        }
    }

    private void AddInDocument(StoredDocument stored, int node, bool withChildren)
    {
        var document = stored.Content;
        void Add(int index) => _neighbours.Add(NodeId.InDocument(stored.Id, index));

        if (node > 0) Add(document.Parents[node]);
        if (document.References.Count > 0)
        {
            foreach (var reference in document.ReferrersOf(node)) Add(document.Parents[reference]);
        }

        var child = node + 1;
        while (child < document.Ends[node] && IsInTag(document, child)) child++;
        AddTargetsOfTag(stored, node, end: child);
        for (; child < document.Ends[node] && (withChildren || document.References.Count > 0); child = document.Ends[child])
        {
            if (document.KindOf(child) == NodeKind.Reference) Add(document.References[child]);
            else if (document.LabelOf(child).IsPlain) Add(child);
        }
        foreach (var holder in view.HoldersOfLinksTo(NodeId.InDocument(stored.Id, node)))
        {
            if (IsWanted(holder.Source)) AddEnd(holder);
        }
    }

    private void AddTargetsOfTag(StoredDocument stored, int node, int end)
    {
        var links = stored.Content.Links;
        for (var number = stored.Content.FirstLinkFrom(node); number < links.Length && links[number].Holder < end; number++)
        {
            var isFirstOfHolder = number == 0 || links[number - 1].Holder != links[number].Holder;
            if (isFirstOfHolder) AddTargets(stored, links[number].Holder, ToNode);
        }
    }

    private void AddTargets(StoredDocument stored, int node, LinkStep step)
    {
        LinkMoves.Leaving(stored, node, step, _links);
        foreach (var link in _links)
        {
            if (!IsWanted(link.Target)) continue;
            if (view.OwnerOf(link.Target) is null)
            {
                _neighbours.Add(LinkMoves.ForeignEnd(view.Layout, stored.Id, link, step));
                continue;
            }
            var ends = LinkMoves.Landing(view, link.Target, link.Fragment);
            foreach (var index in ends) AddEnd(NodeId.InDocument(link.Target, index));
        }
    }

    private bool IsWanted(int source) => _mustMeet?.HasAnyIn(source) != false;

    private void AddEnd(NodeId node) => _neighbours.Add(view.Owns(node) ? VertexOf(node) : node);
}
