using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Edges;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>Breadth-first search over graph nodes, a batch of one state's nodes at a time, straight on the packed rows.</summary>
internal sealed class GraphSearch(
    Stepper stepper, Func<int, NodeSet> reachedIn, List<Visit> crossings, Queue<Visit> leaps, QueryBudget budget)
{
    private const int BatchLength = 256;

    /// <summary>A smaller frontier is not worth the question of whether to pull.</summary>
    private const int LeastToPull = 64;

    private readonly GraphView _view = stepper.View;
    private readonly StateQueue?[] _queues = new StateQueue?[stepper.Automaton.StateCount];
    private readonly Queue<int> _agenda = [];
    private readonly Lane[]?[] _lanes = new Lane[stepper.Automaton.StateCount][];
    private GraphPull? _pull;

    public long VisitCount { get; private set; }

    public void Enter(int id, int state)
    {
        QueueOf(state).Add([id]);
        Schedule(state);
    }

    /// <summary>For a bitset of nodes that are not foreign.</summary>
    public void EnterAll(ulong[] ids, int state)
    {
        var queue = QueueOf(state);
        queue.AddAll(ids);
        Schedule(state);
    }

    public void Run()
    {
        Span<int> batch = stackalloc int[BatchLength];
        while (_agenda.TryDequeue(out var state))
        {
            var queue = _queues[state]!;
            while (!queue.IsEmpty)
            {
                if (queue.Waiting.Length >= LeastToPull && TryPull(queue, state)) continue;
                for (var level = queue.Waiting.Length; level > 0; level -= BatchLength)
                {
                    budget.CheckCancelled();
                    Expand(batch[..queue.Take(batch)], state);
                }
            }
            queue.IsScheduled = false;
        }
    }

    private StateQueue QueueOf(int state) => _queues[state] ??= new StateQueue(reachedIn(state).GraphBits(), budget);

    private void Schedule(int state)
    {
        if (_queues[state] is not { IsScheduled: false, IsEmpty: false } queue) return;
        queue.IsScheduled = true;
        _agenda.Enqueue(state);
    }

    private bool TryPull(StateQueue queue, int state)
    {
        var moves = stepper.MovesOf(state);
        if (moves is not [] && !(_pull ??= new GraphPull(stepper, budget)).Pays(queue.Waiting, moves, QueueOf)) return false;
        if (moves is [] && !_view.IsWhole) return false;
        VisitCount += queue.Waiting.Length;
        queue.Skip(queue.Waiting.Length);
        foreach (var move in moves)
        {
            _pull!.Pull(queue.Seen, move, QueueOf(move.Target));
            Schedule(move.Target);
        }
        return true;
    }

    private void Expand(Span<int> batch, int state)
    {
        VisitCount += batch.Length;
        if (!_view.IsAllPacked) batch = batch[..KeepPacked(batch, state)];
        var moves = stepper.MovesOf(state);
        foreach (var lane in _lanes[state] ??= [.. moves.Where(move => move.Step is EdgeStep).SelectMany(Lane.AllOf)])
        {
            FollowLane(batch, lane.Tables, lane.Filters, QueueOf(lane.Target));
            Schedule(lane.Target);
        }
        foreach (var move in moves)
        {
            if (move.Step is EdgeStep or LinkStep) continue;
            foreach (var id in batch) FollowOne(id, move);
        }
    }

    /// <summary>Deals with the foreign and the recently changed nodes of a batch, and moves the others to its front.</summary>
    private int KeepPacked(Span<int> batch, int state)
    {
        var kept = 0;
        foreach (var id in batch)
        {
            if (_view.OwnerOf(id) is null)
            {
                crossings.Add(new Visit(NodeId.OfGraph(id), state));
                VisitCount--;
            }
            else if (_view.MayHaveChanged(id))
            {
                foreach (var move in stepper.MovesOf(state)) FollowOne(id, move);
            }
            else
            {
                batch[kept++] = id;
            }
        }
        return kept;
    }

    private void FollowOne(int id, BoundMove move)
    {
        foreach (var hop in stepper.Follow(NodeId.OfGraph(id), move))
        {
            if (move.Step is DerivedStep) leaps.Enqueue(new Visit(hop.Node, move.Target));
            else Enter(hop.Node.Index, move.Target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowLane(ReadOnlySpan<int> batch, Adjacency?[] lane, LabelFilter?[] filters, StateQueue into)
    {
        // All bounds are fetched first, then the start of each row, so that the cache misses overlap.
        var layout = _view.Layout;
        foreach (var id in batch)
        {
            if (lane[layout.SiteOf(id)] is { } table) Prefetch.Element(table.First.Span, layout.SlotOf(id));
        }

        // Whether a row is empty is unpredictable, so there is no branch on it: the count moves on or not.
        Span<(int Site, int Start, int Length)> rows = stackalloc (int, int, int)[batch.Length];
        var count = 0;
        foreach (var id in batch)
        {
            if (lane[layout.SiteOf(id)] is not { } table) continue;
            var (start, end) = table.RowOf(layout.SlotOf(id));
            Prefetch.Element(table.Far.Span, start);
            rows[count] = (layout.SiteOf(id), start, end - start);
            count += start < end ? 1 : 0;
        }

        foreach (var (site, start, length) in rows[..count])
        {
            var table = lane[site]!;
            var far = table.Far.Span.Slice(start, length);
            if (table.IsMixed) AddMatching(far, table.Labels.Span.Slice(start, length), filters[site]!, into);
            else into.Add(far);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMatching(ReadOnlySpan<int> far, ReadOnlySpan<int> labels, LabelFilter filter, StateQueue into)
    {
        for (var at = 0; at < far.Length; at++)
        {
            if (filter.Matches(labels[at])) into.Add(far.Slice(at, 1));
        }
    }
}
