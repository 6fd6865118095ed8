using Wend.Graph.Changes;

namespace Wend.Engine.Runtime;

/// <summary>Has a view's worker read one version.</summary>
internal sealed record FillAt(long Version) : WorkRequest<Counted>;

/// <summary>A view of a program that cannot follow changes. Its fill only counts, and it gives up at each step.</summary>
internal sealed class RecomputedView(IQueryProgram program, WorkerTeam team, CancellationToken cancellation) : IViewSteps
{
    private bool _isFilled;

    public static IWorker WorkerFor(IQueryProgram program, Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new Filler(version => program.NewWorker([.. deltasAt(version).Select(delta => delta.After)], cancellation));

    public async Task<StepOutcome?> StepAsync(long version)
    {
        if (_isFilled) return null;
        await team.AskAllAsync(new FillAt(version));
        var run = program.NewRun(team, StrategyChoice.For(Strategy.Auto, team.SitesByWorker), cancellation);
        await run.RunAsync().CountAsync(cancellation);
        _isFilled = true;
        return new StepOutcome(new RowDelta([], []), run.Outcome!.RowCount, 0);
    }

    private sealed class Filler(Func<long, IWorker> create) : IWorker
    {
        private IWorker? _inner;

        public WorkReply Handle(WorkRequest request)
        {
            if (request is not FillAt fill) return _inner!.Handle(request);
            _inner = create(fill.Version);
            return new Counted(0);
        }
    }
}
