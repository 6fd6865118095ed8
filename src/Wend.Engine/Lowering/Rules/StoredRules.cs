using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>A source whose predicates can be asked by name. Those with two arguments are also labels.</summary>
internal sealed record StoredProgram(string Name, string Text);

/// <summary>The stored programs of one version. Each sees only the data, and not the predicates of the others.</summary>
/// <param name="programs">Null while they are not known.</param>
internal sealed class StoredRules(StoredProgram[]? programs)
{
    // Keyed by the very string that a partition holds, so that a program is parsed for these only once.
    private static readonly ConditionalWeakTable<string, Offer> KnownOffers = [];

    /// <summary>What was accepted when it was stored must not be refused later.</summary>
    private static readonly Limits Widest = Limit.All.Where(limit => limit != Limit.RegexTime)
        .Aggregate(Limits.Default, (limits, limit) => limits.With(limit, limit.Ceiling));

    public static StoredRules None { get; } = new([]);

    public static StoredRules NotKnown { get; } = new(null);

    /// <summary>With the sorts of their arguments. Null while the programs are not known.</summary>
    public IReadOnlyDictionary<string, Sort[]>? Predicates { get; } =
        programs?.SelectMany(program => SortsIn(program.Text)).DistinctBy(predicate => predicate.Key).ToDictionary();

    private StoredProgram[] All => programs ?? [];

    /// <exception cref="ProblemException">The program cannot be stored.</exception>
    public static void Check(StoredProgram program, Limits limits)
    {
        var draft = new Draft(SettingFor(limits, isLive: true), new FreshNames());
        var parsed = Parse(program, limits, draft.Fresh);
        var exportsDocuments = parsed.ExportedDocuments is not [];
        if (parsed.Predicates.Count == 0 && !exportsDocuments) throw ProblemException.BadInput($"{program.Name}: it has no rule or fact");
        if (parsed.Mentions.ReadsPast) throw ProblemException.BadInput($"{program.Name}: stored rules cannot step into the past");

        var outside = RestingOnTables(parsed.Rules);
        if (outside.Count > 0 && (!exportsDocuments || outside.Overlaps(parsed.ExportedLabels)))
        {
            throw ProblemException.BadInput(
                $"{program.Name}: stored rules cannot read an outside table, except for a document that they export");
        }
        draft.Rules = new PathNeeds([], draft.Fresh).Apply(parsed.Rules);
        _ = new RulePlan(draft, [.. parsed.Predicates.Keys.Except(outside)], parsed.Mentions);
        if (exportsDocuments) ExportsOf(program).Lower(SettingFor(limits, isLive: false));
    }

    /// <summary>The query for the documents that a program exports.</summary>
    public static RuleQuery ExportsOf(StoredProgram program)
    {
        var (text, fresh) = (new QueryText(program.Text, Widest) { Name = program.Name }, new FreshNames());
        return new RuleQuery(RuleSet.ParseExports(text, fresh), text, fresh, None, explains: false);
    }

    /// <summary>For rules that run beside a query's own searches, whatever the data is.</summary>
    public static PlanSetting SettingFor(Limits limits, bool isLive) => new(
        new QuerySpec("") { Limits = limits, Without = Optimisations.Shortcut }, isLive, IsAlone: false, FollowsGraphEdges: true);

    /// <summary>Those that a program can give any query. Null if it exports a document, which can have any label.</summary>
    public static string[]? PredicatesOf(string text) => DocumentsOf(text) is [] ? [.. SortsIn(text).Keys] : null;

    public static IEnumerable<string> LabelsOf(string text) =>
        SortsIn(text).Where(predicate => predicate.Value.Length == 2).Select(predicate => predicate.Key);

    /// <summary>The names of those that a program exports.</summary>
    public static string[] DocumentsOf(string text) => OfferOf(text).Documents;

    /// <summary>The outside databases that a program's exported documents may read.</summary>
    public static string[] DatabasesOf(string text) => OfferOf(text).Databases;

    /// <summary>Those of some labels whose edges may end at scalars.</summary>
    public string[] ExportedAmong(IEnumerable<string> labels) =>
        [.. labels.Intersect(All.SelectMany(program => OfferOf(program.Text).Labels))];

