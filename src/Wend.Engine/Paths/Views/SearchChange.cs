using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Links;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// Works out how one step changes the edges of a search's product graph, looking only at what the step touched:
/// replaced documents, changed edges and links, and nodes that became or ceased to be seeds or to meet a condition.
/// </summary>
/// <param name="data">The step.</param>
/// <param name="automaton">The search's automaton.</param>
/// <param name="reached">The search's state before the step.</param>
/// <param name="seeds">Its seeds, which act as vertices of rank 0 and are not kept.</param>
/// <param name="originOf">The origin of a seed, or null if the search is not for pairs.</param>
/// <param name="successorsAt">The edges at each moment.</param>
internal sealed class SearchChange(
    DataChange data,
    Automaton automaton,
    RankedReachability reached,
    IChangingNodes seeds,
    Func<NodeId, Moment, long>? originOf,
    Func<Moment, Successors> successorsAt)
{
    private readonly List<Vertex> _scratch = [];

    /// <param name="conditionFlips">The nodes where one of the search's conditions may have changed its verdict.</param>
    public IEnumerable<Weighted<Support>> Supports(IEnumerable<NodeId> conditionFlips)
    {
        // Each batch is complete before any of it is applied, since applying it adds to the vertices that it is made from.
        HashSet<NodeId> redone = [];
        foreach (var source in data.Documents) redone.Add(NodeId.InDocument(source, 0));
        foreach (var nodes in (ReadOnlySpan<IEnumerable<NodeId>>)[seeds.Flipped, conditionFlips, data.WithDerivedEdgesChanged])
        {
            foreach (var node in nodes) redone.Add(Vertex.PlaceOf(node));
        }
        if (data.IsFill) return redone.SelectMany(place => Net(supports => AddSeeds(supports, place, Moment.After)));
        return Net(supports =>
        {
            foreach (var place in redone) Redo(supports, place);
            foreach (var edge in data.Edges)
            {
                if (!redone.Contains(edge.Node)) AddEdge(supports, edge);
            }
            if (data.Links is []) return;
            foreach (var links in data.Links.GroupBy(link => link.Target)) AddLinks(supports, links);
        });
    }

    private static Weighted<Support>[] Net(Action<WeightedRows<Support>> add)
    {
        var supports = new WeightedRows<Support>();
        add(supports);
        return supports.ToArray();
    }

    // The vertices inside a replaced document are made anew, so they lose nothing.
    private static void Add(
        WeightedRows<Support> supports, List<Vertex> targets, long rank, int weight, bool isIntoReplaced = false)
    {
        foreach (var target in targets)
        {
            if (!(isIntoReplaced && weight < 0 && target.IsInner)) supports.Add(new Support(target, rank), weight);
        }
    }

    private void Add(WeightedRows<Support> supports, List<Vertex> targets, long rank, NodeId place, Moment moment) =>
        Add(supports, targets, rank, moment == Moment.After ? 1 : -1, data.Documents.Contains(place.Source));

    // Δedges(place) = edges after − edges before. A departure's edges depend on the links into the place, not on the place.
    private void Redo(WeightedRows<Support> supports, NodeId place)
    {
        foreach (var moment in (Moment[])[Moment.Before, Moment.After])
        {
            if (moment == Moment.After && data.Documents.Contains(place.Source)) reached.ForgetInside(place);
            AddSeeds(supports, place, moment);
            foreach (var (vertex, rank) in reached.At(place)
                .Where(entry => entry.Vertex.Kind is VertexKind.Node or VertexKind.Arrival or VertexKind.Landing))
            {
                Add(supports, successorsAt(moment).Of(vertex), rank, place, moment);
            }
        }
    }

    private void AddSeeds(WeightedRows<Support> supports, NodeId place, Moment moment)
    {
        NodeId[] nodes = !place.IsGraphNode ? [.. seeds.In(place.Source, moment)] : seeds.Has(place, moment) ? [place] : [];
        if (originOf is null && !place.IsGraphNode)
        {
            Add(supports, successorsAt(moment).Below(0, nodes, state: 0), 0, place, moment);
        }
        else
        {
            foreach (var node in nodes) Add(supports, successorsAt(moment).Of(SeedAt(node, moment)), 0, place, moment);
        }
    }

    private Vertex SeedAt(NodeId node, Moment moment) => new(originOf?.Invoke(node, moment) ?? 0, node, State: 0);

    private void AddEdge(WeightedRows<Support> supports, ChangedEdge edge)
    {
        if (seeds.Has(edge.Node, Moment.After)) AddFrom(SeedAt(edge.Node, Moment.After), rank: 0);
        foreach (var (vertex, rank) in reached.At(edge.Node)) AddFrom(vertex, rank);

        void AddFrom(Vertex vertex, long rank)
        {
            foreach (var (step, target) in automaton.Moves[vertex.State])
            {
                if (step is EdgeStep along && along.Backward == edge.Backward && along.Test.Matches(edge.Label))
                {
                    AddVisit(supports, vertex, rank, edge.Far, target, edge.Weight);
                }
            }
        }
    }

    private void AddLinks(WeightedRows<Support> supports, IGrouping<int, Graph.Changes.LinkDelta> links)
    {
        var byFragment = links.ToLookup(link => link.Fragment);
        foreach (var (vertex, rank) in reached.At(NodeId.InDocument(links.Key, 0)))
        {
            var followed = vertex.Kind switch
            {
                VertexKind.Departure => byFragment[vertex.Fragment],
                VertexKind.DocumentDeparture or VertexKind.DepartureToDocuments => links,
                _ => [],
            };
            foreach (var link in followed)
            {
                var origin = LinkMoves.Origin(link.Holder, link.Target, vertex.Kind == VertexKind.DepartureToDocuments);
                if (origin is { } next) AddVisit(supports, vertex, rank, next, vertex.State, link.Weight);
            }
        }
    }

    private void AddVisit(WeightedRows<Support> supports, Vertex from, long rank, NodeId node, int state, int weight)
    {
        _scratch.Clear();
        successorsAt(Moment.After).AddVisit(_scratch, from.Origin, node, state);
        Add(supports, _scratch, rank, weight, isIntoReplaced: !node.IsGraphNode);
    }
}
