using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Automata;

/// <summary>
/// Moore's refinement: states are merged unless they differ in being final or in the groups that their steps lead to.
/// </summary>
internal static class Minimisation
{
    public static Automaton Of(Automaton automaton)
    {
        Dictionary<Step, int> letters = [];
        foreach (var move in automaton.Moves.SelectMany(moves => moves)) letters.TryAdd(move.Step, letters.Count);
        var sorted = Array.ConvertAll(automaton.Moves, moves => moves.OrderBy(move => letters[move.Step]).ToArray());
        var lettersOf = Array.ConvertAll(sorted, moves => Array.ConvertAll(moves, move => letters[move.Step]));

        var groups = new int[automaton.StateCount];
        for (var groupCount = 0; ;)
        {
            Budget.Checkpoint();

            // Groups are numbered by their first state, so the start stays 0.
            Dictionary<int[], int> signatures = new(SequenceComparer.Instance);
            var refined = new int[groups.Length];
            foreach (var state in automaton.States)
            {
                int[] signature =
                    [automaton.IsFinal[state] ? 1 : 0, .. lettersOf[state], .. sorted[state].Select(move => groups[move.Target])];
                signatures.TryAdd(signature, signatures.Count);
                refined[state] = signatures[signature];
            }
            groups = refined;
            if (signatures.Count == groupCount) break;
            groupCount = signatures.Count;
        }

        int[] kept = [.. automaton.States.DistinctBy(state => groups[state])];
        return new Automaton(
            Array.ConvertAll(kept, state => Array.ConvertAll(sorted[state], move => move with { Target = groups[move.Target] })),
            Array.ConvertAll(kept, state => automaton.IsFinal[state]),
            IsDeterministic: true);
    }
}
