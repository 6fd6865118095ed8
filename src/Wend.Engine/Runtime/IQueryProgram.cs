using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Runtime;

/// <summary>
/// A compiled query in any language, which can be run once or kept as a view. It depends on the query alone, so the coordinator
/// and each worker compile their own.
/// </summary>
internal interface IQueryProgram
{
    QuerySpec Spec { get; }

    /// <summary>The members that rows can have, or null if the data decides.</summary>
    string[]? Columns { get; }

    ViewInterest Interest { get; }

    /// <summary>Whether it has steps into the past. One worker must then have all the partitions, with their annals.</summary>
    bool ReadsPast => false;

    IEnumerable<string> Explain();

    IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation);

    IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation);

    IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation);

    IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation);
}

/// <summary>The coordinator's side of one query. A worker that fails makes it fail, so an answer that ends is whole.</summary>
internal interface IQueryRun
{
    /// <summary>Set once the last page has been taken.</summary>
    QueryOutcome? Outcome { get; }

    /// <summary>The answer's rows as JSON, a page at a time.</summary>
    IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> RunAsync();
}

/// <summary>The coordinator's side of a view.</summary>
internal interface IViewSteps
{
    /// <summary>
    /// The first step fills the view, and gives no rows. Later ones may skip only versions that <see cref="ViewInterest"/> rules
    /// out. Returns null if the step went over its budget, after which the workers must be replaced.
    /// </summary>
    Task<StepOutcome?> StepAsync(long version);
}
