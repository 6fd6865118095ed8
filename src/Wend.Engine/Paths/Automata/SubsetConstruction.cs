using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Automata;

/// <summary>Makes an automaton deterministic, or gives up where that would blow it up.</summary>
internal static class SubsetConstruction
{
    /// <summary>
    /// A search keeps a set of nodes for each state, so past this many the written automaton is the better one.
    /// </summary>
    private const int MostStates = 256;

    /// <summary>Bounds the time spent on an attempt, in states visited.</summary>
    private const int MostWork = 1_000_000;

    public static Automaton? TryBuild(Automaton written)
    {
        var work = 0;
        OrderedDictionary<int[], bool> subsets = new(SequenceComparer.Instance);
        int NumberOf(IEnumerable<int> states)
        {
            Budget.Checkpoint();
            var subset = Closure(written, states, ref work);
            subsets.TryAdd(subset, subset.Any(state => written.IsFinal[state]), out var number);
            return number;
        }

        List<Move[]> moves = [];
        for (NumberOf([0]); moves.Count < subsets.Count;)
        {
            List<Move> own = [];
            var leaving = subsets.GetAt(moves.Count).Key.SelectMany(state => written.Moves[state]).Where(move => !IsFree(move));
            foreach (var targets in leaving.GroupBy(move => move.Step, move => move.Target))
            {
                own.Add(new Move(targets.Key, NumberOf(targets)));
                if (subsets.Count > MostStates || work > MostWork) return null;
            }
            moves.Add([.. own]);
        }
        return new Automaton([.. moves], [.. subsets.Values], IsDeterministic: true);
    }

    private static bool IsFree(Move move) => ReferenceEquals(move.Step, TestStep.Free);

    private static int[] Closure(Automaton written, IEnumerable<int> states, ref int work)
    {
        HashSet<int> closure = [.. states];
        for (Stack<int> pending = new(closure); pending.TryPop(out var state); work++)
        {
            foreach (var move in written.Moves[state])
            {
                if (IsFree(move) && closure.Add(move.Target)) pending.Push(move.Target);
            }
        }
        int[] sorted = [.. closure];
        Array.Sort(sorted);
        return sorted;
    }
}
