using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Finds the recursive predicates that are regular paths, and puts the path where each is used. A path can be followed from
/// either end in linear time, while magic sets do that for only one end of a rule.
/// </summary>
internal sealed class PathShortcut
{
    /// <summary>Paths that are made of paths can double at each rule.</summary>
    private const int LongestPath = 2000;

    private readonly Dictionary<string, PathExpression> _paths = [];

    public static List<Rule> Apply(List<Rule> rules, FreshNames fresh)
    {
        var (strata, shortcut) = (new Strata(rules), new PathShortcut());
        var byHead = rules.ToLookup(rule => rule.Head.Predicate);
        Dictionary<string, PathExpression> recursive = [];
        foreach (var predicate in strata.Predicates.Where(predicate => predicate[0] != '$'))
        {
            if (shortcut.PathOf(predicate, byHead[predicate]) is not { } path || $"{path}".Length > LongestPath) continue;
            shortcut._paths[predicate] = path;
            if (byHead[predicate].Any(rule => strata.IsRecursive(rule) || Strata.NeedsOf(rule).Any(recursive.ContainsKey)))
            {
                recursive[predicate] = path;
            }
        }
        Subgoal Inlined(Subgoal goal) =>
            goal is PredicateGoal { IsNegated: false } atom && recursive.TryGetValue(atom.Predicate, out var path)
                ? new PathGoal(path, atom.Arguments)
                : goal;

        var ends = fresh.NextVariables(2);
        return
        [
            .. rules.Where(rule => !recursive.ContainsKey(rule.Head.Predicate))
                .Select(rule => rule.Reduction is null ? rule with { Body = [.. rule.Body.Select(Inlined)] } : rule),
            .. recursive.Select(known => new Rule(new PredicateGoal(known.Key, ends), new PathGoal(known.Value, ends))),
        ];
    }

    private static PathExpression AnyOf(List<PathExpression> options) => options is [var only] ? only : new Choice([.. options]);

    private static PathExpression Joined(IEnumerable<PathExpression?> steps) =>
        steps.Aggregate((path, step) => path!.Then(step!))!;

    // p = B | L.p | p.R has the least solution L*.B.R*, and p = B | p.p has B+.
    private PathExpression? PathOf(string predicate, IEnumerable<Rule> rules)
    {
        List<PathExpression> bases = [], lefts = [], rights = [];
        var isDoubled = false;
        foreach (var rule in rules)
        {
            var chain = ChainOf(rule, predicate);
            switch (chain?.Count(step => step is null), chain)
            {
                case (1, [null]): break;
                case (0, _): bases.Add(Joined(chain!)); break;
                case (1, [null, .. var after]): rights.Add(Joined(after)); break;
                case (1, [.. var before, null]): lefts.Add(Joined(before)); break;
                case (2, [null, null]): isDoubled = true; break;
                default: return null;
            }
        }
        if (bases is [] || (isDoubled && lefts.Count + rights.Count > 0)) return null;
        var path = isDoubled ? new Repeat(AnyOf(bases), 1, null) : AnyOf(bases);
        if (lefts is not []) path = new Repeat(AnyOf(lefts), 0, null).Then(path);
        return rights is [] ? path : path.Then(new Repeat(AnyOf(rights), 0, null));
    }

    /// <summary>
    /// The steps from the head's first variable to its second, with null for the predicate itself, if that is all the rule says.
    /// </summary>
    private PathExpression?[]? ChainOf(Rule rule, string predicate)
    {
        if (rule is not { Kind: RuleKind.Set, Reduction: null, Head.Arguments: [Var at, Var last] } || at == last) return null;
        List<Subgoal> unused = [.. rule.Body];
        List<PathExpression?> steps = [];
        for (HashSet<Var> passed = []; passed.Add(at);)
        {
            if (unused.RemoveAll(goal => goal is DataGoal { Kind: DataKind.Doc } && goal.Arguments[0] == at) > 0)
            {
                steps.Add(IsDocument.Step);
            }
            if (at == last) return unused is [] ? [.. steps] : null;
            if (unused.FindAll(goal => goal.Variables.Contains(at)) is not [{ Arguments: [Var from, Var to] } next]) return null;

            unused.Remove(next);
            var step = (next as PathGoal)?.Path
                ?? (next is PredicateGoal { IsNegated: false } atom ? _paths.GetValueOrDefault(atom.Predicate) : null);
            var isItself = from == at && next is PredicateGoal { IsNegated: false } own && own.Predicate == predicate;
            if (step is null && !isItself) return null;
            steps.Add(from == at ? step : step!.Reversed());
            at = from == at ? to : from;
        }
        return null;
    }
}
