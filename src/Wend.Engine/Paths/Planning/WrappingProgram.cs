using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths.Planning;

/// <summary>Runs another program, after some work of its own. It has that one's query, rows and plan.</summary>
internal abstract class WrappingProgram(IQueryProgram inner) : ISearchingProgram
{
    public QuerySpec Spec => inner.Spec;

    public string[]? Columns => inner.Columns;

    public virtual ViewInterest Interest => inner.Interest;

    public virtual bool ReadsPast => inner.ReadsPast;

    public QueryPlan? Searches => (inner as ISearchingProgram)?.Searches;

    protected IQueryProgram Inner => inner;

    public IEnumerable<string> Explain() => inner.Explain();

    public abstract IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation);

    public abstract IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation);

    public abstract IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation);

    public abstract IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation);
}
