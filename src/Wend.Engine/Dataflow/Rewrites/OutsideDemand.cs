using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Tells <see cref="MagicSets"/> how to go on in a body that reads outside tables. Those are asked last, and for as little as can
/// be: whatever could give one an argument runs first, even if no constant restricts it.
/// </summary>
internal sealed class OutsideDemand
{
    private readonly Dictionary<string, OutsideTable> _tables;
    private readonly HashSet<string> _resting;
    private readonly Lazy<Strata> _strata;

    // The predicates that rest on a table which must be given an argument.
    private readonly HashSet<string> _demanding;

    public OutsideDemand(List<Rule> rules)
    {
        _tables = rules.OfType<OutsideRule>().ToDictionary(rule => rule.Head.Predicate, rule => rule.Table);
        _resting = Strata.RestingOn(_tables.Keys, rules);
        _demanding = Strata.RestingOn(_tables.Where(table => table.Value.Required is not []).Select(table => table.Key), rules);
        _strata = new(() => new Strata(rules));
    }

    public bool RestsOnTable(string predicate) => _resting.Contains(predicate);

    public bool RestsOnTable(Subgoal goal) => goal is PredicateGoal atom && RestsOnTable(atom.Predicate);

    /// <summary>For when nothing else follows from what is known. Null if no atom that is left rests on a table.</summary>
    public Subgoal? Next(Rule rule, List<Subgoal> waiting, Func<Expression, bool> isKnown)
    {
        var atoms = waiting.OfType<PredicateGoal>().Where(RestsOnTable).ToList();
        if (atoms is []) return null;

        // What is computed for a recursive atom could count upwards for ever.
        var mayCompute = !waiting.Exists(goal => _strata.Value.IsRecursive(rule, goal));
        var feeding = Feeding(atoms, [.. waiting.Where(goal => !RestsOnTable(goal))], isKnown);
        bool HasRequired(PredicateGoal atom) =>
            _tables.GetValueOrDefault(atom.Predicate)?.Required.All(column => isKnown(atom.Arguments[column])) != false;

        // With nothing known, a rule's own predicate is likely to be smaller than a table, unless it needs an argument.
        (bool, bool, bool) Reluctance(PredicateGoal atom) => (
            !atom.Arguments.Any(isKnown),
            _demanding.Contains(atom.Predicate) && !_strata.Value.IsRecursive(rule, atom),
            _tables.ContainsKey(atom.Predicate));

        return feeding.Find(goal => mayCompute && goal is Let assignment && isKnown(assignment.Value))
            ?? feeding.Find(goal => goal.CanStart)
            ?? atoms.Where(atom => !atom.IsNegated && HasRequired(atom)).MinBy(Reluctance);
    }

    /// <summary>Those of some subgoals that are tied to the atoms by variables which are not yet known.</summary>
    private static List<Subgoal> Feeding(List<PredicateGoal> atoms, List<Subgoal> others, Func<Expression, bool> isKnown)
    {
        HashSet<Var> tied = [.. atoms.SelectMany(atom => atom.Variables).Where(variable => !isKnown(variable))];
        for (var count = 0; count < tied.Count;)
        {
            count = tied.Count;
            var reached = others.Where(goal => goal.Variables.Any(tied.Contains)).SelectMany(goal => goal.Variables);
            tied.UnionWith([.. reached.Where(variable => !isKnown(variable))]);
        }
        return others.FindAll(goal => goal.Variables.Any(tied.Contains));
    }
}
