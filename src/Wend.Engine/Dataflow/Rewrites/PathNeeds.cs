using System.Collections.Immutable;
using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Paths;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>Gives each path atom the predicates for what a walk cannot decide where it stands.</summary>
/// <param name="derivedLabels">The labels that stored rules derive.</param>
/// <param name="fresh">Names the predicates.</param>
internal sealed class PathNeeds(ImmutableArray<string> derivedLabels, FreshNames fresh)
{
    private readonly Dictionary<Condition, string> _truths = [];
    private readonly List<Rule> _added = [];

    /// <summary>Routes are spelt out first, since their rules have paths too.</summary>
    public List<Rule> Apply(List<Rule> rules) => [.. new Routes(derivedLabels, fresh).Apply(rules).ConvertAll(Apply), .. _added];

    private Rule Apply(Rule rule) =>
        rule with { Body = [.. rule.Body.Select(goal => goal is PathGoal path ? WithNeeds(path) : goal)] };

    private PathGoal WithNeeds(PathGoal goal)
    {
        Dictionary<object, string> needs = [];
        foreach (var part in goal.Path.Pieces())
        {
            if (part is EdgeStep { Test: NamedLabel { Name: var label } } && derivedLabels.Contains(label))
            {
                needs[label] = Inputs.EdgesOf(label);
            }
            foreach (var atom in (part as TestStep)?.Condition.PathAtoms ?? []) needs[atom] = TruthOf(atom);
        }
        return goal with { Needs = needs, DerivedLabels = derivedLabels };
    }

    private string TruthOf(Condition atom)
    {
        if (_truths.TryGetValue(atom, out var known)) return known;
        var (node, ends, texts) = (fresh.NextVariable(), fresh.NextVariables(2), fresh.NextVariables(2));
        List<Subgoal> body = [.. atom.Paths.Select((path, at) => new PathGoal(path, node, ends[at]))];

        // Starting from the far end, the walk need not remember where it began.
        if (PathWalk.StaysInDocument(atom, derivedLabels))
        {
            body.Insert(0, new PredicateGoal(Inputs.GraphNodes, atom is Reaches ? ends[0] : node));
        }
        if (atom is ComparesPaths comparison)
        {
            var own = new Nodes(PathExpression.Empty) { Wanted = Wanted.Text };
            var asCompared = new Call(comparison.AsNumbers ? "number" : Inner.PathText, own);
            body.AddRange(ends.Zip(texts, (end, text) => new TermGoal(asCompared, end, text)));
            body.Add(new Check(Formula.Of(new Call(comparison.Comparison.Symbol, new Given(texts[0]), new Given(texts[1])))));
        }
        var rule = Apply(new Rule(new PredicateGoal(_truths[atom] = fresh.NextPredicate("holds"), node), [.. body]));
        _added.Add(rule);
        return rule.Head.Predicate;
    }
}
