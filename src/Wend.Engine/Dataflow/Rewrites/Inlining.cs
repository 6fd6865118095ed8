using Wend.Engine.Dataflow.Plans;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Joins a rule to the one that starts from its head, where that spares storing the facts between them: there is no other rule
/// for them or reader of them, and none can be derived twice.
/// </summary>
internal static class Inlining
{
    /// <summary>Evaluation recurses through a body.</summary>
    private const int LongestBody = 200;

    /// <param name="draft">Its rules are in order.</param>
    /// <param name="kept">The predicates whose facts must be stored.</param>
    public static void Apply(Draft draft, IReadOnlySet<string> kept)
    {
        var strata = new Strata(draft.Rules);
        var byHead = draft.Rules.ToLookup(rule => rule.Head.Predicate);
        var readerCounts = draft.Rules.SelectMany(rule => rule.Body.OfType<PredicateGoal>())
            .CountBy(atom => atom.Predicate).ToDictionary();
        Dictionary<Rule, Rule> joined = new(ReferenceEqualityComparer.Instance);
        HashSet<string> inlined = [];

        foreach (var rule in strata.Predicates.SelectMany(predicate => byHead[predicate]))
        {
            Budget.Checkpoint();
            joined[rule] = rule;
            if (rule.Reduction is not null || rule.Kind == RuleKind.Given) continue;
            if (rule.Body is not [PredicateGoal { IsNegated: false } first, ..]) continue;
            if (kept.Contains(first.Predicate) || readerCounts[first.Predicate] > 1 || strata.IsRecursive(rule, first)) continue;
            if (byHead[first.Predicate].ToArray() is not [var only] || !CanInline(joined[only], rule)) continue;

            joined[rule] = rule with { Body = [.. BodyFor(first, joined[only], draft.Fresh), .. rule.Body[1..]] };
            inlined.Add(first.Predicate);
        }
        draft.Rules = [.. draft.Rules.Where(rule => !inlined.Contains(rule.Head.Predicate)).Select(rule => joined[rule])];
    }

    private static bool CanInline(Rule producer, Rule reader)
    {
        static bool AreDistinctVariables(Subgoal atom) =>
            atom.Arguments.OfType<Var>().Distinct().Count() == atom.Arguments.Length;

        // Two edges between the same nodes are two ways.
        static bool MayRepeat(Subgoal goal) =>
            goal.GivesSeveral && goal is Let or DataGoal { Kind: not (DataKind.Within or DataKind.Reach) };

        var determined = Slices.DeterminedBy(producer.Head.Variables, producer.Body, trustsTrees: false);
        return producer is { Kind: RuleKind.Set, Reduction: null } && producer.Body.Length + reader.Body.Length <= LongestBody
            && AreDistinctVariables(producer.Head) && AreDistinctVariables(reader.Body[0]) && !producer.Body.Any(MayRepeat)
            && Slices.BoundBy(producer.Body).IsSubsetOf(determined);
    }

    private static IEnumerable<Subgoal> BodyFor(PredicateGoal atom, Rule producer, FreshNames fresh)
    {
        var names = producer.Head.Arguments.Cast<Var>().Zip(atom.Arguments).ToDictionary();
        Expression Renamed(Var variable) =>
            names.TryGetValue(variable, out var name) ? name : names[variable] = fresh.NextVariable();
        return producer.Body.Select(goal => goal.With(Renamed));
    }
}
