using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering;

/// <summary>A source whose predicates with two arguments are labels.</summary>
internal sealed record StoredProgram(string Name, string Text);

/// <summary>The stored programs of one version. Each sees only the data, and not the labels of the others.</summary>
internal sealed class StoredRules(StoredProgram[] programs)
{
    // Keyed by the very string that a partition holds, so that a program is parsed for its labels only once.
    private static readonly ConditionalWeakTable<string, string[]> KnownLabels = [];

    /// <summary>What was accepted when it was stored must not be refused later.</summary>
    private static readonly Limits Widest = Limit.All.Where(limit => limit != Limit.RegexTime)
        .Aggregate(Limits.Default, (limits, limit) => limits.With(limit, limit.Ceiling));

    public static StoredRules None { get; } = new([]);

    /// <exception cref="ProblemException">The program cannot be stored.</exception>
    public static void Check(StoredProgram program, Limits limits)
    {
        var (fresh, text) = (new FreshNames(), new QueryText(program.Text, limits) { Name = program.Name });
        var parsed = RuleQuery.Parse(text, ImmutableDictionary<string, string>.Empty, fresh);
        if (!parsed.BinaryPredicates.Any())
        {
            throw ProblemException.BadInput($"{program.Name}: no predicate has two arguments, so it derives no edge");
        }
        _ = new RulePlan(new PathNeeds([], fresh).Apply(parsed.Rules), limits, fresh);
    }

    public static string[] LabelsOf(string text) =>
        KnownLabels.GetValue(text, _ => [.. Parse(new("", text), new FreshNames()).BinaryPredicates]);

    /// <summary>Rules that give each label's edges as the predicate <see cref="PathNeeds.EdgesOf"/>.</summary>
    public IEnumerable<Rule> RulesFor(ImmutableArray<string> labels, FreshNames fresh)
    {
        foreach (var (number, program) in programs.Index().Where(program => LabelsOf(program.Item.Text).Any(labels.Contains)))
        {
            // A goal is left out, so that one file can be both stored and run.
            var parsed = Parse(program, fresh);
            PredicateGoal Own(PredicateGoal atom) =>
                atom.Predicate[0] == '$' ? atom : atom with { Predicate = $"stored{number}#{atom.Predicate}" };
            var rules = parsed.Rules.Where(rule => rule.Head.Predicate != Builtins.Answer).Select(rule => rule with
            {
                Head = Own(rule.Head),
                Body = [.. rule.Body.Select(goal => goal is PredicateGoal atom ? Own(atom) : goal)],
            });
            foreach (var rule in new PathNeeds([], fresh).Apply([.. rules])) yield return rule;

            var ends = fresh.NextVariables(2);
            foreach (var label in parsed.BinaryPredicates.Intersect(labels))
            {
                yield return new Rule(
                    new PredicateGoal(PathNeeds.EdgesOf(label), ends), Own(new PredicateGoal(label, ends)),
                    new Check(new Applied(Builtins.AreNodes, ends)));
            }
        }
    }

    private static RuleSet Parse(StoredProgram program, FreshNames fresh) =>
        RuleSet.Parse(
            new QueryText(program.Text, Widest) { Name = program.Name }, ImmutableDictionary<string, string>.Empty, fresh);
}
