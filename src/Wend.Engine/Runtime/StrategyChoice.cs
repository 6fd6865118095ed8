namespace Wend.Engine.Runtime;

/// <summary>How a query is spread over the sites.</summary>
/// <param name="SitesByWorker">The sites that each worker reads.</param>
/// <param name="Strategy">For each search. <see cref="Strategy.Auto"/> chooses by what searches are seen to cost.</param>
/// <param name="Reason">For <c>wend explain</c>.</param>
internal sealed record StrategyChoice(IReadOnlyList<int[]> SitesByWorker, Strategy Strategy, string Reason)
{
    public Strategy First => Strategy == Strategy.Closure ? Strategy.Closure : Strategy.Frontier;

    /// <summary>
    /// Times the rounds. The coordinator remembers costs and summaries for as long as it is given the same one.
    /// </summary>
    public SearchClock Clock { get; init; } = new(TimeProvider.System);

    /// <summary>Product graphs are gathered at the coordinator only if they take no more than this share of its memory.</summary>
    public double ShareGathered { get; init; } = 1.0 / 32;

    /// <param name="requested">What the user asked for.</param>
    /// <param name="sitesByProcess">The sites that can read each other's partitions.</param>
    public static StrategyChoice For(Strategy requested, IReadOnlyList<int[]> sitesByProcess)
    {
        int[][] apart = [.. sitesByProcess.SelectMany(sites => sites).Order().Select(site => new[] { site })];
        return requested switch
        {
            Strategy.Closure =>
                new(apart, requested, "as asked: each site sends one summary, and the coordinator takes their closure"),
            Strategy.Frontier => new(apart, requested, "as asked: sites exchange what they newly reach, round by round"),
            _ when sitesByProcess.Count == 1 => new(
                sitesByProcess,
                Strategy.Frontier,
                "all sites are in one process, so one worker reads them all and a search takes one round"),
            _ => new(sitesByProcess, requested, "one worker for each process, changing to closure where that costs less"),
        };
    }
}

/// <summary>One database's clock, which also stands for that database where something is remembered about it.</summary>
internal sealed class SearchClock(TimeProvider time)
{
    private readonly long _started = time.GetTimestamp();

    public TimeSpan Now => time.GetElapsedTime(_started);
}
