using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// Decides whether a path of edges leads from some nodes to one, by searching from both ends until they meet. In most graphs that
/// takes about the square root of the visits. Each visit costs more than in a search of bitsets, so it gives up after a while.
/// </summary>
internal sealed class MeetingSearch(Stepper stepper, QueryBudget budget)
{
    private const int LeastAllowance = 4096;
    private const int NodesPerAllowedHop = 16;

    private readonly long _allowance = LeastAllowance + (stepper.View.NodeIdBound / NodesPerAllowedHop);

    /// <summary>The hops that it has taken.</summary>
    public long VisitCount { get; private set; }

    /// <summary>A final state in which the path comes to the goal, -1 if there is none, or null if it has given up.</summary>
    public int? FinalStateAt(NodeId goal, IEnumerable<NodeId> starts)
    {
        var automaton = stepper.Automaton;
        if (!stepper.View.IsWhole || !automaton.Moves.All(moves => moves.All(move => move.Step is EdgeStep))) return null;
        var backwardMoves = (
            from state in automaton.States
            from move in automaton.Moves[state]
            let back = (EdgeStep)move.Step.Reversed()
            select (move.Target, Move: new BoundMove(back, state, stepper.FiltersOf(back))))
            .ToLookup(arrow => arrow.Target, arrow => arrow.Move);

        // The forward side keeps what it has seen from one final state to the next.
        var forward = new Side(starts.Select(start => new Visit(start, 0)), stepper.MovesOf);
        foreach (var state in automaton.States.Where(state => automaton.IsFinal[state]))
        {
            var meets = Meet(forward, new Side([new Visit(goal, state)], from => backwardMoves[from]));
            if (meets != false) return meets is null ? null : state;
        }
        return -1;
    }

    private bool? Meet(Side forward, Side backward)
    {
        if (forward.Seen.Contains(backward.Pending.Peek())) return true;
        while (forward.Pending.Count > 0 && backward.Pending.Count > 0)
        {
            budget.CheckCancelled();
            var (side, other) = forward.Seen.Count <= backward.Seen.Count ? (forward, backward) : (backward, forward);
            var visit = side.Pending.Dequeue();
            foreach (var move in side.MovesOf(visit.State))
            {
                foreach (var hop in stepper.Follow(visit.Node, move))
                {
                    var next = new Visit(hop.Node, move.Target);
                    if (++VisitCount > _allowance) return null;
                    if (other.Seen.Contains(next)) return true;
                    if (side.Seen.Add(next)) side.Pending.Enqueue(next);
                }
            }
        }
        return false;
    }

    private sealed class Side
    {
        public Side(IEnumerable<Visit> first, Func<int, IEnumerable<BoundMove>> movesOf)
        {
            (Seen, MovesOf) = ([.. first], movesOf);
            Pending = new(Seen);
        }

        public HashSet<Visit> Seen { get; }

        public Queue<Visit> Pending { get; }

        public Func<int, IEnumerable<BoundMove>> MovesOf { get; }
    }
}
