using Wend.Engine.Paths.Search;
using Wend.Engine.Paths.Views;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Closures;

/// <summary>
/// The inputs of a summary that some changed edges can affect. A way through a site that has changed has a first changed edge,
/// and what comes before that edge is in both versions. So it is enough to search back from the changed edges in the later one.
/// </summary>
internal static class AffectedInputs
{
    /// <summary>Null if it takes more than so many visits to find them.</summary>
    public static HashSet<Visit>? Find(Stepper stepper, IEnumerable<ChangedEdge> changes, long mostVisits)
    {
        var moves = stepper.Automaton.States
            .SelectMany(state => stepper.Automaton.Moves[state], (state, move) => (From: state, move.Step, To: move.Target))
            .ToArray();
        HashSet<Visit> inputs = [];
        HashSet<Visit> affected = [];
        foreach (var change in changes)
        {
            foreach (var (from, step, to) in moves)
            {
                if (step is not EdgeStep along || !along.Test.Matches(change.Label)) continue;
                if (along.Backward == change.Backward) affected.Add(new Visit(change.Node, from));
                else if (change.Weight > 0 && !stepper.View.Owns(change.Far)) inputs.Add(new Visit(change.Node, to));
            }
        }

        var waysBack = moves.ToLookup(move => move.To, move => Reversed(stepper, move.Step, move.From));
        for (Stack<Visit> pending = new(affected); pending.TryPop(out var visit);)
        {
            if (affected.Count > mostVisits) return null;
            foreach (var move in waysBack[visit.State])
            {
                foreach (var hop in stepper.Follow(visit.Node, move))
                {
                    var earlier = new Visit(hop.Node, move.Target);
                    if (!stepper.View.Owns(hop.Node)) inputs.Add(visit);
                    else if (affected.Add(earlier)) pending.Push(earlier);
                }
            }
        }
        return inputs;
    }

    private static BoundMove Reversed(Stepper stepper, Step step, int from)
    {
        var back = (Step)step.Reversed();
        return new BoundMove(back, from, back is EdgeStep edge ? stepper.FiltersOf(edge) : []);
    }
}
