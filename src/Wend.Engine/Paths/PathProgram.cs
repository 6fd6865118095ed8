using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Queries;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths;

internal sealed class PathProgram(QueryPlan plan) : ISearchingProgram
{
    public QueryPlan Searches => plan;

    public QuerySpec Spec => plan.Spec;

    public string[] Columns =>
        [.. Spec.Pairs ? ["from"] : Array.Empty<string>(), "node", "value", .. Spec.Witness
            ? ["via", "steps"]
            : Array.Empty<string>()];

    public ViewInterest Interest => plan.Interest;

    public IEnumerable<string> Explain() => PlanPrinter.Lines(plan);

    public IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new QueryWorker(plan, partitions, cancellation);

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new QueryCoordinator(plan, team, choice, cancellation);

    public IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new ViewWorker(plan, deltasAt, cancellation);

    public IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new ViewCoordinator(plan, team);
}
