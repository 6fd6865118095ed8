using Wend.Engine.Runtime;
using Wend.Formats.Xml;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Schemas.Checks;

/// <summary>The checks that blame the nodes of one document, whatever else changes.</summary>
internal sealed record DocumentChecks
{
    public bool OwnDtds { get; init; }

    public bool Links { get; init; }

    public LinkRowKind LinkRows { get; init; }

    public Dtd[] Dtds { get; init; } = [];

    public Xsd[] Xsds { get; init; } = [];
}

/// <summary>Asks how a version changed the broken links into a worker's sites, or if it is the first, for all of them.</summary>
internal sealed record FindBrokenLinks(long Version) : WorkRequest<BrokenLinksFound>;

internal sealed record BrokenLinksFound(Weighted<BrokenLink>[] Changes) : WorkReply;

/// <summary>
/// Gives a worker those that its documents hold. A query's worker answers with the number of documents that have a schema.
/// </summary>
internal sealed record CheckDocuments(Weighted<BrokenLink>[] Changes) : WorkRequest<RowsStepped>;

/// <summary>Asks how many links a worker's documents hold.</summary>
internal sealed record CountLinks : WorkRequest<LinksCounted>;

internal sealed record LinksCounted(LinkTally Tally) : WorkReply;

internal sealed class DocumentCheckProgram(QuerySpec spec, DocumentChecks checks)
    : PagedProgram(
        spec,
        "validity and links: each document on its own, at its site, once the sites of its targets have answered",
        Violations.Columns)
{
    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        new DocumentCheckWorker(
            checks, SiteDelta.Unchanged(partitions), isLive: false, new QueryBudget(Spec.Limits, cancellation));

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new DocumentCheckWorker(checks, deltasAt, isLive: true, new QueryBudget(Spec.Limits, cancellation));

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) => new Steps(team);

    protected override async IAsyncEnumerable<IReadOnlyList<ReadOnlyMemory<byte>>> PagesAsync(RunContext run)
    {
        run.Warnings.AddRange(checks.Xsds.SelectMany(xsd => xsd.Warnings));
        if ((await ExchangeAsync(run.Team, version: 0)).Sum(reply => reply.RowCount) == 0
            && checks with { Links = false, LinkRows = LinkRowKind.Plain } != new DocumentChecks())
        {
            run.Warnings.Add(checks is { Dtds: [], Xsds: [] }
                ? "no document has a DOCTYPE, so none was validated"
                : "no document is XML, so none was validated");
        }

        if (checks.Links)
        {
            var counts = await run.Team.AskAllAsync(new CountLinks());
            run.Links = counts.Select(count => count.Tally).Aggregate((one, other) => one + other);
        }

        await foreach (var page in new MergedRows(run.Team, long.MaxValue).PagesAsync()) yield return page;
    }

    private static async Task<List<RowsStepped>> ExchangeAsync(WorkerTeam team, long version)
    {
        var found = (await team.AskAllAsync(new FindBrokenLinks(version))).SelectMany(reply => reply.Changes)
            .ToLookup(change => team.WorkerOf(NodeId.InDocument(change.Row.Source, 0)));
        return await team.AskEachAsync(worker => new CheckDocuments([.. found[worker]]));
    }

    private sealed class Steps(WorkerTeam team) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version) => StepOutcome.Of(await ExchangeAsync(team, version));
    }
}
