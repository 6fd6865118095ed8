using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow;

/// <summary>The coordinator's side of a query. All the facts are at the workers, and it only merges their rows.</summary>
internal sealed class FlowRun(RulePlan plan, WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) : IQueryRun
{
    private readonly QueryCoordinator _paths = new(plan.Paths, team, choice, cancellation);

    public QueryOutcome? Outcome { get; private set; }

    public async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync()
    {
        var (spec, warnings) = (plan.Setting.Spec, await _paths.SurveyAsync());
        var (limit, rowCount) = (Math.Min(spec.Limit, plan.RowLimit), 0L);
        if (spec.CountOnly)
        {
            rowCount = Math.Min(limit, await CountAsync());
        }
        else
        {
            await new FlowCoordinator(team, SearchLeafAsync).StepAsync(version: 0);
            await foreach (var page in new MergedRows(team, limit).PagesAsync())
            {
                rowCount += page.Count;
                yield return page;
            }
        }
        Outcome = await _paths.OutcomeOfAsync(rowCount, warnings);
    }

    private async Task<long> CountAsync()
    {
        // The path engine counts pairs without listing them.
        if (plan is { Leaves: [{ HasPairs: true } leaf], Rules: [_, _] } && plan.Paths.Stages.Length == leaf.Stage + 1
            && plan.Rules.Find(rule => rule.Kind == RuleKind.Bag)?.Body is [PredicateGoal { Arguments: [Var from, Var to] }]
            && from != to)
        {
            return await _paths.CountAsync(leaf.Stage);
        }

        await new FlowCoordinator(team, SearchLeafAsync).StepAsync(version: 0);
        return (await team.AskAllAsync(new CountAnswer())).Sum(reply => reply.Count);
    }

    private async Task SearchLeafAsync(int number)
    {
        var leaf = plan.Leaves[number];
        for (var stage = leaf.FirstStage; stage < leaf.Stage; stage++) await _paths.RunStageAsync(stage);
        await (leaf.HasPairs ? _paths.LeavePairsAsync(leaf.Stage) : _paths.RunStageAsync(leaf.Stage));
    }
}

/// <summary>The coordinator's side of a view.</summary>
internal sealed class FlowSteps(RulePlan plan, WorkerTeam team) : IViewSteps
{
    public async Task<StepOutcome?> StepAsync(long version)
    {
        if (plan.Leaves is not [] && !await new ViewCoordinator(plan.Paths, team).PropagateAsync(version)) return null;
        return await new FlowCoordinator(team).StepAsync(version) ? StepOutcome.Of(await team.AskAllAsync(new EndFlow())) : null;
    }
}
