using Wend.Engine.Dataflow.Plans;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Rewrites a program so that it derives only what its constants make relevant. A predicate gets a version for each pattern of
/// <b>b</b>ound and <b>f</b>ree arguments that it is asked with, whose rules are guarded by a predicate of the values demanded.
/// </summary>
/// <remarks>
/// Demand flows against the rules, which can put a negation into a cycle. So each negated or aggregated atom gets versions of its
/// own, in a new <b>context</b>, and only its own demand can close a cycle. Where it does, that demand is taken from a copy of
/// the cycle without the negation. More demand never changes an answer.
/// </remarks>
internal sealed class MagicSets
{
    /// <summary>Contexts and patterns can multiply. Past this growth the program is left as it is.</summary>
    private const int MostRulesForEach = 50;

    private readonly ILookup<string, Rule> _byHead;
    private readonly OutsideDemand _outside;
    private readonly int _mostRules;

    // These two only grow, and each growth starts the rewriting again.
    private readonly HashSet<string> _whole;
    private readonly HashSet<PredicateGoal> _unrestricted = new(ReferenceEqualityComparer.Instance);

    private readonly List<Rule> _rewritten = [];
    private readonly HashSet<string> _versions = [];
    private readonly Queue<(string Predicate, string Pattern, int Context)> _pending = [];
    private readonly Dictionary<string, PredicateGoal> _originsOfContexts = [];
    private int _contextCount;

    private MagicSets(List<Rule> rules, string[] roots)
    {
        (_byHead, _mostRules) = (rules.ToLookup(rule => rule.Head.Predicate), 1000 + (MostRulesForEach * rules.Count));
        (_whole, _outside) = ([.. roots], new OutsideDemand(rules));
    }

    public static List<Rule> Apply(List<Rule> rules, string[] roots)
    {
        // Which value is the best cannot be asked for.
        var whole = rules.Where(rule => rule.Extremum is not null || rule.IsWhole).Select(rule => rule.Head.Predicate);
        var magic = new MagicSets(rules, [.. roots, .. whole]);
        while (true)
        {
            var known = magic._whole.Count + magic._unrestricted.Count;
            if (!magic.TryRewrite(roots)) return rules;
            magic.BreakCycles();
            if (known == magic._whole.Count + magic._unrestricted.Count) return Strata.NeededBy(roots, magic._rewritten);
        }
    }

    private static PredicateGoal DemandOf(string version, string pattern, Subgoal atom) =>
        new(Versions.DemandMark + version, [.. atom.Arguments.Where((_, at) => pattern[at] == 'b')]);

    private static string VersionOf(string predicate, string pattern, int context) =>
        pattern.Contains('b') ? Versions.Of(predicate, $"{pattern}{context}") : predicate;

    // What is computed is never passed on, or demand could count upwards for ever where the program does not.
    private static bool CanRun(Subgoal goal, Func<Expression, bool> isKnown) => goal switch
    {
        PredicateGoal atom => !atom.IsNegated && atom.Arguments.Any(isKnown),
        PathGoal path => isKnown(path.From) || isKnown(path.To),
        HistoryGoal => true,
        DataGoal data => data.Inputs.All(isKnown) || (data.Kind == DataKind.Ref && isKnown(data.Arguments[2])),
        Let assignment => assignment.Value is not Applied && isKnown(assignment.Value),
        _ => goal.Arguments.All(isKnown),
    };

    private bool TryRewrite(string[] roots)
    {
        _rewritten.Clear();
        _versions.Clear();
        _originsOfContexts.Clear();
        _contextCount = 0;
        foreach (var root in roots) Want(root, "", 0);
        while (_rewritten.Count <= _mostRules && _pending.TryDequeue(out var next))
        {
            foreach (var rule in _byHead[next.Predicate]) Rewrite(rule, next.Pattern, next.Context);
        }
        return _pending.Count == 0;
    }

    private string Want(string predicate, string pattern, int context)
    {
        var version = VersionOf(predicate, pattern, context);
        if (version == predicate && !_outside.RestsOnTable(predicate)) _whole.Add(predicate);
        if (_versions.Add(version)) _pending.Enqueue((predicate, pattern, version == predicate ? _contextCount++ : context));
        return version;
    }

