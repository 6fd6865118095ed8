using System.Runtime.InteropServices;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Spread;

/// <summary>A vertex of one worker's piece, as reached from an origin.</summary>
internal readonly record struct Marked(long Origin, int Vertex);

/// <summary>The best way so far to a vertex.</summary>
/// <param name="Distance">In steps.</param>
/// <param name="Worker">Who has the vertex before it.</param>
/// <param name="Previous">That vertex, or <see cref="None"/> at a start.</param>
/// <param name="Step">The step from there.</param>
internal readonly record struct Mark(int Distance, int Worker, int Previous, int Step)
{
    public const int None = -1;
}

/// <summary>
/// One worker's part of a search for shortest ways through a spread product graph. Ways arrive from other workers in any order,
/// so a mark can be bettered after it has been passed on, and is then passed on again.
/// </summary>
/// <param name="graph">The worker's piece.</param>
/// <param name="entries">Its vertices at which ways from other workers come in.</param>
/// <param name="view">Tells which nodes are foreign.</param>
/// <param name="budget">Bounds the marks.</param>
internal sealed class PieceSearch(ProductGraph graph, Dictionary<Visit, int> entries, GraphView view, QueryBudget budget)
{
    private readonly Dictionary<Marked, Mark> _marks = [];
    private readonly PriorityQueue<Marked, int> _nearestFirst = new();

    public IReadOnlyDictionary<Marked, Mark> Marks => _marks;

    public List<Marked> Ends { get; } = [];

    public void Start(long origin, int vertex) => Offer(new(origin, vertex), new Mark(0, 0, Mark.None, ProductGraph.NoStep));

    public Bucket[] Run(Delivery delivery)
    {
        foreach (var bucket in delivery.Inbox)
        {
            foreach (var (origin, key, mark) in Packing.Unpack<Arrival>(bucket.Bytes))
            {
                // A summary has dropped the entries that lead nowhere.
                if (entries.TryGetValue(key, out var entry)) Offer(new(origin, entry), mark);
            }
        }

        var outbox = new Outbox(delivery, view.Layout);
        while (_nearestFirst.TryDequeue(out var reached, out var distance))
        {
            budget.CheckCancelled();
            if (_marks[reached].Distance == distance) Expand(reached, distance, delivery.Worker, outbox);
        }
        return outbox.Take();
    }

    private void Expand(Marked reached, int distance, int self, Outbox outbox)
    {
        var (origin, vertex) = reached;
        var key = graph.Keys[vertex];
        if (key.State >= 0 && !view.Owns(key.Node))
        {
            outbox.ForOwnerOf(key.Node).Put(new Arrival(origin, key, new Mark(distance, self, vertex, ProductGraph.NoStep)));
        }
        for (var edge = graph.Edges.First[vertex]; edge < graph.Edges.First[vertex + 1]; edge++)
        {
            var step = graph.Steps is [] ? ProductGraph.NoStep : graph.Steps[edge];
            var length = step == ProductGraph.NoStep ? 0 : 1;
            Offer(new(origin, graph.Edges.Targets[edge]), new Mark(distance + length, self, vertex, step));
        }
    }

    private void Offer(Marked reached, Mark mark)
    {
        ref var best = ref CollectionsMarshal.GetValueRefOrAddDefault(_marks, reached, out var isKnown);
        if (isKnown && best.Distance <= mark.Distance) return;

        best = mark;
        _nearestFirst.Enqueue(reached, mark.Distance);
        if (isKnown) return;

        budget.Charge(SpreadPiece.BytesPerMark);
        if (graph.Keys[reached.Vertex].State == ProductGraph.End) Ends.Add(reached);
    }

    private readonly record struct Arrival(long Origin, Visit Key, Mark Mark);
}
