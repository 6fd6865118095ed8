using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Schemas.Checks;

/// <summary>Several checks of one version, whose rows come one check after the other.</summary>
internal sealed class CheckProgram(QuerySpec spec, IQueryProgram[] parts, string[] columns) : PagedProgram(spec, "", columns)
{
    public override IEnumerable<string> Explain() => parts.SelectMany(part => part.Explain());

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new PartsWorker([.. parts.Select(part => part.NewWorker(partitions, cancellation))]);

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new PartsWorker([.. parts.Select(part => part.NewViewWorker(deltasAt, cancellation))]);

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new Steps([.. parts.Select((part, number) => part.NewViewSteps(team.OfPart(number), cancellation))]);

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        foreach (var (number, part) in parts.Index())
        {
            run.InnerTeams.Add(run.Team.OfPart(number));
            var inner = part.NewRun(run.InnerTeams[^1], run.Choice, run.Cancellation);
            await foreach (var page in inner.RunAsync()) yield return page;
            run.Warnings.AddRange(inner.Outcome!.Warnings);
            run.Links ??= inner.Outcome.Links;
        }
    }

    private sealed class Steps(IViewSteps[] parts) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version)
        {
            var all = new StepOutcome(new RowDelta([], []), 0, 0);
            foreach (var part in parts)
            {
                if (await part.StepAsync(version) is not var (delta, rowCount, memoryBytes)) return null;
                all.Delta.Added.AddRange(delta.Added);
                all.Delta.Removed.AddRange(delta.Removed);
                all = new StepOutcome(all.Delta, all.RowCount + rowCount, all.MemoryBytes + memoryBytes);
            }

            return all;
        }
    }
}
