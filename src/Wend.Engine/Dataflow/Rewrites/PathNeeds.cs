using System.Collections.Immutable;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>Gives each path atom the predicates for what a walk cannot decide where it stands.</summary>
/// <param name="derivedLabels">The labels that stored rules derive.</param>
/// <param name="fresh">Names the predicates.</param>
internal sealed class PathNeeds(ImmutableArray<string> derivedLabels, FreshNames fresh)
{
    private readonly Dictionary<Condition, string> _truths = [];
    private readonly List<Rule> _added = [];

    public static string EdgesOf(string label) => "$edges:" + label;

    public List<Rule> Apply(List<Rule> rules) => [.. rules.ConvertAll(Apply), .. _added];

    /// <summary>Whether a condition at a node of a document looks only at that document.</summary>
    public static bool StaysInDocument(Condition atom, ICollection<string> derivedLabels) =>
        !PathsIn(atom).SelectMany(path => path.Pieces()).Any(
            part => part is LinkStep || (part is EdgeStep { Test: NamedLabel named } && derivedLabels.Contains(named.Name))
                || (part is TestStep test && !test.Condition.PathAtoms.All(inner => StaysInDocument(inner, derivedLabels))));

    private static PathExpression[] PathsIn(Condition atom) =>
        atom is ComparesPaths both ? [both.Left, both.Right] : [((Reaches)atom).Path];

    // "And" is a sequence and "or" a choice, so that a test which follows a path is one atom, or its negation.
    private static PathExpression Expanded(Condition condition, bool isNegated) => condition switch
    {
        Not not when not.PathAtoms.Any() => Expanded(not.Negated, !isNegated),
        Junction junction when junction.PathAtoms.Any() => junction is AllOf != isNegated
            ? new Sequence([.. junction.Parts.Select(part => Expanded(part, isNegated))])
            : new Choice([.. junction.Parts.Select(part => Expanded(part, isNegated))]),
        _ => new TestStep(isNegated ? new Not(condition) : condition),
    };

    private static PathExpression Expanded(PathExpression path) => path switch
    {
        Sequence sequence => new Sequence([.. sequence.Parts.Select(Expanded)]),
        Choice choice => new Choice([.. choice.Options.Select(Expanded)]),
        Repeat repeat => new Repeat(Expanded(repeat.Body), repeat.Min, repeat.Max),
        TestStep test when test.Condition.PathAtoms.Any() => Expanded(test.Condition, isNegated: false),
        _ => path,
    };

    private Rule Apply(Rule rule) =>
        rule with { Body = [.. rule.Body.Select(goal => goal is PathGoal path ? WithNeeds(path) : goal)] };

    private PathGoal WithNeeds(PathGoal goal)
    {
        Dictionary<object, string> needs = [];
        foreach (var part in goal.Path.Pieces())
        {
            if (part is EdgeStep { Test: NamedLabel { Name: var label } } && derivedLabels.Contains(label))
            {
                needs[label] = EdgesOf(label);
            }
            foreach (var atom in (part as TestStep)?.Condition.PathAtoms ?? []) needs[atom] = TruthOf(atom);
        }
        return goal with { Path = Expanded(goal.Path), Needs = needs, DerivedLabels = derivedLabels };
    }

    private string TruthOf(Condition atom)
    {
        if (_truths.TryGetValue(atom, out var known)) return known;
        var (node, ends, texts) = (fresh.NextVariable(), fresh.NextVariables(2), fresh.NextVariables(2));
        List<Subgoal> body = [.. PathsIn(atom).Select((path, at) => new PathGoal(path, node, ends[at]))];

        // Starting from the far end, the walk need not remember where it began.
        if (StaysInDocument(atom, derivedLabels))
        {
            body.Insert(0, new PredicateGoal(Inputs.GraphNodes, atom is Reaches ? ends[0] : node));
        }
        if (atom is ComparesPaths comparison)
        {
            // Behind a letter no text is a number, and paths compare texts by code point.
            body.AddRange(ends.Zip(texts, (end, text) => new DataGoal(DataKind.Val, end, text)));
            Expression[] asTexts = [.. texts.Select(text => new Applied("concat", Fixed.Of("t"), text))];
            body.Add(new Check(new Applied(comparison.Comparison.Symbol, asTexts)));
        }
        var rule = Apply(new Rule(new PredicateGoal(_truths[atom] = fresh.NextPredicate("holds"), node), [.. body]));
        _added.Add(rule);
        return rule.Head.Predicate;
    }
}
