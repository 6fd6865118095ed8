using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// One worker's part of a search of the product of the graph and an automaton. It runs to a local fixpoint from
/// what it is given, and collects the visits that belong to other sites, each once.
/// </summary>
internal sealed class Reachability
{
    private readonly Stepper _stepper;
    private readonly QueryBudget _budget;
    private readonly NodeSet?[] _reached;
    private readonly List<Visit> _crossings = [];

    // Only a derived edge can join a document to a graph node, so the two searches meet only through this queue.
    private readonly Queue<Visit> _leaps = [];
    private readonly GraphSearch _graph;
    private readonly DocumentSearch _documents;

    public Reachability(Stepper stepper, bool onlyEndsMatter, QueryBudget budget)
    {
        (_stepper, _budget) = (stepper, budget);
        _reached = new NodeSet?[stepper.Automaton.StateCount];
        _graph = new GraphSearch(stepper, SetOf, _crossings, _leaps, budget);
        _documents = new DocumentSearch(stepper, SetOf, _crossings, _leaps, budget)
        {
            MayJump = onlyEndsMatter && stepper.View.UsesIndexes,
        };
    }

    public long VisitCount => _graph.VisitCount + _documents.VisitCount;

    public void Start(NodeSet seeds)
    {
        foreach (var node in seeds.InDocuments) Enter(node, state: 0);
        if (seeds.MayHaveGraphNodes) _graph.EnterAll(seeds.GraphBits(), state: 0);
    }

    /// <summary>For a visit that was found some other way, and from which the search is not to go on.</summary>
    public void MarkReached(NodeId node, int state) => SetOf(state).Add(node);

    /// <summary>Takes a visit that another site sent.</summary>
    public void Arrive(Visit visit)
    {
        foreach (var hop in _stepper.Land(visit.Node)) Enter(hop.Node, visit.State);
    }

    /// <summary>Runs until nothing new is reached here, and returns the visits for other sites found on the way.</summary>
    public Visit[] Run()
    {
        do
        {
            while (_leaps.TryDequeue(out var leap))
            {
                // The search of documents also sends on what is foreign, for which the bitsets of graph nodes may have no room.
                if (_stepper.View.Owns(leap.Node)) Enter(leap.Node, leap.State);
                else _documents.Enter(leap.Node, leap.State);
            }
            _graph.Run();
            _documents.Run();
        }
        while (_leaps.Count > 0);
        Visit[] crossings = [.. _crossings];
        _crossings.Clear();
        return crossings;
    }

    public NodeSet NodesIn(IEnumerable<int> states)
    {
        NodeSet[] sets = [.. states.Select(state => _reached[state]).OfType<NodeSet>()];
        if (sets is [var only] && _stepper.View.IsWhole) return only;

        var union = new NodeSet(_stepper.View, _budget);
        foreach (var set in sets) union.AddOwn(set);
        return union;
    }

    private NodeSet SetOf(int state) => _reached[state] ??= new NodeSet(_stepper.View, _budget);

    private void Enter(NodeId node, int state)
    {
        if (node.IsGraphNode) _graph.Enter(node.Index, state);
        else _documents.Enter(node, state);
    }
}
