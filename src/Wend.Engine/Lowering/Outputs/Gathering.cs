using Wend.Engine.Dataflow.Plans;
using Wend.Languages.Rules;
using Wend.Languages.Select;

namespace Wend.Engine.Lowering.Outputs;

/// <summary>The predicates of one <see cref="Grouping"/>.</summary>
/// <param name="Shares">The bag that it takes.</param>
/// <param name="Results">An atom for its keys and its result.</param>
internal sealed record Gathering(string Shares, PredicateGoal Results)
{
    public static Term NoValues { get; } = new Call(",");

    public Var Result => (Var)Results.Arguments[^1];

    public static Gathering Reduce(Draft draft, Var[] keys, Grouping grouping)
    {
        var shares = draft.NewAtom("share", [.. keys, .. draft.Fresh.NextVariables(2)]);
        var results = draft.NewAtom("group", [.. keys, draft.Fresh.NextVariable()]);
        draft.Rules.Add(new Rule(results, shares) { Reduction = grouping });
        return new Gathering(shares.Predicate, results);
    }

    public Given Part(int part) => new(Result, part);

    /// <summary>The rule that gives a share for each way in which a body holds. The body binds the keys.</summary>
    public Rule ShareOf(Expression share, params IEnumerable<Subgoal> body) =>
        new(new PredicateGoal(Shares, [.. Results.Arguments[..^1], share, Fixed.Of(0)]), [.. body]) { Kind = RuleKind.Bag };

    /// <summary>The rule that gives each fact of an atom a group, also if that has no share.</summary>
    public Rule GroupsFor(PredicateGoal keys) => ShareOf(Fixed.Of(0), keys);
}
