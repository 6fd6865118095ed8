using Wend.Engine.Planning;

namespace Wend.Engine.Protocol;

/// <summary>How a query is spread over the sites.</summary>
/// <param name="SitesByWorker">The sites that each worker reads.</param>
/// <param name="FrontierRounds">How many rounds of <c>frontier</c> a search gets before <c>closure</c> finishes it.</param>
/// <param name="Reason">For <c>wend explain</c>.</param>
internal sealed record StrategyChoice(IReadOnlyList<int[]> SitesByWorker, long FrontierRounds, string Reason)
{
    /// <summary>Most searches end well within this, and those that do not tend to follow long chains.</summary>
    private const int RoundsBeforeClosure = 32;

    public Strategy First => FrontierRounds == 0 ? Strategy.Closure : Strategy.Frontier;

    /// <param name="requested">What the user asked for.</param>
    /// <param name="sitesByProcess">The sites that can read each other's partitions.</param>
    public static StrategyChoice For(Strategy requested, IReadOnlyList<int[]> sitesByProcess)
    {
        int[][] apart = [.. sitesByProcess.SelectMany(sites => sites).Order().Select(site => new[] { site })];
        return requested switch
        {
            Strategy.Closure => new(apart, 0, "as asked: each site sends one summary, and the coordinator takes their closure"),
            Strategy.Frontier => new(apart, long.MaxValue, "as asked: sites exchange what they newly reach, round by round"),
            _ when sitesByProcess.Count == 1 => new(
                sitesByProcess,
                long.MaxValue,
                "all sites are in one process, so one worker reads them all and a search takes one round"),
            _ => new(
                sitesByProcess,
                RoundsBeforeClosure,
                $"one worker for each process, changing to closure after {RoundsBeforeClosure} rounds"),
        };
    }
}
