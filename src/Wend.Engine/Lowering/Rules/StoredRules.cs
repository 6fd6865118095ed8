using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>A source whose predicates can be asked by name. Those with two arguments are also labels.</summary>
internal sealed record StoredProgram(string Name, string Text);

/// <summary>The stored programs of one version. Each sees only the data, and not the predicates of the others.</summary>
/// <param name="programs">Null while they are not known.</param>
internal sealed class StoredRules(StoredProgram[]? programs)
{
    // Keyed by the very string that a partition holds, so that a program is parsed for its predicates only once.
    private static readonly ConditionalWeakTable<string, IReadOnlyDictionary<string, Sort[]>> KnownPredicates = [];

    /// <summary>What was accepted when it was stored must not be refused later.</summary>
    private static readonly Limits Widest = Limit.All.Where(limit => limit != Limit.RegexTime)
        .Aggregate(Limits.Default, (limits, limit) => limits.With(limit, limit.Ceiling));

    public static StoredRules None { get; } = new([]);

    public static StoredRules NotKnown { get; } = new(null);

    /// <summary>With the sorts of their arguments. Null while the programs are not known.</summary>
    public IReadOnlyDictionary<string, Sort[]>? Predicates { get; } =
        programs?.SelectMany(program => SortsIn(program.Text)).DistinctBy(predicate => predicate.Key).ToDictionary();

    /// <exception cref="ProblemException">The program cannot be stored.</exception>
    public static void Check(StoredProgram program, Limits limits)
    {
        var draft = new Draft(SettingFor(limits, isLive: true), new FreshNames());
        var parsed = Parse(program, limits, draft.Fresh);
        if (parsed.Predicates.Count == 0) throw ProblemException.BadInput($"{program.Name}: it has no rule or fact");
        if (parsed.Mentions.ReadsPast) throw ProblemException.BadInput($"{program.Name}: stored rules cannot step into the past");

        if (parsed.Rules.Exists(rule => rule is OutsideRule))
        {
            throw ProblemException.BadInput($"{program.Name}: stored rules cannot read an outside table");
        }
        draft.Rules = new PathNeeds([], draft.Fresh).Apply(parsed.Rules);
        _ = new RulePlan(draft, [.. parsed.Predicates.Keys], parsed.Mentions);
    }

    /// <summary>For rules that run beside a query's own searches, whatever the data is.</summary>
    public static PlanSetting SettingFor(Limits limits, bool isLive) => new(
        new QuerySpec("") { Limits = limits, Without = Optimisations.Shortcut }, isLive, IsAlone: false, FollowsGraphEdges: true);

    public static string[] PredicatesOf(string text) => [.. SortsIn(text).Keys];

    public static IEnumerable<string> LabelsOf(string text) =>
        SortsIn(text).Where(predicate => predicate.Value.Length == 2).Select(predicate => predicate.Key);

    /// <summary>Rules that give some labels' edges as <see cref="Inputs.EdgesOf"/>, and some predicates by name.</summary>
    public IEnumerable<Rule> RulesFor(IReadOnlyCollection<string> labels, string[] asked, FreshNames fresh)
    {
        foreach (var (number, program) in (programs ?? []).Index())
        {
            var sorts = SortsIn(program.Text);
            string[] ownLabels = [.. LabelsOf(program.Text).Intersect(labels)];
            string[] own = [.. asked.Where(name => sorts.GetValueOrDefault(name)?.Length == Predicates![name].Length)];
            if (ownLabels.Length + own.Length == 0) continue;

            PredicateGoal Own(PredicateGoal atom) =>
                atom.Predicate[0] == '$' ? atom : atom with { Predicate = Versions.Stored(number, atom.Predicate) };

            // A goal is left out, so that one file can be both stored and run.
            var written = Parse(program, Widest, fresh).Rules.FindAll(rule => rule.Head.Predicate != Builtins.Answer);
            var rules = written.ConvertAll(rule => rule with
            {
                Head = Own(rule.Head),
                Body = [.. rule.Body.Select(goal => goal is PredicateGoal atom ? Own(atom) : goal)],
                Source = program.Name,
            });
            foreach (var rule in new PathNeeds([], fresh).Apply(rules)) yield return rule;

            var ends = fresh.NextVariables(2);
            foreach (var label in ownLabels)
            {
                var joinsNodes = new Check(new Applied(Builtins.AreNodes, ends));
                yield return new Rule(new(Inputs.EdgesOf(label), ends), Own(new PredicateGoal(label, ends)), joinsNodes);
            }

            // The objects that a predicate gives come with their members.
            bool IsGiven(string predicate) => own.Contains(predicate) || (own is not [] && Builtins.AreMembers(predicate));
            var heads = written.Select(rule => rule.Head).DistinctBy(head => head.Predicate);
            foreach (var head in heads.Where(head => IsGiven(head.Predicate)))
            {
                var atom = new PredicateGoal(head.Predicate, fresh.NextVariables(head.Arguments.Length));
                yield return new Rule(atom, Own(atom));
            }
        }
    }

    private static IReadOnlyDictionary<string, Sort[]> SortsIn(string text) =>
        KnownPredicates.GetValue(text, _ => Parse(new("", text), Widest, new FreshNames()).Predicates);

    private static RuleSet Parse(StoredProgram program, Limits limits, FreshNames fresh)
    {
        var text = new QueryText(program.Text, limits) { Name = program.Name };
        var parsed = RuleSet.Parse(text, ImmutableDictionary<string, string>.Empty, fresh, None.Predicates);
        return parsed with { Rules = Stratification.Apply(parsed.Rules, text, fresh) };
    }
}
