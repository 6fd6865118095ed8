using Wend.Engine.Planning;
using Wend.Engine.Product;
using Wend.Engine.Search;

namespace Wend.Engine.Protocol;

/// <summary>
/// The coordinator's side of the two strategies. After either, each worker holds its share of all that a search reaches.
/// </summary>
internal sealed class DistributedSearch(WorkerTeam team, StrategyChoice choice, QueryBudget budget)
{
    /// <summary>The times that the coordinator had to wait for the workers in order to search.</summary>
    public long RoundCount { get; private set; }

    public Strategy Used { get; private set; } = choice.First;

    public async Task ReachAsync(int stage)
    {
        if (!await TryFrontierAsync(stage)) await ClosureAsync(stage);
    }

    /// <summary>The product graph that a stage reaches, joined from every worker's piece.</summary>
    public async Task<ProductGraph> ExportAsync(int stage)
    {
        // With several workers, the search comes first, so that each exports only what is really reached.
        if (team.Count > 1 || Used == Strategy.Closure) await ReachAsync(stage);
        return await GatherAsync(new Export(stage));
    }

    private static IEnumerable<Visit> VisitsOf(Crossings crossings) => Packing.Unpack<Visit>(crossings.Visits).ToArray();

    private async Task<bool> TryFrontierAsync(int stage)
    {
        var inboxes = team.Distribute<Visit>([], visit => visit.Node);
        for (long round = 0; round < choice.FrontierRounds; round++)
        {
            RoundCount++;
            var replies = await team.AskEachAsync<Crossings>(worker =>
                round == 0 || inboxes[worker].Length > 0 ? new Advance(stage, inboxes[worker], WantsCrossings: true) : null);
            if (replies.TrueForAll(reply => reply.Visits.Length == 0)) return true;
            inboxes = team.Distribute(replies.SelectMany(VisitsOf), visit => visit.Node);
        }
        return false;
    }

    // Two rounds, whatever the data. The book also ships a Start/Result table; here the second round finds the results in place.
    private async Task ClosureAsync(int stage)
    {
        Used = Strategy.Closure;
        var summaries = await GatherAsync(new Summarise(stage));
        var seeds = Array.IndexOf(summaries.Keys, ProductExplorer.AllSeeds);
        var reached = seeds < 0 ? [] : new DigraphWalker(summaries.Edges, budget).From(seeds).ToArray();
        var inboxes =
            team.Distribute(reached.Select(vertex => summaries.Keys[vertex]).Where(key => key.State >= 0), visit => visit.Node);

        RoundCount++;
        await team.AskEachAsync<Crossings>(worker => new Advance(stage, inboxes[worker], WantsCrossings: false));
    }

    private async Task<ProductGraph> GatherAsync(WorkRequest<GraphPiece> request)
    {
        RoundCount++;
        var pieces = await team.AskAllAsync(request);

        // The pieces, their join, and the arrays that walk it.
        budget.Charge(3 * pieces.Sum(piece => piece.Size));
        return ProductGraph.Join(pieces.ConvertAll(Packing.Unpack));
    }
}
