using System.Diagnostics;
using System.Text;
using Wend.Cluster.Commits;
using Wend.Cluster.Reading;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Views;
using Wend.Graph;

namespace Wend.Cluster.Views;

/// <summary>
/// Runs a view's workers: fills them, steps them, and falls back on running the query again. It takes one call at a time.
/// </summary>
internal sealed class ViewMaintainer(Reads reads, Func<IQueryProgram> compile) : IDisposable
{
    private readonly CancellationTokenSource _stopped = new();
    private readonly Lazy<IQueryProgram> _program = new(compile);
    private (IViewSteps Coordinator, IDisposable Session)? _workers;

    /// <summary>The last version that the workers were filled at or stepped to, or null if there are none.</summary>
    public long? Version { get; private set; }

    public long MemoryBytes { get; private set; }

    public Task<StepOutcome> FillAsync(ReadPoint point, long version) => Guarded(async () =>
    {
        var (team, session) = await reads.OpenViewAsync(point, _program.Value.Spec, _stopped.Token);
        _workers = (_program.Value.NewViewSteps(team, _stopped.Token), session);
        return Reached(version, (await _workers.Value.Coordinator.StepAsync(version))!);
    });

    public Task<StepOutcome> StepAsync(ReadPoint point, long version) => Guarded(async () =>
    {
        if (_workers is null) await FillAsync(point, version - 1);
        var started = Stopwatch.GetTimestamp();
        if (await _workers!.Value.Coordinator.StepAsync(version) is { } outcome)
        {
            Instruments.ViewStepTime.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
            return Reached(version, outcome);
        }

        Reset();
        Instruments.ViewRecomputations.Add(1);
        var rows = new WeightedRows<string>();
        await AddRowsAsync(rows, point with { Version = version - 1 }, weight: -1);
        var count = await AddRowsAsync(rows, point with { Version = version }, weight: 1);
        return new StepOutcome(RowDelta.Of(rows.ToArray()), count, 0);
    });

    public void Reset()
    {
        _workers?.Session.Dispose();
        (_workers, Version, MemoryBytes) = (null, null, 0);
    }

    /// <summary>May be called while a call is under way. Cancelling also stops the workers.</summary>
    public void Dispose() => _stopped.Cancel();

    private StepOutcome Reached(long version, StepOutcome outcome)
    {
        (Version, MemoryBytes) = (version, outcome.MemoryBytes);
        return outcome;
    }

    private async Task<StepOutcome> Guarded(Func<Task<StepOutcome>> work)
    {
        try
        {
            // In one process the workers run on this thread, which must not be an actor's.
            return await Task.Run(work);
        }
        catch (Exception error) when (error is ProblemException or OperationCanceledException)
        {
            Reset();
            throw error as ProblemException ?? ProblemException.Unavailable("the view has stopped");
        }
    }

    private async Task<long> AddRowsAsync(WeightedRows<string> rows, ReadPoint point, int weight)
    {
        var (team, session) = await reads.OpenAsync(point, WorkerRole.Query, _program.Value.Spec, _stopped.Token);
        using var closing = session;
        var query = _program.Value.NewRun(team, StrategyChoice.For(Strategy.Auto, Reads.SitesByProcess(point)), _stopped.Token);
        await foreach (var page in query.RunAsync())
        {
            foreach (var row in page) rows.Add(Encoding.UTF8.GetString(row.Span), weight);
        }
        return query.Outcome!.RowCount;
    }
}
