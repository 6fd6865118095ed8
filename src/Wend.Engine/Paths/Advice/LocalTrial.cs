using Wend.Engine.Paths.Automata;
using Wend.Engine.Paths.Search;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Advice;

/// <summary>Tries a path inside one document, asking no other site. What it cannot decide there, it takes to hold.</summary>
/// <param name="view">The data.</param>
/// <param name="limits">The query's.</param>
/// <param name="effort">The visits that all its trials may make together.</param>
internal sealed class LocalTrial(GraphView view, Limits limits, int effort)
{
    private readonly Dictionary<PathExpression, Stepper> _steppers = new(ReferenceEqualityComparer.Instance);
    private int _visitCount;

    /// <summary>If so, its answers mean nothing.</summary>
    public bool IsSpent => _visitCount > effort;

    public bool MayMatch(PathExpression path, NodeId start)
    {
        if (!_steppers.TryGetValue(path, out var stepper))
        {
            _steppers[path] = stepper = new Stepper(view, Automaton.Of(path, limits), new Conditions(view, MayHold).Holds);
        }

        HashSet<Visit> seen = [new(start, 0)];
        for (Stack<Visit> pending = new(seen); pending.TryPop(out var visit) && ++_visitCount <= effort;)
        {
            if (stepper.Automaton.IsFinal[visit.State]) return true;
            foreach (var move in stepper.MovesOf(visit.State))
            {
                var hops = stepper.Follow(visit.Node, move);
                if (move.Step is LinkStep && hops is not []) return true;
                foreach (var next in hops.Select(hop => new Visit(hop.Node, move.Target)).Where(seen.Add)) pending.Push(next);
            }
        }
        return false;
    }

    private bool MayHold(Condition condition, NodeId node) =>
        condition is Reaches reaches ? MayMatch(reaches.Path, node) : condition is not IsNamed;
}
