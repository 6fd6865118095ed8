using System.Diagnostics;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths.Views;

/// <summary>
/// The sites' side of a view. It lives from one version to the next, and keeps the view's state for its own partitions.
/// </summary>
/// <param name="plan">The view's plan.</param>
/// <param name="deltasAt">Gives a version of each of its sites.</param>
/// <param name="cancellation">Stops it.</param>
/// <param name="derived">Is brought up to date before each step, if the view follows derived edges.</param>
internal sealed class ViewWorker(
    QueryPlan plan, Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation, DerivedEdges? derived = null) : IWorker
{
    private const int WorkPerMemoryCheck = 1 << 16;

    private readonly QueryBudget _budget = new(plan.Spec.Limits, cancellation);
    private ViewState? _state;
    private ViewStep? _step;
    private long _work;
    private long _mostWork = long.MaxValue;
    private long _nextMemoryCheck;

    /// <summary>A step may do this much work however little the fill took.</summary>
    public long LeastBudget { get; set; } = 1_000_000;

    /// <summary>For a leaf that this step has run.</summary>
    public IChangingNodes EndsOf(int stage) => _state!.Ends[stage];

    public WorkReply Handle(WorkRequest request)
    {
        try
        {
            WorkReply reply = request switch
            {
                BeginStep begin => Begin(begin.Version),
                Propagate propagate => _step!.Run(propagate),
                JoinTexts join => _step!.Run(join),
                EndStep => End(),
                NameOrigins name => new OriginNames(_step!.NamesOf(name.Origins)),
                _ => throw new UnreachableException(),
            };
            return reply with { VisitCount = _work };
        }
        catch (WorkBudgetException)
        {
            return new Propagated { HasGivenUp = true };
        }
    }

    private Propagated Begin(long version)
    {
        var data = new DataChange(deltasAt(version), isFill: _state is null, derived);
        _state ??= NewState(data.After);
        (_step, _work, _nextMemoryCheck) = (new ViewStep(plan, _state, data, Spend), 0, WorkPerMemoryCheck);
        return new Propagated();
    }

    // It must not hold the view of the data, which would keep the first version alive.
    private ViewState NewState(GraphView view)
    {
        var (layout, sites) = (view.Layout, view.Partitions.Aggregate(0UL, (mask, partition) => mask | (1UL << partition.Site)));
        return new ViewState(plan, node => (sites >> layout.SiteOf(node) & 1) == 1);
    }

    private StepEnded End()
    {
        // A step that costs more than the fill did is better replaced by running the query again.
        if (_mostWork == long.MaxValue) _mostWork = LeastBudget + _work;
        var ended = plan.AnswerStage < 0
            ? new StepEnded([], 0, _state!.MemoryBytes)
            : new StepEnded(_step!.RowChanges(), _state!.Ends[plan.AnswerStage].Count, _state.MemoryBytes);
        _state.EndStep();
        _budget.Charge(_state.MemoryBytes - _budget.Bytes);

        // The step holds two versions of the data, and only pairs need it once more.
        if (!plan.Spec.Pairs) _step = null;
        return ended;
    }

    private void Spend(int work)
    {
        _budget.CheckCancelled();
        if ((_work += work) > _mostWork) throw new WorkBudgetException();
        if (_work < _nextMemoryCheck) return;
        _nextMemoryCheck = _work + WorkPerMemoryCheck;
        _budget.Charge(_state!.MemoryBytes - _budget.Bytes);
    }
}
