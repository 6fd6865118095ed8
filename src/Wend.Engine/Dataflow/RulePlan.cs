using Wend.Engine.Dataflow.Rewrites;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>The predicates that the data gives.</summary>
internal static class Inputs
{
    public const string Documents = "$documents";
    public const string GraphNodes = "$graph-nodes";

    /// <summary>Both of those.</summary>
    public const string Places = "$places";

    public static bool IsSearched(string predicate) => predicate.StartsWith("$stage", StringComparison.Ordinal);
}

/// <summary>A program as it runs: rules whose bodies are in order, and have steps in place of paths.</summary>
internal sealed class RulePlan
{
    /// <summary>In <see cref="Placement"/>: with the node that is the first argument.</summary>
    public const int WithNode = -1;

    /// <param name="rules">Safe and stratified, with the needs of their paths.</param>
    /// <param name="limits">For the automata.</param>
    /// <param name="fresh">Has made all the names in the rules.</param>
    public RulePlan(List<Rule> rules, Limits limits, FreshNames fresh)
    {
        var moveCount = 0L;
        PathWalk Compile(PathGoal path)
        {
            var walk = new PathWalk(path.Path, path.DerivedLabels, limits);
            limits.Check(Limit.AutomatonSize, moveCount += walk.Automaton.MoveCount);
            return walk;
        }

        foreach (var rule in rules) RuleSet.CheckLength(rule, limits);
        var written = new Strata(rules);
        Rules =
        [
            .. rules.SelectMany(rule => JoinOrder.Apply(rule, written, fresh))
                .SelectMany(rule => new Splitting(rule, Compile, fresh).Rules()),
        ];
        Strata = new Strata(Rules);
        PredicateGoal[] atoms = [.. Rules.SelectMany(rule => rule.Body.OfType<PredicateGoal>().Append(rule.Head))];
        Arities = atoms.DistinctBy(atom => atom.Predicate).ToDictionary(atom => atom.Predicate, atom => atom.Arguments.Length);
        Names =
        [
            .. atoms.Where(atom => atom.Predicate == Builtins.Named)
                .Select(atom => ((Fixed)atom.Arguments[0]).Value.Text).Distinct(),
        ];
    }

    public List<Rule> Rules { get; }

    public Strata Strata { get; }

    public Dictionary<string, int> Arities { get; }

    /// <summary>The strings that may name nodes.</summary>
    public string[] Names { get; }

    /// <summary>
    /// How many arguments of a fact decide which worker keeps it, if not all. With none, one worker keeps them all.
    /// </summary>
    public Dictionary<string, int> Placement { get; } = [];
}
