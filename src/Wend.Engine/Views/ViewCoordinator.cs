using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Engine.Views;

/// <summary>How one version changed an answer. No row is in both lists.</summary>
internal sealed record RowDelta(List<string> Added, List<string> Removed)
{
    public bool IsEmpty => Added.Count + Removed.Count == 0;

    public static RowDelta Of(IEnumerable<Weighted<string>> rows) =>
        new(
            [.. rows.Where(row => row.Weight > 0).Select(row => row.Row)],
            [.. rows.Where(row => row.Weight < 0).Select(row => row.Row)]);
}

internal sealed record StepOutcome(RowDelta Delta, long RowCount, long MemoryBytes);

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

    private async Task<bool> SearchAsync(int stage)
    {
        var latest = new Propagated[team.Count];
        foreach (var phase in Enum.GetValues<Phase>())
        {
            var inboxes = Distribute<Support>([], support => support.To.Node);
            bool[] isAsked =
                [.. latest.Select(
                    reply => phase switch { Phase.Grow => true, Phase.Shrink => reply.HasLosses, _ => reply.HasRetractions })];
            while (Array.IndexOf(isAsked, true) >= 0)
            {
                var replies = await team.AskEachAsync<Propagated>(
                    worker => isAsked[worker] ? new Propagate(stage, phase, inboxes[worker]) : null);
                if (replies.Exists(reply => reply.IsOverBudget)) return false;
                foreach (var (worker, reply) in Enumerable.Range(0, team.Count).Where(worker => isAsked[worker]).Zip(replies))
                {
                    latest[worker] = reply;
                }
                inboxes = Distribute(replies.SelectMany(reply => reply.Supports), support => support.To.Node);
                isAsked = Array.ConvertAll(inboxes, inbox => inbox.Length > 0);
            }
        }
        return true;
    }

    private async Task CompareAsync(int stage)
    {
        var shares =
            Distribute((await team.AskAllAsync(new CollectTexts(stage))).SelectMany(reply => reply.Changes), text => text.From);
        await team.AskEachAsync<Counted>(worker => shares[worker].Length > 0 ? new JoinTexts(stage, shares[worker]) : null);
    }

    private async Task<Dictionary<long, string>> NamesOfAsync(long[] origins) =>
        (await team.AskAllAsync(new NameOrigins(origins)))
            .SelectMany(reply => origins.Zip(reply.Names)).Where(named => named.Second is not null)
            .ToDictionary(named => named.First, named => named.Second!);

    private Weighted<T>[][] Distribute<T>(IEnumerable<Weighted<T>> rows, Func<T, NodeId> nodeOf)
    {
        var byWorker = rows.ToLookup(row => team.WorkerOf(nodeOf(row.Row)));
        return [.. Enumerable.Range(0, team.Count).Select(worker => byWorker[worker].ToArray())];
    }
}
