using System.Diagnostics;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow;

/// <summary>The coordinator's side of running a program. It takes the workers through the phases, and holds no facts.</summary>
/// <param name="team">The workers.</param>
/// <param name="searchLeafAsync">In a query, runs the search of one of the plan's leaves.</param>
internal sealed class FlowCoordinator(WorkerTeam team, Func<int, Task>? searchLeafAsync = null)
{
    /// <summary>False if a view's step went over its budget.</summary>
    public async Task<bool> StepAsync(long version)
    {
        var begun = await team.AskEachAsync(worker => new BeginFlow(version, worker, team.WorkerOfSite));
        if (begun.Exists(reply => reply.HasGivenUp)) return false;

        NamedNode[] named = [.. begun.SelectMany(reply => reply.Named)];
        var (phaseCount, leafPhases) = (begun[0].PhaseCount, searchLeafAsync is null ? [] : begun[0].LeafPhases);
        var latest = new FlowAdvanced?[team.Count];
        for (int phase = 0, leaf = 0; phase < phaseCount; named = [])
        {
            for (; leaf < leafPhases.Length && leafPhases[leaf] <= phase; leaf++) await searchLeafAsync!(leaf);

            // A worker that is alone need wait for nobody between phases.
            var lastPhase = team.Count > 1 ? phase : (leaf < leafPhases.Length ? leafPhases[leaf] : phaseCount) - 1;
            var request = new AdvanceFlow(lastPhase, named, TotalSizesOf(latest));
            var replies = await team.ExchangeAsync(worker => latest[worker]?.NextPhase > phase ? null : request, request);
            if (Array.Exists(replies, reply => reply?.HasGivenUp == true)) return false;

            latest = [.. replies.Zip(latest, (newer, older) => newer ?? older)];
            phase = latest.Min(reply => reply!.NextPhase);
            Debug.Assert(phase > lastPhase, "a phase that is quiet is over for all workers");
        }
        return true;
    }

    private static long[] TotalSizesOf(FlowAdvanced?[] replies) =>
        [.. (replies[0]?.Sizes ?? []).Select((_, predicate) => replies.Sum(reply => reply!.Sizes[predicate]))];
}