    /// <summary>Rules that give some labels' edges as <see cref="Inputs.EdgesOf"/>, and some predicates by name.</summary>
    public IEnumerable<Rule> RulesFor(IReadOnlyCollection<string> labels, string[] asked, FreshNames fresh)
    {
        foreach (var (number, program) in All.Index())
        {
            var sorts = SortsIn(program.Text);
            string[] ownLabels = [.. LabelsOf(program.Text).Intersect(labels)];
            string[] own = [.. asked.Where(name => sorts.GetValueOrDefault(name)?.Length == Predicates![name].Length)];
            if (ownLabels.Length + own.Length == 0) continue;

            var written = Written(program, fresh);
            foreach (var rule in AsStored(written, number, fresh)) yield return rule;

            var (ends, scalarEnd) = (fresh.NextVariables(2), fresh.NextVariable());
            foreach (var label in ownLabels)
            {
                var fact = Own(number, new PredicateGoal(label, ends));
                yield return new Rule(new(Inputs.EdgesOf(label), ends), fact, new Check(new Applied(Builtins.AreNodes, ends)));
                if (!OfferOf(program.Text).Labels.Contains(label)) continue;
                yield return new Rule(new(Inputs.EdgesOf(label), ends[0], scalarEnd), fact, new ValueEndGoal(label, [.. ends, scalarEnd]));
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

    /// <summary>Rules for a predicate of the facts of some exported labels: a subject, the number of the label, and a value.</summary>
    public IEnumerable<Rule> RulesForValues(string predicate, string[] labels, FreshNames fresh)
    {
        var ends = fresh.NextVariables(2);
        foreach (var (number, program) in All.Index())
        {
            Rule[] giving =
            [
                .. labels.Index().IntersectBy(OfferOf(program.Text).Labels, label => label.Item).Select(label => new Rule(
                    new(predicate, ends[0], Fixed.Of(label.Index), ends[1]), Own(number, new PredicateGoal(label.Item, ends)))),
            ];
            if (giving is []) continue;
            foreach (var rule in AsStored(Written(program, fresh), number, fresh).Concat(giving)) yield return rule;
        }
    }

    // A goal is left out, so that one file can be both stored and run.
    private static List<Rule> Written(StoredProgram program, FreshNames fresh)
    {
        var rules = Parse(program, Widest, fresh).Rules;
        var outside = RestingOnTables(rules);
        return rules.FindAll(rule => rule.Head.Predicate != Builtins.Answer && !outside.Contains(rule.Head.Predicate));
    }

    // Edges and views are kept from version to version, and a table has none. So these serve only exported documents.
    private static HashSet<string> RestingOnTables(List<Rule> rules) =>
        Strata.RestingOn(rules.OfType<OutsideRule>().Select(rule => rule.Head.Predicate), rules);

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

    private static IReadOnlyDictionary<string, Sort[]> SortsIn(string text) => OfferOf(text).Predicates;

    private static Offer OfferOf(string text) => KnownOffers.GetValue(text, _ =>
    {
        var parsed = Parse(new("", text), Widest, new FreshNames());
        var predicates = parsed.Predicates.ExceptBy(RestingOnTables(parsed.Rules), predicate => predicate.Key).ToDictionary();
        string[] databases = [.. parsed.Rules.OfType<OutsideRule>().Select(rule => rule.Table.Database).Distinct()];
        return new Offer(predicates, parsed.ExportedLabels, parsed.ExportedDocuments, databases);
    });

    private static RuleSet Parse(StoredProgram program, Limits limits, FreshNames fresh)
    {
        var text = new QueryText(program.Text, limits) { Name = program.Name };
        var parsed = RuleSet.Parse(text, ImmutableDictionary<string, string>.Empty, fresh, None.Predicates);
        return parsed with { Rules = Stratification.Apply(parsed.Rules, text, fresh) };
    }

    /// <summary>A program's rules, apart from those of all others, and blind to what is exported.</summary>
    private List<Rule> AsStored(List<Rule> written, int number, FreshNames fresh)
    {
        var hidesExports = All.Any(program => OfferOf(program.Text) is not { Documents: [], Labels: [] });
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

    /// <summary>What a program has for queries: its predicates, the labels and documents that it exports, and what those read.</summary>
    private sealed record Offer(
        IReadOnlyDictionary<string, Sort[]> Predicates, string[] Labels, string[] Documents, string[] Databases);
}
