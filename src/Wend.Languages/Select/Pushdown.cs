using System.Collections.Immutable;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Languages.Select;

/// <summary>
/// Moves each condition that a path could state into its variable's path, so that the sites drop what fails it.
/// </summary>
internal sealed class Pushdown(Variable variable, Limits limits)
{
    public static void Apply(Block block, Limits limits) => block.Conditions.RemoveAll(term =>
    {
        var variable = term.FreeSlots.Count == 1 ? block.Variables.Find(each => term.FreeSlots.Contains(each.Slot)) : null;
        if (variable?.Source is not PathTerm own
            || new Pushdown(variable, limits).ConditionOf(term) is not { } condition)
        {
            return false;
        }
        own.Path = own.Path.Then(new TestStep(condition));
        return true;
    });

    private Condition? ConditionOf(Term term) => term switch
    {
        PathTerm path when path.Origin == variable => new Reaches(path.Path),
        Call { Name: "exists", Arguments: [PathTerm path] } => ConditionOf(path),
        Call { Name: "not" } not => ConditionOf(not.Arguments[0]) is { } negated ? new Not(negated) : null,
        Call { Name: "and" } all => ConditionsOf(all) is { } parts ? new AllOf(parts) : null,
        Call { Name: "or" } any => ConditionsOf(any) is { } parts ? new AnyOf(parts) : null,
        Call { Comparison: { } comparison, Arguments: [var subject, Literal constant] } =>
            Applied(subject, TextTest.Against(constant.Value, comparison)),
        Call { Comparison: { } comparison, Arguments: [Literal constant, var subject] } =>
            Applied(subject, TextTest.Against(constant.Value, comparison.Mirrored)),
        Call { Name: "contains" or "starts-with", Arguments: [var subject, Literal part] } call =>
            Applied(subject, new ContainsText(part.Value.Text, atStart: call.Name != "contains")),
        Call { Name: "matches", Arguments: [var subject, Literal { Value.Text: var pattern }] } =>
            Applied(subject, new MatchesText(pattern, new Pattern(pattern, mustMatchWhole: false, limits))),
        _ => null,
    };

    private ImmutableArray<Condition>? ConditionsOf(Call junction)
    {
        ImmutableArray<Condition> parts = [.. junction.Arguments.Select(ConditionOf).OfType<Condition>()];
        return parts.Length == junction.Arguments.Length ? parts : null;
    }

    private Condition? Applied(Term subject, TextTest test) => subject switch
    {
        VariableTerm => test,
        PathTerm path when path.Origin == variable => new Reaches(path.Path.Then(new TestStep(test))),
        _ => null,
    };
}
