using Wend.Engine.Dataflow.Plans;
using Wend.Graph.Budgets;
using Wend.Languages.Paths;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Rewrites;

/// <summary>
/// Cuts an ordered body into rules, and decides how each of its paths is followed. What a rule derives is a set, so a cut drops
/// the variables that are no longer needed, and the duplicates that would otherwise multiply.
/// </summary>
/// <param name="rule">In order.</param>
/// <param name="searches">Hands paths to the path engine.</param>
/// <param name="walks">Follows the other paths.</param>
/// <param name="isRecursive">Whether a subgoal is an atom that is recursive with the rule's head.</param>
/// <param name="draft">Takes the rules.</param>
internal sealed class Splitting(Rule rule, Searches searches, Walks walks, Func<Subgoal, bool> isRecursive, Draft draft)
{
    private readonly PartBody _body = new(rule, draft);

    /// <summary>False for a rule that was itself made to narrow a path, whose subgoals would otherwise be copied again.</summary>
    private bool MayNarrow { get; init; } = true;

    public void Run()
    {
        // The path engine starts from seeds that are complete.
        var hasRecursed = false;
        while (_body.TryTakeNext() is { } goal)
        {
            Budget.Checkpoint();
            if (goal is PathGoal path && searches.CanStartFromRules && !hasRecursed) goal = Lengthened(path);

            // Before the last step of a recursion, storing the bindings costs more than the duplicates that the head drops.
            var isLastStep = hasRecursed && _body.Later is [] && goal is PathGoal { Path: EdgeStep };
            if (goal.GivesSeveral && !isLastStep && _body.HasDuplicatesBefore(goal)) _body.Cut("joined", goal);

            if (goal is PathGoal whole) AddPath(whole, hasRecursed);
            else _body.Done.Add(goal);
            hasRecursed |= isRecursive(goal);
        }
        draft.Rules.Add(rule with { Body = [.. _body.Done] });
    }

    // Atoms that only hand a node on are one path, which the path engine can follow without ever listing the nodes between.
    private PathGoal Lengthened(PathGoal path)
    {
        while (_body.Later is [PathGoal next, .. var rest] && next.From == path.To && next.From is Var middle)
        {
            var isOnlyHandedOn = next.To != middle && !Slices.UsedBy([.. _body.Done, .. rest, rule.Head]).Contains(middle);
            if (!isOnlyHandedOn || !draft.ShapeOf(path.Path.Then(next.Path)).Funnels) break;

            _body.TryTakeNext();
            path = new PathGoal(path.Path.Then(next.Path), path.From, next.To)
            {
                DerivedLabels = path.DerivedLabels,
                Needs = path.Needs.UnionBy(next.Needs, need => need.Key).ToDictionary(),
            };
        }
        return path;
    }

    private void AddPath(PathGoal path, bool hasRecursed)
    {
        if (searches.TryFromStarts(path, _body)) return;

        var shape = draft.ShapeOf(path.Path);
        if (!shape.Funnels || hasRecursed || path.From is not Var start)
        {
            walks.Add(path, _body);
        }
        else if (!_body.CarriesPast(path))
        {
            if (searches.CanStartFromRules) searches.AddEnds(path, _body);
            else walks.Add(path, _body);
        }
        else
        {
            AddFunnel(path, start);
        }
    }

    // Pairs can be quadratic in number, so the ends are found and filtered first, and only those that are left get pairs.
    private void AddFunnel(PathGoal path, Var start)
    {
        var (end, isEndBound) = (path.To as Var, path.To.Variables.All(_body.Bound.Contains));
        var filters = end is null || isEndBound || !MayNarrow
            ? []
            : Slices.After([end], _body.Later.Where(goal => !isRecursive(goal)), Slices.BoundBy(rule.Body));
        var usedElsewhere = Slices.UsedBy([.. _body.Later.Except(filters), .. _body.Done, rule.Head]);
        var isOnlyTested = !isEndBound && !Slices.BoundBy(filters).Append(end!).Any(usedElsewhere.Contains);
        if (!isOnlyTested && !searches.CanStartFromRules)
        {
            walks.AddFunnel(path, _body);
            return;
        }

        var seeds = Searches.AllStartsOf(path, _body) is null || isEndBound || isOnlyTested || filters.Exists(MayFail)
            ? _body.Projection("seeds", start, path)
            : null;
        var wanted = end is not null && isEndBound ? _body.Projection("wanted", end, path)
            : isOnlyTested || filters.Exists(MayFail) ? Derive("wanted", end!, [seeds!, path, .. filters])
            : null;
        if (!isOnlyTested)
        {
            searches.AddPairs(path, seeds, wanted, _body);
            return;
        }

        _body.Skip(filters);
        _body.Done.Add(Derive("reaching", start, [wanted!, path.Reversed()]));
    }

    private static bool MayFail(Subgoal goal) =>
        goal is not (TermGoal or Let { Value: Formula } or DataGoal { Kind: >= DataKind.Text });

    private PredicateGoal Derive(string purpose, Var node, Subgoal[] body)
    {
        var head = draft.NewAtom(purpose, node);
        new Splitting(new Rule(head, body) { Line = rule.Line }, searches, walks, _ => false, draft) { MayNarrow = false }.Run();
        return head;
    }
}
