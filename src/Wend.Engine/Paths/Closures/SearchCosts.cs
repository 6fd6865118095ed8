namespace Wend.Engine.Paths.Closures;

/// <summary>
/// What a coordinator has learnt of the searches with one automaton, from which <c>auto</c> chooses. Rounds are rent, and
/// summaries are a purchase: they cost about as much as visiting everything, but then serve each search until the data changes.
/// </summary>
/// <remarks>Searches that run at once may overwrite each other's figures, which costs no more than a worse choice.</remarks>
internal sealed class SearchCosts
{
    /// <summary>To explore, summarise, send and join, as measured on the workloads of docs/performance.md.</summary>
    private static readonly TimeSpan SummaryTimePerMove = TimeSpan.FromMicroseconds(1);

    /// <summary>A search must have cost this share of the summaries before its pace says anything of its end.</summary>
    private const double ShareBeforeForecast = 0.1;

    private TimeSpan _rentPaid;
    private TimeSpan _lastFrontier = TimeSpan.MaxValue;
    private TimeSpan _lastClosure;

    public JoinedSummaries? Summaries { get; private set; }

    /// <summary>Whether to walk summaries that are up to date, rather than go on with a search that has taken so long.</summary>
    public bool PrefersWalk(TimeSpan spent) => _lastClosure < _lastFrontier || spent > 2 * _lastClosure;

    /// <summary>Whether to have summaries made, rather than go on with a search.</summary>
    /// <param name="progress">The search so far.</param>
    /// <param name="moveCount">What the summaries would cover.</param>
    public bool PrefersPurchase(FrontierProgress progress, long moveCount)
    {
        var price = moveCount * SummaryTimePerMove;
        if (_rentPaid + progress.Waited > price) return true;

        // At worst the search goes on at this pace until it has made every move.
        var worstWait = progress.Waited.TotalSeconds * moveCount / Math.Max(1, progress.VisitCount);
        return progress.Waited > ShareBeforeForecast * price && progress.RoundCount >= FrontierProgress.ManyRounds
            && worstWait > 2 * price.TotalSeconds;
    }

    public void NoteFrontier(FrontierProgress progress) =>
        (_rentPaid, _lastFrontier) = (_rentPaid + progress.Saving, progress.Spent);

    public void NoteClosure(JoinedSummaries summaries, TimeSpan walkTime) =>
        (Summaries, _lastClosure, _rentPaid) = (summaries, walkTime, TimeSpan.Zero);
}

/// <summary>How far a search by rounds has come.</summary>
/// <param name="RoundCount">Its rounds.</param>
/// <param name="Spent">Their time.</param>
/// <param name="QuickestRound">Taken for the time that any round needs, even with no work in it.</param>
/// <param name="VisitCount">Its visits.</param>
internal readonly record struct FrontierProgress(long RoundCount, TimeSpan Spent, TimeSpan QuickestRound, long VisitCount)
{
    /// <summary>Most searches widen quickly and end within this. One that does not is following long chains.</summary>
    public const int ManyRounds = 24;

    /// <summary>The part of its time that it has only waited for messages.</summary>
    public TimeSpan Waited => RoundCount < 2 ? TimeSpan.Zero : RoundCount * QuickestRound;

    /// <summary>What summaries would have saved of a search that has ended. They cut long chains short, work and all.</summary>
    public TimeSpan Saving => RoundCount < ManyRounds ? Waited : Spent;

    public FrontierProgress After(TimeSpan round, long visitCount) =>
        new(RoundCount + 1, Spent + round, RoundCount == 0 || round < QuickestRound ? round : QuickestRound, visitCount);
}
