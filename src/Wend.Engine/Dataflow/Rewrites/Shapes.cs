using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Reading;
using Wend.Engine.Dataflow.Solvers;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Replaces each <c>shape(X)</c> by a join. Rules collect the part of the data that the nodes in question reach, and one solver
/// divides all of it, so that any two shapes of a program can be compared.
/// </summary>
internal sealed class Shapes
{
    private readonly Draft _draft;
    private readonly ILookup<string, Rule> _byHead;

    // The predicates that need a shape, and so cannot say of which nodes one is wanted.
    private readonly HashSet<string> _later;

    private Shapes(Draft draft)
    {
        (_draft, _byHead) = (draft, draft.Rules.ToLookup(rule => rule.Head.Predicate));
        var shaping = draft.Rules.Where(rule => rule.Body.Any(IsShape));
        _later = Strata.RestingOn(shaping.Select(rule => rule.Head.Predicate), draft.Rules);
    }

    public static void Apply(Draft draft)
    {
        if (draft.Rules.Exists(rule => rule.Body.Any(IsShape))) new Shapes(draft).Replace();
    }

    private static bool IsShape(Subgoal goal) => goal is DataGoal { Kind: DataKind.Shape };

    private void Replace()
    {
        var (node, label, end) = (new Var("X"), new Var("L"), new Var("Y"));
        var (asked, reached) = (_draft.NewAtom("shaped", node), _draft.NewAtom("outlined", node));
        var (edge, link) = (_draft.NewAtom("outline", node, label, end), _draft.NewAtom("target", node, end));
        var (shape, written) = (_draft.NewAtom("$shape", node, end), _draft.Rules);
        Subgoal Joined(Subgoal goal) => IsShape(goal) ? shape with { Arguments = goal.Arguments } : goal;

        _draft.Rules = written.ConvertAll(rule => rule with { Body = [.. rule.Body.Select(Joined)] });
        foreach (var rule in written)
        {
            foreach (var goal in rule.Body.Where(IsShape))
            {
                _draft.Add(asked with { Arguments = goal.Inputs }, DemandOf(goal, rule));
            }
        }

        var onward = reached with { Arguments = [end] };
        var holder = edge with { Arguments = [node, Fixed.Of(Outlines.Link), label] };
        _draft.Add(reached, asked);
        _draft.Add(edge, reached, new DataGoal(DataKind.Outline, node, label, end));
        _draft.Add(onward, edge, new Check(new Applied(Builtins.AreNodes, end, end)));
        _draft.Add(link, holder, new PathGoal(LinkStep.ToNode, node, end));
        _draft.Add(onward, link);
        _draft.Distributions[reached.Predicate] = _draft.Distributions[edge.Predicate] = new Distribution.WithNode(0);
        _draft.Rules.Add(new SolvedRule(new Bisimulation(), shape, asked, edge, link));
    }

    /// <summary>A body that holds for each node of which a goal asks, and perhaps for more.</summary>
    private List<Subgoal> DemandOf(Subgoal goal, Rule rule)
    {
        var (node, body) = (goal.Arguments[0], Body.Runnable([.. Earlier(rule, depth: 0)]));
        if (node.Variables.All(Slices.BoundBy(body).Contains)) return body;

        var place = _draft.Fresh.NextVariable();
        return [new PredicateGoal(Inputs.Places, place), new DataGoal(DataKind.Within, place, node)];
    }

    // A long query is a chain of rules that hand the same variables on, so what one of them rests on can stand in for it.
    private IEnumerable<Subgoal> Earlier(Rule rule, int depth) => rule.Body.SelectMany(goal =>
    {
        const int MostRules = 8;
        if (goal is not PredicateGoal atom || !_later.Contains(atom.Predicate)) return IsShape(goal) ? [] : (Subgoal[])[goal];
        var handsOn = !atom.IsNegated && depth < MostRules && FreshNames.IsMadeUp(atom.Predicate)
            && _byHead[atom.Predicate].ToArray() is [{ Kind: RuleKind.Set, Reduction: null } only]
            && only.Head.Arguments.SequenceEqual(atom.Arguments)
            && !Slices.UsedBy(only.Body).Except(atom.Variables).Intersect(Slices.UsedBy(rule.Body)).Any();
        return handsOn ? Earlier(_byHead[atom.Predicate].Single(), depth + 1) : [];
    });
}
