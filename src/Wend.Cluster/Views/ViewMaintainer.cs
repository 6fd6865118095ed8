using System.Diagnostics;
using System.Text;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Reading.Past;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Local;

namespace Wend.Cluster.Views;

/// <summary>
/// Runs a view's workers: fills them, steps them, and falls back on running the query again. It takes one call at a time, and
/// each is a run of the view's budget. After a call has failed, a new maintainer takes over.
/// </summary>
internal sealed class ViewMaintainer(
    Reads reads, PastVersions past, Limits limits, TimeLimit? stepTime, WorkLabel label, Func<IQueryProgram> compile)
    : IDisposable
{
    /// <summary>A step is listed as running work only once it has taken this long.</summary>
    private static readonly TimeSpan UsualStepTime = TimeSpan.FromSeconds(1);

    private readonly Budget _budget = new(WorkKind.View, limits, CancellationToken.None);
    private readonly Lazy<IQueryProgram> _program = new(compile);
    private (IViewSteps Coordinator, IDisposable Session)? _workers;
    private long _memoryBytes;

    /// <summary>The last version that the workers were filled at or stepped to, or null if there are none.</summary>
    public long? Version { get; private set; }

    /// <summary>During a fill, this is what the workers in this process have made so far.</summary>
    public long MemoryBytes => Version is null ? _budget.Job.Kept : _memoryBytes;

    /// <summary>Why the scheduler has stopped the view between two steps, if it has.</summary>
    public ProblemException? Refusal => _budget.Refusal;

    // A query with steps into the past has no workers that could be stepped, so it is run again for each version.
    public Task<StepOutcome> FillAsync(ReadPoint point, long version) => RunAsync(async () => _program.Value.ReadsPast
        ? Reached(version, new(RowDelta.Of([]), await AddRowsAsync(new(), point with { Version = version }, weight: 1), 0))
        : await OpenAndFillAsync(point, version));

    public Task<StepOutcome> StepAsync(ReadPoint point, long version) => RunAsync(async () =>
    {
        if (_program.Value.ReadsPast) return Reached(version, await RecomputeAsync(point, version));
        if (_workers is null) await OpenAndFillAsync(point, version - 1);
        var started = Stopwatch.GetTimestamp();
        if (await _workers!.Value.Coordinator.StepAsync(version) is { } outcome)
        {
            Instruments.ViewStepTime.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
            return Reached(version, outcome);
        }

        return await RecomputeAsync(point, version);
    });

    public void Reset()
    {
        _workers?.Session.Dispose();
        (_workers, Version) = (null, null);
        _budget.Job.CountKept(-_budget.Job.Kept);
    }

    /// <summary>May be called while a call is under way. It also stops the workers.</summary>
    public void Dispose() => _budget.Dispose();

    private async Task<StepOutcome> OpenAndFillAsync(ReadPoint point, long version)
    {
        var (team, session) = reads.OpenView(point, _program.Value, _budget.Cancellation);
        _workers = (_program.Value.NewViewSteps(team, _budget.Cancellation), session);
        return Reached(version, (await _workers.Value.Coordinator.StepAsync(version))!);
    }

    private async Task<StepOutcome> RecomputeAsync(ReadPoint point, long version)
    {
        Reset();
        Instruments.ViewRecomputations.Add(1);
        var rows = new WeightedRows<string>();
        await AddRowsAsync(rows, point with { Version = version - 1 }, weight: -1);
        var count = await AddRowsAsync(rows, point with { Version = version }, weight: 1);
        Reset();
        return new StepOutcome(RowDelta.Of(rows.ToArray()), count, 0);
    }

    private StepOutcome Reached(long version, StepOutcome outcome)
    {
        (_memoryBytes, Version) = (outcome.MemoryBytes, version);
        return outcome;
    }

    private async Task<StepOutcome> RunAsync(Func<Task<StepOutcome>> work)
    {
        using var listing = reads.Running.Add(label, _budget, quietTime: _workers is null ? default : UsualStepTime);
        _budget.BeginRun(stepTime);
        try
        {
            return await _budget.RunAsync(work).ConfigureAwait(false);
        }
        catch (Exception error) when (error is not ProblemException)
        {
            throw error is OperationCanceledException
                ? ProblemException.Unavailable("the view has stopped")
                : Bugs.SiteFailed(error);
        }
        finally
        {
            _budget.EndRun();
        }
    }

    private async Task<long> AddRowsAsync(WeightedRows<string> rows, ReadPoint point, int weight)
    {
        var (program, stop) = (_program.Value, _budget.Cancellation);
        if (program.ReadsPast)
        {
            return await AddRowsAsync(rows, DirectRun.Of(program, await past.WithAnnalsAsync(point.Version, stop), stop), weight);
        }
        var (team, session) = reads.OpenQuery(point, program, stop);
        using var closing = session;
        var choice = StrategyChoice.For(Strategy.Auto, Reads.SitesByProcess(point));
        return await AddRowsAsync(rows, program.NewRun(team, choice, stop), weight);
    }

    private static async Task<long> AddRowsAsync(WeightedRows<string> rows, IQueryRun query, int weight)
    {
        await foreach (var page in query.RunAsync())
        {
            Budget.Checkpoint();
            foreach (var row in page) rows.Add(Encoding.UTF8.GetString(row.Span), weight);
        }
        return query.Outcome!.RowCount;
    }
}
