using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow;

/// <summary>
/// The coordinator's side of running a program. It takes the workers through the phases, and holds only their mail.
/// </summary>
internal sealed class FlowCoordinator(WorkerTeam team)
{
    public long RoundCount { get; private set; }

    /// <summary>False if a view's step went over its budget.</summary>
    public async Task<bool> StepAsync(long version)
    {
        var begun = await team.AskEachAsync<RulesBegun>(worker => new BeginRules(version, worker, team.WorkerOfSite));
        if (begun.Exists(reply => reply.IsOverBudget)) return false;

        // A worker that is alone need wait for nobody between phases.
        var (named, phaseCount) = (begun.SelectMany(reply => reply.Named).ToArray(), begun[0].PhaseCount);
        var atOnce = team.Count == 1 ? phaseCount : 1;
        for (var phase = 0; phase < phaseCount; phase += atOnce)
        {
            for (ILookup<int, Parcel>? mail = null; mail is not { Count: 0 }; named = [], RoundCount++)
            {
                var replies = await team.AskEachAsync<RulesAdvanced>(
                    worker => mail?.Contains(worker) == false
                        ? null
                        : new AdvanceRules(phase, atOnce, [.. mail?[worker] ?? []], named));
                if (replies.Exists(reply => reply.IsOverBudget)) return false;
                mail = replies.SelectMany(reply => reply.Parcels).ToLookup(parcel => parcel.Worker);
            }
        }
        return true;
    }
}
