using System.Collections.Immutable;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>The stored programs of one version. Each sees only the data, and nothing that it or another derives.</summary>
/// <param name="programs">Null while they are not known.</param>
internal sealed class StoredRules(StoredProgram[]? programs)
{
    public static StoredRules None { get; } = new([]);

    public static StoredRules NotKnown { get; } = new(null);

    /// <summary>With the sorts of their arguments. Null while the programs are not known.</summary>
    public IReadOnlyDictionary<string, Sort[]>? Predicates { get; } =
        programs?.SelectMany(program => program.Offer.Predicates).DistinctBy(predicate => predicate.Key).ToDictionary();

    private StoredProgram[] All => programs ?? [];

    /// <summary>For rules that run beside a query's own searches, whatever the data is.</summary>
    public static PlanSetting SettingFor(Limits limits, bool isLive) => new(
        new QuerySpec("") { Limits = limits, Without = Optimisations.Shortcut }, isLive, IsAlone: false, FollowsGraphEdges: true);

    /// <summary>Those of some labels whose edges may end at scalars.</summary>
    public string[] ExportedAmong(IEnumerable<string> labels) =>
        [.. labels.Intersect(All.SelectMany(program => program.Offer.ExportedLabels))];

    /// <summary>Rules that give some labels' edges as <see cref="Inputs.EdgesOf"/>, and some predicates by name.</summary>
    public IEnumerable<Rule> RulesFor(IReadOnlyCollection<string> labels, string[] asked, FreshNames fresh)
    {
        foreach (var (number, program) in All.Index())
        {
            var sorts = program.Offer.Predicates;
            string[] ownLabels = [.. program.Offer.Labels.Intersect(labels)];
            string[] own = [.. asked.Where(name => sorts.GetValueOrDefault(name)?.Length == Predicates![name].Length)];
            if (ownLabels.Length + own.Length == 0) continue;

            var written = program.OfferedRules(fresh);
            foreach (var rule in AsStored(written, number, fresh)) yield return rule;

            var (ends, scalarEnd) = (fresh.NextVariables(2), fresh.NextVariable());
            foreach (var label in ownLabels)
            {
                var (edges, fact) = (Inputs.EdgesOf(label), Own(number, new PredicateGoal(label, ends)));
                yield return new Rule(new(edges, ends), fact, new Check(new Applied(Builtins.AreNodes, ends)));
                if (!program.Offer.ExportedLabels.Contains(label)) continue;
                yield return new Rule(new(edges, ends[0], scalarEnd), fact, new ValueEndGoal(label, [.. ends, scalarEnd]));
            }

            // The objects that a predicate gives come with their members.
            bool IsGiven(string predicate) => own.Contains(predicate) || (own is not [] && Builtins.AreMembers(predicate));
            var heads = written.Select(rule => rule.Head).DistinctBy(head => head.Predicate);
            foreach (var head in heads.Where(head => IsGiven(head.Predicate)))
            {
                var atom = new PredicateGoal(head.Predicate, fresh.NextVariables(head.Arguments.Length));
                yield return new Rule(atom, Own(number, atom));
            }
        }
    }

    /// <summary>
    /// Rules that put some exported labels' facts in one predicate: a subject, the label's number, and a value.
    /// </summary>
    public IEnumerable<Rule> RulesForValues(string predicate, string[] labels, FreshNames fresh)
    {
        var ends = fresh.NextVariables(2);
        foreach (var (number, program) in All.Index())
        {
            string[] own = [.. labels.Intersect(program.Offer.ExportedLabels)];
            if (own is []) continue;

            foreach (var rule in AsStored(program.OfferedRules(fresh), number, fresh)) yield return rule;
            foreach (var label in own)
            {
                var head = new PredicateGoal(predicate, ends[0], Fixed.Of(Array.IndexOf(labels, label)), ends[1]);
                yield return new Rule(head, Own(number, new PredicateGoal(label, ends)));
            }
        }
    }

    private static PredicateGoal Own(int program, PredicateGoal atom) =>
        atom.Predicate[0] == '$' ? atom : atom with { Predicate = Versions.Stored(program, atom.Predicate) };

    // A rule comes into a document only by starting there, or along a link.
    private static IEnumerable<Subgoal> OutsideExports(Subgoal goal) => goal switch
    {
        PathGoal path => [path with { Path = IsStored.Step.Then(OutsideExports(path.Path)) }],
        RouteGoal route => [route with { Path = OutsideExports(route.Path) }],
        DataGoal { IsRelation: true, Arguments: [var node, ..] } => [goal, new PathGoal(IsStored.Step, node, node)],
        _ => [goal],
    };

    private static PathExpression OutsideExports(PathExpression path) => path.With(step => step switch
    {
        LinkStep => step.Then(IsStored.Step),
        TestStep test when test.Condition.PathAtoms.Any() => new TestStep(test.Condition.With(OutsideExports)),
        _ => step,
    });

    /// <summary>A program's rules, apart from those of all others, and blind to what is exported.</summary>
    private List<Rule> AsStored(List<Rule> written, int number, FreshNames fresh)
    {
        var hidesExports = All.Any(program => program.Offer is not { Documents: [], ExportedLabels: [] });
        IEnumerable<Subgoal> Stored(Subgoal goal) =>
            goal is PredicateGoal atom ? [Own(number, atom)] : hidesExports ? OutsideExports(goal) : [goal];

        var rules = written.ConvertAll(rule => rule with
        {
            Head = Own(number, rule.Head),
            Body = [.. rule.Body.SelectMany(Stored)],
            Source = All[number].Name,
        });
        return new PathNeeds([], fresh).Apply(rules);
    }
}
