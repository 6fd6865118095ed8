using System.Runtime.InteropServices;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Product;

/// <summary>
/// Counts pairs among graph nodes by a search from each start, on all cores. Where each reaches little, as in a hierarchy, that
/// is far cheaper than making the product graph. Where they do not, it soon gives up.
/// </summary>
internal sealed class SparsePairs(Stepper stepper, QueryBudget budget)
{
    private const int MostWorkPerStart = 128;
    private const int LeastStartsPerCore = 4096;

    // By state, and last for the ends: the start that last got to each node. So nothing is cleared between starts.
    private readonly int[][] _lastStart =
        [.. Enumerable.Range(0, stepper.Automaton.StateCount + 1).Select(_ => new int[stepper.View.NodeIdBound])];
    private readonly List<int> _neighbours = [];
    private (int Node, int State)[] _pending = new (int, int)[16];

    /// <summary>Null if it does not apply, or has given up.</summary>
    public static long? TryCount(Func<Stepper> newStepper, NodeSet starts, QueryBudget budget)
    {
        var (stepper, nodes) = (newStepper(), starts.GraphNodes.ToArray());
        var cellCount = (stepper.Automaton.StateCount + 1L) * stepper.View.NodeIdBound;
        if (!stepper.View.IsWhole || starts.Sources.Any() || cellCount > MostWorkPerStart * (long)nodes.Length
            || !stepper.Automaton.Moves.All(moves => moves.All(move => move.Step is EdgeStep)))
        {
            return null;
        }
        budget.CheckRoom(sizeof(int) * cellCount * Environment.ProcessorCount);
        var counts = Cores.Share(
            nodes.Length, LeastStartsPerCore, part => new SparsePairs(newStepper(), budget).Count(nodes.AsSpan(part)));
        return counts.Contains(null) ? null : counts.Sum();
    }

    private long? Count(ReadOnlySpan<int> starts)
    {
        var (count, allowance, isFinal) = (0L, (long)MostWorkPerStart * LeastStartsPerCore, stepper.Automaton.IsFinal);
        foreach (var start in starts)
        {
            budget.CheckCancelled();
            var (mark, waiting) = (start + 1, 1);
            (_pending[0], _lastStart[0][start]) = ((start, 0), mark);
            for (allowance += MostWorkPerStart; waiting > 0;)
            {
                var (node, state) = _pending[--waiting];
                if (isFinal[state] && _lastStart[^1][node] != mark) (_lastStart[^1][node], count) = (mark, count + 1);
                foreach (var move in stepper.MovesOf(state))
                {
                    stepper.ListNeighbours(node, move, _neighbours);
                    if ((allowance -= 1 + _neighbours.Count) < 0) return null;
                    if (waiting + _neighbours.Count > _pending.Length)
                    {
                        Array.Resize(ref _pending, 2 * (waiting + _neighbours.Count));
                    }
                    var seen = _lastStart[move.Target];
                    foreach (var far in CollectionsMarshal.AsSpan(_neighbours))
                    {
                        if (seen[far] != mark) (seen[far], _pending[waiting++]) = (mark, (far, move.Target));
                    }
                }
            }
        }
        return count;
    }
}
