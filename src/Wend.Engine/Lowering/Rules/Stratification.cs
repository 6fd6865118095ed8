using Wend.Engine.Dataflow.Plans;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>
/// Sees to it that nothing is negated or aggregated before it is complete. The one exception is a <c>min</c> or <c>max</c> in a
/// recursion where a better value in can only give a better value out, as with shortest distances. A copy of such a recursion
/// runs without its aggregates, passing on only what is better than before, and the best is picked afterwards.
/// </summary>
internal static class Stratification
{
    /// <summary>The line of the rules that pick the best.</summary>
    public const int PickingLine = -1;

    private const string CopyTag = "competing";

    /// <exception cref="ProblemException">The rules have no order in which to run.</exception>
    public static List<Rule> Apply(List<Rule> rules, QueryText text, FreshNames fresh)
    {
        if (rules.SelectMany(rule => rule.Body).Any(goal => goal is PredicateGoal { About: not null }))
        {
            CheckContests(rules, text);
            rules = Ties.Apply(rules, fresh);
        }

        var strata = new Strata(rules);
        var byStratum = rules.ToLookup(rule => strata[rule.Head.Predicate]);
        foreach (var cycle in strata.ViolationsIn(rules).ToLookup(violation => strata[violation.Atom.Predicate]))
        {
            var recursion = byStratum[cycle.Key].ToList();
            if (cycle.FirstOrDefault(found => found.Rule.Reduction?.Function is not ("min" or "max")) is ({ } rule, var atom))
            {
                throw Refusal(rule.Reduction is null ? "negation" : "an aggregate", recursion, atom, text);
            }

            var extrema = ExtremaOf(recursion);
            if (extrema is null || !new Monotony(recursion, extrema).Holds())
            {
                var cure = "; min and max may recur only where the value is added to, multiplied or bounded on its way round";
                throw Refusal("an aggregate", recursion, cycle.First().Atom, text, cure);
            }
            rules = [.. rules.Where(kept => !extrema.ContainsKey(kept.Head.Predicate)), .. Copied(recursion, extrema, fresh)];
        }
        return rules;
    }

    /// <summary>Dominance may close a cycle of negations, and nothing in such a cycle can wait for its end.</summary>
    private static void CheckContests(List<Rule> rules, QueryText text)
    {
        static bool IsDominance(Subgoal goal) => goal is PredicateGoal { About.State: ClauseState.Beaten };

        var plain = rules.ConvertAll(rule => rule with { Body = [.. rule.Body.Where(goal => !IsDominance(goal))] });
        var (strata, plainStrata) = (new Strata(rules), new Strata(plain));
        var contests = Ties.ContestsIn(rules, strata).ToHashSet();
        foreach (var (rule, atom) in strata.ViolationsIn(rules).Where(found => !IsDominance(found.Atom)))
        {
            var stratum = strata[atom.Predicate];
            var through = atom.About?.State == ClauseState.SurelyFires ? "undecided"
                : rule.Reduction is not null ? (contests.Contains(stratum) ? "an aggregate" : null)
                : plainStrata.IsRecursive(rule, atom) ? "negation"
                : null;
            if (through is null) continue;
            throw Refusal(through, rules.FindAll(other => strata[other.Head.Predicate] == stratum), atom, text);
        }
    }

    private static ProblemException Refusal(
        string through, List<Rule> recursion, PredicateGoal atom, QueryText text, string cure = "")
    {
        var names = recursion.Select(rule => rule.Head.Predicate.Replace("#members", ""))
            .Where(name => !FreshNames.IsMadeUp(name));
        var cycle = string.Join(", ", names.Distinct().Order(StringComparer.Ordinal));
        return text.Error($"a cycle through {through}, among the rules for {cycle}{cure}", atom.Offset);
    }

    /// <summary>The written predicates that have the aggregates. Null unless each has one, and all are alike.</summary>
    private static Dictionary<string, Extremum>? ExtremaOf(List<Rule> recursion)
    {
        var functions = recursion.Where(rule => rule.Reduction is not null)
            .ToDictionary(rule => rule.Head.Predicate, rule => rule.Reduction!.Function);
        var uses =
            from rule in recursion
            from atom in rule.Body.OfType<PredicateGoal>()
            where functions.ContainsKey(atom.Predicate)
            let isAlone = rule.Body.OfType<PredicateGoal>().All(other => other == atom || other.Predicate == Builtins.Named)
            let column = isAlone ? Array.IndexOf(rule.Head.Arguments, atom.Arguments[^1]) : -1
            select (rule.Head.Predicate, Extremum: new Extremum(column, IsGreatest: functions[atom.Predicate] == "max"));
        var found = uses.Distinct().ToList();
        var areClear = found.TrueForAll(use => use.Extremum.Column >= 0) && functions.Values.Distinct().Count() == 1
            && found.DistinctBy(use => use.Predicate).Count() == found.Count;
        return areClear ? found.ToDictionary() : null;
    }

    private static IEnumerable<Rule> Copied(List<Rule> recursion, Dictionary<string, Extremum> extrema, FreshNames fresh)
    {
        HashSet<string> recursive = [.. recursion.Select(rule => rule.Head.Predicate)];
        PredicateGoal CopyOf(PredicateGoal atom) =>
            recursive.Contains(atom.Predicate) ? atom with { Predicate = Versions.Of(atom.Predicate, CopyTag) } : atom;

        foreach (var rule in recursion)
        {
            // Each solution of an aggregate is a candidate for its result.
            var head = rule.Reduction is null
                ? rule.Head
                : rule.Head with { Arguments = rule.Body[0].Arguments[..rule.Head.Arguments.Length] };
            yield return rule with
            {
                Head = CopyOf(head),
                Body = [.. rule.Body.Select(goal => goal is PredicateGoal atom ? CopyOf(atom) : goal)],
                Reduction = null,
                Extremum = extrema.GetValueOrDefault(head.Predicate),
            };
        }

        foreach (var (predicate, (column, isGreatest)) in extrema)
        {
            var arity = recursion.Find(rule => rule.Head.Predicate == predicate)!.Head.Arguments.Length;
            var fact = new PredicateGoal(predicate, fresh.NextVariables(arity));
            var (value, order) = (fact.Arguments[column], fresh.NextVariable());
            var best = new PredicateGoal(fresh.NextPredicate("best"), [.. fact.Arguments.Except([value]), value]);
            var solution = new PredicateGoal(fresh.NextPredicate("solution"), [.. best.Arguments, order]);
            yield return new Rule(solution, CopyOf(fact), new Let(order, Fixed.Of(0))) { Line = PickingLine };
            yield return new Rule(best, solution) { Reduction = new Reduction(isGreatest ? "max" : "min"), Line = PickingLine };
            yield return new Rule(fact, best) { Line = PickingLine };
        }
    }
}
