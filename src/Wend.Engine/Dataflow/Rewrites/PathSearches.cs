using Wend.Engine.Paths.Planning;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>A predicate whose facts are the ends, or the pairs, that a stage of the path engine finds.</summary>
internal sealed record SearchedPredicate(string Name, int Stage, bool HasPairs);

/// <summary>
/// Hands to the path engine the repeating paths that need nothing from the rules: those from a name, and a whole goal.
/// </summary>
internal sealed class PathSearches(Planner planner)
{
    private readonly HashSet<Condition> _planned = [];

    public List<SearchedPredicate> Predicates { get; } = [];

    public Rule Apply(Rule rule)
    {
        if (rule is { Head.Predicate: Builtins.Answer, Body: [PathGoal { From: Var from, To: Var to } whole] }
            && from != to && rule.Head.Variables.Intersect([from, to]).Count() == 2 && Takes(whole.Path))
        {
            return rule with { Body = [Search(whole.Path, new PossibleStarts(whole.Path), from, to)] };
        }
        List<Subgoal> body = [.. rule.Body];
        foreach (var goal in rule.Body.OfType<PathGoal>())
        {
            var oriented = NamingOf(goal.From, rule) is null ? goal.Reversed() : goal;
            if (NamingOf(oriented.From, rule) is not { } naming || !body.Contains(naming) || !Takes(goal.Path)) continue;
            body[body.IndexOf(goal)] =
                Search(oriented.Path, new NamedNodes([((Fixed)naming.Arguments[0]).Value.Text]), oriented.To);
            body.Remove(naming);
        }
        return rule with { Body = [.. body] };
    }

    private static PredicateGoal? NamingOf(Expression end, Rule rule) =>
        rule.Body.Prepend(rule.Head).SelectMany(goal => goal.Variables).Count(end.Equals) == 2
            ? rule.Body.OfType<PredicateGoal>()
                .FirstOrDefault(atom => atom.Predicate == Builtins.Named && atom.Arguments[1] == end)
            : null;

    // A plan decides each condition once, for the nodes of one search.
    private bool Takes(PathExpression path) => path.Pieces().Any(part => part is Repeat { Max: null })
        && path.Pieces().OfType<TestStep>().SelectMany(test => test.Condition.PathAtoms).Distinct().All(_planned.Add);

    private PredicateGoal Search(PathExpression path, NodeSource seeds, params Expression[] ends)
    {
        var stage = planner.AddSearch(path, seeds, ends.Length == 2 ? SearchPurpose.Pairs : SearchPurpose.Ends).Stage;
        Predicates.Add(new SearchedPredicate($"$stage{stage + 1}", stage, ends.Length == 2));
        return new PredicateGoal(Predicates[^1].Name, ends);
    }
}
