using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Solvers;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>
/// Gives an order to rules that recur through dominance. Such a recursion is a <b>contest</b>. It first runs without its
/// negations, and from those instances a solver decides each atom that is negated in it. With that known, its rules are plain.
/// </summary>
/// <remarks>
/// A tie leaves facts neither true nor false. So each predicate that rests on a contest has a second version, of the facts that
/// are <b>possible</b>: a negation holds surely if its atom is not possible, and possibly if its atom is not sure.
/// </remarks>
internal sealed class Ties
{
    private readonly FreshNames _fresh;
    private readonly Strata _strata;
    private readonly HashSet<int> _contests;
    private readonly Dictionary<string, string> _possible = [];

    // For the predicates that are negated within their contests, as the solver has decided them.
    private readonly Dictionary<string, (string Sure, string Possible)> _solved = [];

    private Ties(List<Rule> rules, FreshNames fresh)
    {
        (_fresh, _strata) = (fresh, new Strata(rules));
        _contests = [.. ContestsIn(rules, _strata)];
        var byStratum = rules.Where(rule => rule.Reduction is null).ToLookup(rule => _strata[rule.Head.Predicate]);
        foreach (var stratum in _strata.Predicates.Select(predicate => _strata[predicate]).Distinct())
        {
            if (!_contests.Contains(stratum) && !byStratum[stratum].Any(IsInDoubt)) continue;
            foreach (var head in byStratum[stratum].Select(rule => rule.Head.Predicate))
            {
                _possible.TryAdd(head, VersionOf(head, "$possible"));
            }
        }
    }

    public static IEnumerable<int> ContestsIn(List<Rule> rules, Strata strata) => strata.ViolationsIn(rules)
        .Where(violation => violation.Atom.About?.State == ClauseState.Beaten)
        .Select(violation => strata[violation.Atom.Predicate]);

    /// <param name="rules">No contest has an aggregate, or asks what is undecided in it.</param>
    /// <param name="fresh">Makes up names.</param>
    public static List<Rule> Apply(List<Rule> rules, FreshNames fresh)
    {
        rules = [.. rules.SelectMany(rule => WithGroundNegations(rule, fresh))];
        var ties = new Ties(rules, fresh);
        List<Rule> solving =
        [
            .. rules.GroupBy(rule => ties._strata[rule.Head.Predicate]).Where(stratum => ties._contests.Contains(stratum.Key))
                .SelectMany(contest => ties.Solving([.. contest])),
        ];
        var doubtful = rules.Where(rule => ties._possible.ContainsKey(rule.Head.Predicate));
        return
        [
            .. solving,
            .. rules.Select(rule => ties.Version(rule, isSure: true)),
            .. doubtful.Select(rule => ties.Version(rule, isSure: false)),
        ];
    }

    /// <summary>Whether it is plainly true or false, even if its predicate has facts that are neither.</summary>
    private static bool IsPlain(PredicateGoal atom) =>
        atom.About?.State is ClauseState.MayApply or ClauseState.MayFire or ClauseState.SurelyFires;

    // The solver needs each argument of a negated atom, so one that stands for anything is projected away.
    private static IEnumerable<Rule> WithGroundNegations(Rule rule, FreshNames fresh)
    {
        var (bound, rules) = (Slices.BoundBy(rule.Body), new List<Rule>());
        Subgoal Ground(Subgoal goal)
        {
            if (goal is not PredicateGoal { IsNegated: true } atom || atom.Variables.All(bound.Contains)) return goal;
            var some = new PredicateGoal(fresh.NextPredicate("$some"), [.. atom.Variables.Where(bound.Contains).Distinct()]);
            rules.Add(new Rule(some, atom with { IsNegated = false }));
            return some with { IsNegated = true, Offset = atom.Offset, Written = $"not {atom.Predicate}(...)" };
        }
        return [rule with { Body = [.. rule.Body.Select(Ground)] }, .. rules];
    }

    // A derivation shows it under its written name.
    private string VersionOf(string predicate, string purpose) => $"{_fresh.NextPredicate(purpose)}.{predicate}";

    private bool IsInDoubt(Rule rule) => rule.Body.OfType<PredicateGoal>().Any(IsInDoubt);

    private bool IsInDoubt(PredicateGoal atom) => !IsPlain(atom) && _possible.ContainsKey(atom.Predicate);

