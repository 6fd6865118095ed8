using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// The coordinator's side of a view: it takes the workers through the stages of each step.
/// </summary>
internal sealed class ViewCoordinator(QueryPlan plan, WorkerTeam team) : IViewSteps
{
    public async Task<StepOutcome?> StepAsync(long version)
    {
        if (!await PropagateAsync(version)) return null;

        var ended = await team.AskAllAsync(new EndStep());
        Weighted<RowEnd>[] changes = [.. ended.SelectMany(reply => reply.Changes)];
        var starts = plan.Spec.Pairs ? await NamesOfAsync([.. changes.Select(change => change.Row.Origin).Distinct()]) : null;
        var rows = new WeightedRows<string>();
        foreach (var ((origin, members), weight) in changes)
        {
            rows.Add(starts is null ? $"{{{members}}}" : $"{{\"from\":{starts[origin]},{members}}}", weight);
        }
        return new StepOutcome(
            RowDelta.Of(rows.ToArray()), ended.Sum(reply => reply.RowCount), ended.Sum(reply => reply.MemoryBytes));
    }

    /// <summary>Takes the workers through the stages of a step. False if it went over its budget.</summary>
    public async Task<bool> PropagateAsync(long version)
    {
        if ((await team.AskAllAsync(new BeginStep(version))).Exists(reply => reply.HasGivenUp)) return false;
        foreach (var (number, stage) in plan.Stages.Index())
        {
            if (stage is ComparisonStage) await team.ExchangeAsync(new JoinTexts(number));
            else if (!await SearchAsync(number)) return false;
        }
        return true;
    }

    private static bool HasWork(Propagated? latest, Phase phase) =>
        phase == Phase.Grow || (phase == Phase.Shrink ? latest!.HasLosses : latest!.HasRetractions);

    private async Task<bool> SearchAsync(int stage)
    {
        var latest = new Propagated?[team.Count];
        foreach (var phase in (Phase[])[Phase.Grow, Phase.Shrink, Phase.Revive])
        {
            if (!Array.Exists(latest, reply => HasWork(reply, phase))) continue;

            var request = new Propagate(stage, phase);
            var replies = await team.ExchangeAsync(worker => HasWork(latest[worker], phase) ? request : null, request);
            if (Array.Exists(replies, reply => reply?.HasGivenUp == true)) return false;
            latest = [.. replies.Zip(latest, (newer, older) => newer ?? older)];
        }
        return true;
    }

    private async Task<Dictionary<long, string>> NamesOfAsync(long[] origins) =>
        (await team.AskAllAsync(new NameOrigins(origins)))
            .SelectMany(reply => origins.Zip(reply.Names)).Where(named => named.Second is not null)
            .ToDictionary(named => named.First, named => named.Second!);
}