    private void Rewrite(Rule rule, string pattern, int context)
    {
        var version = VersionOf(rule.Head.Predicate, pattern, context);
        List<Subgoal> guard = pattern.Contains('b') ? [DemandOf(version, pattern, rule.Head)] : [];
        if (rule is OutsideRule)
        {
            _rewritten.Add(rule with { Head = rule.Head with { Predicate = version }, Body = [.. guard] });
            return;
        }

        List<Subgoal> before = [.. guard], waiting = rule.Reduction is null ? [.. rule.Body] : [];
        HashSet<Var> known = [.. guard.SelectMany(demand => demand.Variables)];
        bool IsKnown(Expression value) => value.Variables.All(known.Contains);

        Subgoal Restricted(Subgoal goal)
        {
            foreach (var needed in (goal as PathGoal)?.Needs.Values ?? []) Want(needed, "", 0);
            return goal is PredicateGoal atom && _byHead.Contains(atom.Predicate)
                ? Ask(atom, IsKnown, before, atom.IsNegated || rule.Reduction is not null ? null : context)
                : goal;
        }

        // The data first, and then the atom that is best known, so that each derived predicate is asked for little.
        Subgoal? NextOf(IEnumerable<Subgoal> goals) => goals.Where(goal => CanRun(goal, IsKnown))
            .MinBy(goal => goal is PredicateGoal atom && _byHead.Contains(atom.Predicate)
                ? 1 + atom.Arguments.Count(value => !IsKnown(value))
                : 0);
        while (rule.Kind != RuleKind.Given
            && (NextOf(waiting.Where(goal => !_outside.RestsOnTable(goal))) ?? _outside.Next(rule, waiting, IsKnown)) is { } next)
        {
            Budget.Checkpoint();
            waiting.Remove(next);
            before.Add(Restricted(next));
            known.UnionWith(next.Variables);
        }

        // An aggregate needs no guard, since its solutions have one.
        Subgoal[] body = rule.Reduction is null ? [.. before, .. waiting.Select(Restricted)] : [Restricted(rule.Body[0])];
        _rewritten.Add(rule with { Head = rule.Head with { Predicate = version }, Body = body });
    }

    /// <summary>With no context, the atom gets a new one.</summary>
    private PredicateGoal Ask(PredicateGoal atom, Func<Expression, bool> isKnown, List<Subgoal> before, int? context)
    {
        var isFree = _whole.Contains(atom.Predicate) || _unrestricted.Contains(atom);
        var result = _byHead[atom.Predicate].First().Reduction is null ? -1 : atom.Arguments.Length - 1;
        var pattern = string.Concat(atom.Arguments.Select((value, at) => !isFree && at != result && isKnown(value) ? 'b' : 'f'));
        var version = Want(atom.Predicate, pattern, context ?? _contextCount++);
        if (context is null) _originsOfContexts[version] = atom;
        if (pattern.Contains('b') && DemandOf(version, pattern, atom) is var demand
            && !(before is [var only] && $"{only}" == $"{demand}"))
        {
            _rewritten.Add(new Rule(demand, [.. before]));
        }
        return atom with { Predicate = version };
    }

    private void BreakCycles()
    {
        var strata = new Strata(_rewritten);
        var byStratum = _rewritten.ToLookup(rule => strata[rule.Head.Predicate]);
        foreach (var cycle in strata.ViolationsIn([.. _rewritten]).GroupBy(violation => strata[violation.Atom.Predicate]))
        {
            Budget.Checkpoint();

            // Without its negations, a cycle that computes might not end. Without its aggregates, it would mean nothing.
            if (byStratum[cycle.Key].Any(rule => rule.Reduction is not null || rule.Body.Any(Builtins.Computes)))
            {
                _unrestricted.UnionWith(cycle.Select(violation => _originsOfContexts[violation.Atom.Predicate]));
                continue;
            }
            Subgoal Relaxed(Subgoal goal) => goal is PredicateGoal atom && strata[atom.Predicate] == cycle.Key
                ? atom with { Predicate = atom.Predicate + Versions.RelaxedMark }
                : goal;

            HashSet<string> demands = [.. cycle.Select(violation => Versions.DemandMark + violation.Atom.Predicate)];
            _rewritten.RemoveAll(rule => demands.Contains(rule.Head.Predicate));
            foreach (var rule in byStratum[cycle.Key])
            {
                Subgoal[] body =
                [
                    .. rule.Body.Where(goal => !(goal is PredicateGoal { IsNegated: true } && strata.IsRecursive(rule, goal)))
                        .Select(Relaxed),
                ];
                _rewritten.Add(rule with { Head = (PredicateGoal)Relaxed(rule.Head), Body = body });
                if (demands.Contains(rule.Head.Predicate)) _rewritten.Add(rule with { Body = body });
            }
        }
    }
}
