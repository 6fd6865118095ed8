using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Views;

namespace Wend.Tests.Support;

/// <summary>The real view workers and coordinator over <see cref="LocalSites"/>, with a worker for each site.</summary>
internal sealed class LocalView
{
    private readonly LocalSites _sites;
    private readonly ViewCoordinator _coordinator;
    private readonly WorkerTeam _team;
    private readonly ViewIndex<LocalView> _index;

    public LocalView(LocalSites sites, QuerySpec spec, long leastBudget = long.MaxValue / 2)
    {
        var plan = Planner.Plan(spec);
        ViewWorker[] workers = [.. sites.Partitions.Select(
            partition => new ViewWorker(Planner.Plan(spec), _ => [sites.LastDeltas[partition.Site]], CancellationToken.None) { LeastBudget = leastBudget })];
        _team = new WorkerTeam(sites.Layout, [.. workers.Select((_, site) => new[] { site })], (worker, request) => Task.FromResult(workers[worker].Handle(request)));
        (_sites, _coordinator, _index) = (sites, new ViewCoordinator(plan, _team), new([(this, new ViewInterest(plan))]));
        RowCount = _coordinator.StepAsync(0).Result!.RowCount;
    }

    public long RowCount { get; private set; }

    /// <summary>The work that the last step took.</summary>
    public long Work => _team.VisitCount;

    public bool IsAffected => _index.AffectedBy(VersionTouch.Of(_sites.LastDeltas)).Any();

    /// <summary>Follows the sites' last change, unless the index rules it out. Null if that went over budget.</summary>
    public RowDelta? Step()
    {
        if (!IsAffected) return new RowDelta([], []);
        var outcome = _coordinator.StepAsync(0).Result;
        RowCount = outcome?.RowCount ?? -1;
        return outcome?.Delta;
    }
}