    private Rule Version(Rule rule, bool isSure) => rule with
    {
        Head = isSure ? rule.Head : rule.Head with { Predicate = _possible[rule.Head.Predicate] },
        Body = [.. rule.Body.Select(goal => goal is PredicateGoal atom ? Version(atom, rule, isSure) : goal)],
    };

    private PredicateGoal Version(PredicateGoal atom, Rule rule, bool isSure)
    {
        var readsSure = IsPlain(atom) ? atom.About!.State == ClauseState.SurelyFires : isSure != atom.IsNegated;
        var isInContest = atom.IsNegated && _strata.IsRecursive(rule, atom);
        var (sure, possible) = isInContest && _solved.TryGetValue(atom.Predicate, out var solved)
            ? solved
            : (atom.Predicate, _possible.GetValueOrDefault(atom.Predicate, atom.Predicate));
        return atom with { Predicate = readsSure ? sure : possible };
    }

    private List<Rule> Solving(Rule[] contest)
    {
        List<string> predicates = [.. contest.Select(rule => rule.Head.Predicate).Distinct()];
        var unbeaten = predicates.ToDictionary(predicate => predicate, predicate => VersionOf(predicate, "$unbeaten"));
        List<Rule> rules = [];
        List<(PredicateGoal Instances, GroundRule Rule)> ground = [];
        foreach (var rule in contest)
        {
            // Whether a dominated clause applies only says which labels there are. It is beaten either way.
            var own = rule.Body.OfType<PredicateGoal>().Where(atom => _strata.IsRecursive(rule, atom)).ToList();
            PredicateGoal[] atoms = [rule.Head, .. own.Where(atom => !IsPlain(atom))];
            var layout = Array.ConvertAll(
                atoms, atom => new GroundAtom(predicates.IndexOf(atom.Predicate), atom.Arguments.Length, atom.IsNegated));
            var isDoubtful = rule.Body.OfType<PredicateGoal>().Except(own).Any(IsInDoubt);
            foreach (var isSure in isDoubtful ? (bool[])[false, true] : [false])
            {
                var kept = rule.Body.Except(own.Where(atom => atom.IsNegated));
                var body = kept.Select(goal => goal is not PredicateGoal atom ? goal
                    : own.Contains(atom) ? atom with { Predicate = unbeaten[atom.Predicate] }
                    : Version(atom, rule, isSure));
                var name = _fresh.NextPredicate("$instance");
                rules.Add(rule with { Head = new(name, [.. atoms.SelectMany(atom => atom.Arguments)]), Body = [.. body] });

                var instances = new PredicateGoal(name, _fresh.NextVariables(rules[^1].Head.Arguments.Length));
                var fact = new PredicateGoal(unbeaten[rule.Head.Predicate], instances.Arguments[..rule.Head.Arguments.Length]);
                if (!isSure) rules.Add(new Rule(fact, instances) { IsWhole = true });
                ground.Add((instances, new GroundRule(layout, isDoubtful && !isSure)));
            }
        }

        var mostArguments = contest.Max(rule => rule.Head.Arguments.Length);
        var solution = new PredicateGoal(_fresh.NextPredicate("$solution"), _fresh.NextVariables(2 + mostArguments));
        var solver = new GroundProgram([.. ground.Select(each => each.Rule)], mostArguments);
        rules.Add(new SolvedRule(solver, solution, [.. ground.Select(each => each.Instances)]));
        foreach (var atom in ground.SelectMany(each => each.Rule.Atoms).Where(atom => atom.IsNegated).Distinct())
        {
            var predicate = predicates[atom.Predicate];
            var (sure, possible) = _solved[predicate] = (VersionOf(predicate, "$sure"), VersionOf(predicate, "$possible"));
            var (number, arguments) = (Fixed.Of(atom.Predicate), solution.Arguments[2..]);
            rules.Add(Reading(sure, atom.Arity, solution with { Arguments = [number, Fixed.Of(1), .. arguments] }));
            rules.Add(Reading(possible, atom.Arity, solution with { Arguments = [number, solution.Arguments[1], .. arguments] }));
        }
        return rules;

        static Rule Reading(string predicate, int arity, PredicateGoal solution) =>
            new(new PredicateGoal(predicate, solution.Arguments[2..(2 + arity)]), solution) { IsWhole = true };
    }
}
