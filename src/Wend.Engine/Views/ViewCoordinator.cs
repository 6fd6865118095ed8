using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Engine.Views;

/// <summary>How one version changed an answer. No row is in both lists.</summary>
internal sealed record RowDelta(List<string> Added, List<string> Removed)
{
    public bool IsEmpty => Added.Count + Removed.Count == 0;

    public static RowDelta Of(Weighted<string>[] rows)
    {
        var delta = new RowDelta([], []);
        foreach (var (row, weight) in rows)
        {
            if (weight != 0) (weight > 0 ? delta.Added : delta.Removed).Add(row);
        }
        return delta;
    }
}

internal sealed record StepOutcome(RowDelta Delta, long RowCount, long MemoryBytes)
{
    public static StepOutcome Of(List<RowsStepped> replies) => new(
        RowDelta.Of([.. replies.SelectMany(reply => reply.Changes)]),
        replies.Sum(reply => reply.RowCount),
        replies.Sum(reply => reply.MemoryBytes));
}

/// <summary>How a step changed the rows that one worker makes, and how many those now are.</summary>
internal sealed record RowsStepped(Weighted<string>[] Changes, long RowCount, long MemoryBytes = 0) : WorkReply;

/// <summary>
/// The coordinator's side of a view: it takes the workers through the stages of each step, and passes supports between them.
/// </summary>
internal sealed class ViewCoordinator(QueryPlan plan, WorkerTeam team) : IViewSteps
{
    public async Task<StepOutcome?> StepAsync(long version)
    {
        if (await PropagateAsync(version) is not { } ended) return null;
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

    /// <summary>Takes the workers through a step. Null if it went over its budget.</summary>
    public async Task<List<StepEnded>?> PropagateAsync(long version)
    {
        if ((await team.AskAllAsync(new BeginStep(version))).Exists(reply => reply.IsOverBudget)) return null;
        foreach (var (number, stage) in plan.Stages.Index())
        {
            if (stage is ComparisonStage) await CompareAsync(number);
            else if (!await SearchAsync(number)) return null;
        }
        return await team.AskAllAsync(new EndStep());
    }

    private static bool HasWork(Propagated? latest, Phase phase) =>
        phase == Phase.Grow || (phase == Phase.Shrink ? latest!.HasLosses : latest!.HasRetractions);

    private async Task<bool> SearchAsync(int stage)
    {
        var latest = new Propagated[team.Count];
        foreach (var phase in (Phase[])[Phase.Grow, Phase.Shrink, Phase.Revive])
        {
            // A worker with no inbox is not asked.
            var inboxes = Array.ConvertAll(latest, reply => HasWork(reply, phase) ? Array.Empty<Weighted<Support>>() : null);
            while (Array.Exists(inboxes, inbox => inbox is not null))
            {
                var replies = await team.AskEachAsync<Propagated>(worker =>
                    inboxes[worker] is { } inbox ? new Propagate(stage, phase, inbox) : null);
                List<Weighted<Support>> sent = [];
                for (int worker = 0, next = 0; worker < team.Count; worker++)
                {
                    if (inboxes[worker] is null) continue;
                    if ((latest[worker] = replies[next++]).IsOverBudget) return false;
                    sent.AddRange(latest[worker].Supports);
                }
                inboxes = Distribute(sent, support => support.To.Node);
            }
        }
        return true;
    }

    private async Task CompareAsync(int stage)
    {
        var collected = await team.AskAllAsync(new CollectTexts(stage));
        var shares = Distribute([.. collected.SelectMany(reply => reply.Changes)], (ReachedText text) => text.From);
        await team.AskEachAsync<Counted>(worker => shares[worker] is { } share ? new JoinTexts(stage, share) : null);
    }

    private async Task<Dictionary<long, string>> NamesOfAsync(long[] origins) =>
        (await team.AskAllAsync(new NameOrigins(origins)))
            .SelectMany(reply => origins.Zip(reply.Names)).Where(named => named.Second is not null)
            .ToDictionary(named => named.First, named => named.Second!);

    /// <summary>Null for a worker that gets nothing.</summary>
    private Weighted<T>[]?[] Distribute<T>(List<Weighted<T>> rows, Func<T, NodeId> nodeOf)
    {
        var shares = new List<Weighted<T>>?[team.Count];
        foreach (var row in rows) (shares[team.WorkerOf(nodeOf(row.Row))] ??= []).Add(row);
        return Array.ConvertAll(shares, share => share?.ToArray());
    }
}
