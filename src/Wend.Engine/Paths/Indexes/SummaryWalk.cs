using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Graph.Indexes;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Indexes;

/// <summary>Runs an automaton's moves down on a summary, in place of all the nodes that it stands for.</summary>
internal sealed class SummaryWalk(PathSummary summary, Stepper stepper, int site)
{
    private readonly Dictionary<BoundMove, int[]> _postings = new(ReferenceEqualityComparer.Instance);
    private readonly VisitStack _pending = new();

    public static bool GoesDown(BoundMove move) =>
        move.Step is EdgeStep { Backward: false } || ReferenceEquals(move.Step, TestStep.Free);

    /// <summary>Each path that is reached in a state which is final or has a move that does not go down.</summary>
    public List<(int Path, int State)> StopsFrom(int start, int firstState)
    {
        List<(int, int)> stops = [];
        _pending.Clear();
        for (Add(start, firstState); _pending.TryTake(out var visit);)
        {
            var (path, state, moves) = (visit.Node.Index, visit.State, stepper.MovesOf(visit.State));
            var isStop = stepper.Automaton.IsFinal[state] || !Array.TrueForAll(moves, GoesDown);
            if (isStop) stops.Add((path, state));

            // From a state that only waits for a label at any depth, the postings of that label lead straight there.
            bool IsLoop(BoundMove move) => move.Target == state && move.Step == EdgeStep.AnyChild;
            var skips = !isStop && Array.Exists(moves, IsLoop) && Array.TrueForAll(moves, move => move.Step is EdgeStep);
            foreach (var move in moves)
            {
                if (move.Step is TestStep && GoesDown(move)) Add(path, move.Target);
                if (move.Step is not EdgeStep { Backward: false } || (skips && IsLoop(move))) continue;
                foreach (var next in skips ? PostingsOf(move) : summary.ChildrenOf(path))
                {
                    if (skips ? next != path && summary.IsBelow(next, path) : move.Filters[site]!.Matches(summary.Labels[next]))
                    {
                        Add(next, move.Target);
                    }
                }
            }
        }
        return stops;
    }

    private void Add(int path, int state) => _pending.Add(new Visit(new NodeId(path), state));

    private int[] PostingsOf(BoundMove move)
    {
        if (_postings.TryGetValue(move, out var known)) return known;
        List<int> paths = [];
        foreach (var (label, own) in summary.Postings)
        {
            if (move.Filters[site]!.Matches(label)) paths.AddRange(own);
        }
        return _postings[move] = [.. paths];
    }
}
