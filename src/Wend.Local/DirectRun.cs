using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Local;

/// <summary>
/// Runs a query whose sites are all in this process by plain calls. Nothing can be lost on the way, and starting two actors would
/// take longer than a small query does.
/// </summary>
internal static class DirectRun
{
    /// <summary>With the strategy that the query asks for.</summary>
    public static IQueryRun Of(IQueryProgram program, Partition[] partitions, CancellationToken cancellation)
    {
        var choice = StrategyChoice.For(program.Spec.Strategy, [[.. Enumerable.Range(0, partitions.Length)]]);
        return program.NewRun(TeamFor(program, choice, partitions, cancellation), choice, cancellation);
    }

    public static WorkerTeam TeamFor(
        IQueryProgram program, StrategyChoice choice, Partition[] partitions, CancellationToken cancellation)
    {
        IWorker WorkerFor(int[] sites) => program.NewWorker(Array.ConvertAll(sites, site => partitions[site]), cancellation);
        return TeamOf([.. choice.SitesByWorker.Select(WorkerFor)], partitions[0].Layout, choice.SitesByWorker, cancellation);
    }

    public static WorkerTeam TeamOf(
        IWorker[] workers, SiteLayout layout, IReadOnlyList<int[]> sitesByWorker, CancellationToken cancellation)
    {
        return new WorkerTeam(layout, sitesByWorker, (worker, request) =>
        {
            WorkReply Handle()
            {
                cancellation.ThrowIfCancellationRequested();
                try
                {
                    return workers[worker].Handle(request);
                }
                catch (Exception error) when (Bugs.IsBug(error))
                {
                    throw Bugs.SiteFailed(error);
                }
            }

            return workers.Length == 1 ? Task.FromResult(Handle()) : Cores.Start(Handle);
        });
    }
}
