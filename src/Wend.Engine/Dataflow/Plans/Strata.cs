using System.Runtime.InteropServices;
using Wend.Engine.Paths.Product;
using Wend.Graph.Budgets;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Plans;

/// <summary>
/// Numbers predicates so that each needs only those with its number, which are recursive with it, or a lower one.
/// </summary>
internal sealed class Strata
{
    private readonly OrderedDictionary<string, bool> _predicates = [];
    private readonly Components _components;

    public Strata(IEnumerable<Rule> rules)
    {
        List<(int From, int To)> edges = [];
        foreach (var rule in rules)
        {
            Budget.Checkpoint();
            var head = NumberOf(rule.Head.Predicate);
            edges.AddRange(NeedsOf(rule).Select(needed => (head, NumberOf(needed))));
        }
        _components = Components.Find(Digraph.Of(_predicates.Count, CollectionsMarshal.AsSpan(edges)));
    }

    public int Count => _components.Count;

    /// <summary>Lowest first.</summary>
    public IEnumerable<string> Predicates => _components.Order.Select(number => _predicates.GetAt(number).Key);

    public int this[string predicate] => _components.Of[_predicates.IndexOf(predicate)];

    public static IEnumerable<string> NeedsOf(Rule rule) => rule.Body.SelectMany(goal => goal switch
    {
        PredicateGoal atom => [atom.Predicate],
        PathGoal path => path.Needs.Values,
        _ => [],
    });

    /// <summary>The rules that some predicates need.</summary>
    public static List<Rule> NeededBy(IEnumerable<string> roots, List<Rule> rules)
    {
        var byHead = rules.ToLookup(rule => rule.Head.Predicate);
        HashSet<string> needed = [.. roots];
        for (Stack<string> pending = new(needed); pending.TryPop(out var predicate);)
        {
            Budget.Checkpoint();
            foreach (var next in byHead[predicate].SelectMany(NeedsOf).Where(needed.Add)) pending.Push(next);
        }
        return rules.FindAll(rule => needed.Contains(rule.Head.Predicate));
    }

    /// <summary>Some predicates, and all that need them.</summary>
    public static HashSet<string> RestingOn(IEnumerable<string> predicates, List<Rule> rules)
    {
        HashSet<string> resting = [.. predicates];
        for (var count = 0; count < resting.Count;)
        {
            Budget.Checkpoint();
            count = resting.Count;
            resting.UnionWith(rules.Where(rule => NeedsOf(rule).Any(resting.Contains)).Select(rule => rule.Head.Predicate));
        }
        return resting;
    }

    public bool IsRecursive(Rule rule, Subgoal goal) =>
        goal is PredicateGoal atom && _predicates.ContainsKey(atom.Predicate)
        && this[atom.Predicate] == this[rule.Head.Predicate];

    public bool IsRecursive(Rule rule) => rule.Body.Any(goal => IsRecursive(rule, goal));

    /// <summary>The atoms that are negated or aggregated before their predicates can be complete.</summary>
    public IEnumerable<(Rule Rule, PredicateGoal Atom)> ViolationsIn(IEnumerable<Rule> rules) =>
        from rule in rules
        from atom in rule.Body.OfType<PredicateGoal>()
        where (atom.IsNegated || rule.Reduction is not null) && IsRecursive(rule, atom)
        select (rule, atom);

    private int NumberOf(string predicate)
    {
        _predicates.TryAdd(predicate, true, out var number);
        return number;
    }
}
