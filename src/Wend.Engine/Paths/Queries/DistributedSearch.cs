using System.Runtime.CompilerServices;
using Wend.Engine.Paths.Closures;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Paths.Product;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Queries;

/// <summary>
/// The coordinator's side of the two strategies. After either, each worker holds its share of all that a search reaches.
/// </summary>
internal sealed class DistributedSearch(QueryPlan plan, WorkerTeam team, StrategyChoice choice, QueryBudget budget)
{
    private const int MostAutomataRemembered = 64;

    private static readonly ConditionalWeakTable<SearchClock, Recent<string, SearchCosts>> Remembered = [];

    public Strategy Used { get; private set; } = choice.First;

    public async Task ReachAsync(int stage)
    {
        if (choice.Strategy == Strategy.Frontier)
        {
            await team.ExchangeAsync(new Advance(stage));
            return;
        }

        var remembered = Remembered.GetValue(choice.Clock, _ => new(MostAutomataRemembered));
        var key = SiteSummary.KeyOf((SearchStage)plan.Stages[stage]) is { } automaton ? $"{team.Count}\n{automaton}" : null;
        var costs = (key is null ? null : remembered.Find(key)) ?? new SearchCosts();
        if (choice.Strategy == Strategy.Closure) await ClosureAsync(stage, costs, pending: []);
        else await ChooseAsync(stage, costs);
        if (key is not null) remembered.Keep(key, costs, costs.Summaries?.Bytes ?? 0);
    }

    private async Task ChooseAsync(int stage, SearchCosts costs)
    {
        var (request, visitsBefore, started) = (new Advance(stage), team.VisitCount, choice.Clock.Now);
        var first = await team.RoundAsync(_ => request, []);
        var progress = default(FrontierProgress).After(choice.Clock.Now - started, team.VisitCount - visitsBefore);
        var moveCount = first.Sum(reply => reply!.MoveCount);
        var known = costs.Summaries;
        var isUpToDate = known?.Ids.Cast<Guid?>().SequenceEqual(first.Select(reply => reply!.SummaryId)) == true;

        for (var pending = WorkerTeam.BucketsIn(first); pending is not [];)
        {
            if (isUpToDate ? costs.PrefersWalk(progress.Spent) : costs.PrefersPurchase(progress, moveCount))
            {
                var areAtHand = isUpToDate && Array.TrueForAll(pending, bucket => bucket.Ticket is null);
                await (areAtHand
                    ? WalkAsync(stage, costs, known!, pending.Select(bucket => bucket.Bytes), progress.QuickestRound)
                    : ClosureAsync(stage, costs, pending));
                return;
            }

            started = choice.Clock.Now;
            var replies = await team.RoundAsync(
                worker => Array.Exists(pending, bucket => bucket.Worker == worker) ? request : null, pending);
            progress = progress.After(choice.Clock.Now - started, team.VisitCount - visitsBefore);
            pending = WorkerTeam.BucketsIn(replies);
        }

        // A search that crosses no border says nothing of the others.
        if (progress.RoundCount > 1) costs.NoteFrontier(progress);
    }

    // Two rounds, whatever the data. The book also ships a Start/Result table; here the second round finds the results in place.
    private async Task ClosureAsync(int stage, SearchCosts costs, Bucket[] pending)
    {
        var known = costs.Summaries;
        Summarised[] replies = (await team.RoundAsync(worker => new Summarise(stage, known?.Ids[worker]), pending))!;
        if (Array.Exists(replies, reply => reply.Piece is not null))
        {
            // The pieces, their join, and the arrays that walk it.
            budget.Charge(3 * replies.Sum(reply => reply.Size));
            known = new JoinedSummaries(
                Array.ConvertAll(replies, reply => reply.Id),
                [.. replies.Select((reply, worker) => SummaryIn(reply, known?.Pieces[worker]))]);
        }
        await WalkAsync(stage, costs, known!, replies.Select(reply => reply.Crossings), TimeSpan.Zero);
    }

    private static ProductGraph SummaryIn(Summarised reply, ProductGraph? known) => reply switch
    {
        { Piece: null } => known!,
        { Retired: null } => reply.Piece.Unpacked(),
        _ => new SummaryPatch([.. Packing.Unpack<int>(reply.Retired)], reply.Piece.Unpacked()).ApplyTo(known!),
    };

    private async Task WalkAsync(
        int stage, SearchCosts costs, JoinedSummaries summaries, IEnumerable<byte[]> crossings, TimeSpan spentBefore)
    {
        Used = Strategy.Closure;
        var started = choice.Clock.Now;
        var reached = summaries.ReachedFrom(crossings, budget);
        await team.RoundAsync(worker => new EnterSummary(stage, reached[worker]), []);
        costs.NoteClosure(summaries, spentBefore + choice.Clock.Now - started);
    }
}
