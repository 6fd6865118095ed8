using Wend.Engine.Lowering.Programs;
using Wend.Engine.Lowering.Rules;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Local;

namespace Wend.Tests.Support;

/// <summary>The real view workers and coordinator over <see cref="LocalSites"/>, with a worker for each site.</summary>
internal sealed class LocalView
{
    private readonly LocalSites _sites;
    private readonly IViewSteps _coordinator;
    private readonly WorkerTeam _team;
    private readonly ViewIndex<LocalView> _index;
    private readonly long[] _work;
    private long _version;

    public LocalView(LocalSites sites, QuerySpec spec, long leastBudget = long.MaxValue / 2, bool isPlain = true)
    {
        // The tests that look inside a view do without stored programs.
        IQueryProgram Compile() => isPlain ? Compiler.Compile(spec, StoredRules.None) : Programs.Compile(spec);
        var program = Compile();
        IWorker[] workers =
        [
            .. sites.Partitions.Select(
                partition => Compile().NewViewWorker(_ => [sites.LastDeltas[partition.Site]], default)),
        ];
        foreach (var worker in workers.OfType<ViewWorker>()) worker.LeastBudget = leastBudget;
        _work = new long[workers.Length];
        _team = new WorkerTeam(sites.Layout, [.. workers.Select((_, site) => new[] { site })], (worker, request) =>
        {
            var reply = workers[worker].Handle(request);
            _work[worker] = reply.VisitCount;
            return Task.FromResult(reply);
        });
        (_sites, _coordinator, _index) = (sites, program.NewViewSteps(_team, default), new([(this, program.Interest)]));
        RowCount = _coordinator.StepAsync(0).Result!.RowCount;
    }

    public long RowCount { get; private set; }

    /// <summary>The work that the last step took.</summary>
    public long Work => _team.VisitCount;

    public IEnumerable<long> WorkByWorker => _work;

    public bool IsAffected => _index.AffectedBy(VersionTouch.Of(_sites.LastDeltas, StoredProgram.PredicatesOf)).Any();

    /// <summary>Follows the sites' last change, unless the index rules it out. Null if that went over budget.</summary>
    public RowDelta? Step()
    {
        if (!IsAffected) return new RowDelta([], []);
        var outcome = _coordinator.StepAsync(++_version).Result;
        RowCount = outcome?.RowCount ?? -1;
        return outcome?.Delta;
    }
}
