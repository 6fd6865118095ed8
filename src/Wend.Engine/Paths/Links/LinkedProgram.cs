using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Engine.Paths.Links;

/// <summary>
/// Runs a program on partitions whose links have been led through their aliases. No evaluator knows of aliases: to each, a link
/// has one target, and an alias that comes or goes is a change to the documents whose links it touches.
/// </summary>
internal sealed class LinkedProgram(IQueryProgram inner) : WrappingProgram(inner)
{
    /// <summary>
    /// A view must see every change to a document, since its links are made from those of the last that it saw.
    /// </summary>
    public override ViewInterest Interest => Inner.Interest with { FollowsLinks = true };

    /// <summary>Every language spells a link step as an arrow. One that is only in a string costs nothing but time.</summary>
    public static bool MayFollowLinks(QuerySpec spec) =>
        Array.Exists(["->", "=>", "~>"], arrow => spec.Text.Contains(arrow, StringComparison.Ordinal));

    public static IQueryProgram IfItFollowsLinks(IQueryProgram program) =>
        MayFollowLinks(program.Spec) ? new LinkedProgram(program) : program;

    public override IWorker NewWorker(IReadOnlyList<Partition> partitions, CancellationToken cancellation) =>
        LinkedWorker.ForQuery(partitions, Searches, linked => Inner.NewWorker(linked, cancellation));

    public override IQueryRun NewRun(WorkerTeam team, StrategyChoice choice, CancellationToken cancellation) =>
        new DeferredRun(async () =>
        {
            await LinkAsync(team, version: 0);
            return Inner.NewRun(team, choice, cancellation);
        });

    public override IWorker NewViewWorker(Func<long, SiteDelta[]> deltasAt, CancellationToken cancellation) =>
        new LinkedWorker(deltasAt, new AbsentStarts(Searches), linkedAt => Inner.NewViewWorker(linkedAt, cancellation));

    public override IViewSteps NewViewSteps(WorkerTeam team, CancellationToken cancellation) =>
        new Steps(team, Inner.NewViewSteps(team, cancellation));

    /// <summary>Brings each <see cref="LinkedWorker"/> to one linking of a version.</summary>
    public static async Task LinkAsync(WorkerTeam whole, long version)
    {
        // This is done once for many queries, so it is not counted among the messages of one.
        var team = whole.Uncounted();
        var listed = await team.AskAllAsync(new ListLinkings(version));
        if (InAll(listed.Select(reply => reply.Current)).Cast<Guid?>().FirstOrDefault() is { } current)
        {
            await team.AskAllAsync(new UseLinking(current));
            return;
        }

        int WorkerOf(int source) => team.WorkerOf(NodeId.InDocument(source, 0));
        var declared =
            await team.AskAllAsync(new Declare(InAll(listed.Select(reply => reply.Bases)).Cast<Guid?>().FirstOrDefault()));
        var found = await team.AskAllAsync(new FindHolders([.. declared.SelectMany(reply => reply.Declarations)]));
        var holders = found.SelectMany(reply => reply.Sources).ToLookup(WorkerOf);
        var redirected = await team.AskEachAsync(worker => new Redirect([.. holders[worker]]));

        Redirection ShareOf(int worker, Redirection all) => all.Links is null || team.Count == 1
            ? all
            : all with { Links = Array.FindAll(all.Links, link => WorkerOf(link.Target) == worker) };
        var (id, redirections) = (Guid.NewGuid(), redirected.SelectMany(reply => reply.Redirections));
        await team.AskEachAsync(worker => new SettleLinking(id, [.. redirections.Select(each => ShareOf(worker, each))]));
    }

    private static IEnumerable<Guid> InAll(IEnumerable<Guid[]> lists) =>
        lists.Aggregate<IEnumerable<Guid>>((common, list) => common.Intersect(list));

    private sealed class Steps(WorkerTeam team, IViewSteps inner) : IViewSteps
    {
        public async Task<StepOutcome?> StepAsync(long version)
        {
            await LinkAsync(team, version);
            return await inner.StepAsync(version);
        }
    }
}
