using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;
using Page = System.Collections.Generic.IReadOnlyList<System.ReadOnlyMemory<byte>>;

namespace Wend.Schemas;

/// <summary>
/// A program that only says how to get its pages. As a view it is computed again for each version, unless it knows better.
/// </summary>
internal abstract class PagedProgram(QuerySpec spec, string method, params string[] columns) : IQueryProgram
{
    public QuerySpec Spec => spec;

    public string[] Columns => columns;

    public ViewInterest Interest => ViewInterest.InEverything;

    public virtual IEnumerable<string> Explain() => [method];

    public abstract IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation);

    public IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new Run(this, new RunContext(team, choice, cancellation));

    public virtual IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        RecomputedView.WorkerFor(this, deltasAt, cancellation);

    public virtual IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new RecomputedView(this, team, cancellation);

    protected abstract IAsyncEnumerable<Page> PagesAsync(RunContext run);

    private sealed class Run(PagedProgram program, RunContext run) : IQueryRun
    {
        public QueryOutcome? Outcome { get; private set; }

        public async IAsyncEnumerable<Page> RunAsync()
        {
            var (spec, count) = (program.Spec, 0L);
            await foreach (var page in program.PagesAsync(run))
            {
                var wanted = (int)Math.Min(page.Count, spec.Limit - count);
                count += wanted;
                if (!spec.CountOnly && wanted > 0) yield return wanted == page.Count ? page : [.. page.Take(wanted)];
                if (count == spec.Limit) break;
            }

            var teams = run.InnerTeams.Append(run.Team).ToList();
            var messages = teams.Sum(team => team.MessageCount);
            Outcome = new QueryOutcome(
                count, run.Choice.First, messages / 2 / run.Team.Count, messages, teams.Sum(team => team.ByteCount),
                teams.Sum(team => team.VisitCount), [.. run.Warnings])
            {
                PeerBytes = teams.Sum(team => team.PeerByteCount),
                Links = run.Links,
            };
        }
    }
}

internal sealed record RunContext(WorkerTeam Team, StrategyChoice Choice, CancellationToken Cancellation)
{
    public List<string> Warnings { get; } = [];

    public LinkTally? Links { get; set; }

    /// <summary>Those whose messages count too.</summary>
    public List<WorkerTeam> InnerTeams { get; } = [];
}
