using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Languages.Rules;

namespace Wend.Engine.Lowering.Rules;

/// <summary>For <c>--why</c>: has each rule record the ways in which its body holds, as plain values.</summary>
internal static class Reasons
{
    public static Reason[] Record(Draft draft)
    {
        var rules = draft.Rules;
        draft.Rules = rules.FindAll(rule => !IsExplained(rule));
        return [.. rules.Where(IsExplained).Select(rule => Record(rule, draft))];
    }

    // The best of the facts that competed in a recursion is derived as it was there.
    private static bool IsExplained(Rule rule) =>
        (Reason.IsExplained(rule.Head.Predicate) || Reason.IsVictory(rule)) && rule.Line != Stratification.PickingLine
        && rule is not OutsideRule;

    private static Reason Record(Rule rule, Draft draft)
    {
        Subgoal[] body = rule.Reduction is null ? rule.Body : [rule.Head, .. rule.Body];
        var shown = Slices.UsedBy([rule.Head, .. rule.Body.Where(Reason.IsPremise)]);
        var ways = draft.NewAtom("way", body.SelectMany(goal => goal.Binds).Distinct().Where(shown.Contains));
        draft.Rules.Add(new Rule(ways, body) { Line = rule.Line });
        draft.Rules.Add(rule.Reduction is null ? rule with { Body = [ways] } : rule);
        return new Reason(draft.Setting.IsAlone ? ways : Gathered(ways, draft), rule);
    }

    // One worker writes all derivations, so it gets the ways, and the ids of the nodes in them.
    private static PredicateGoal Gathered(PredicateGoal ways, Draft draft)
    {
        var (gathered, id) = (draft.NewAtom("gathered", ways.Arguments), draft.Fresh.NextVariable());
        draft.Add(gathered, ways);
        foreach (var node in ways.Arguments)
        {
            var isNode = new Check(new Applied(Builtins.AreNodes, node, node));
            draft.Add(new PredicateGoal(Results.Names, node, id), ways, isNode, new DataGoal(DataKind.Id, node, id));
        }
        draft.Distributions[gathered.Predicate] = draft.Distributions[Results.Names] = new Distribution.ByHashOf();
        return gathered;
    }
}
