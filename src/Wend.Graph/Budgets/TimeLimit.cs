namespace Wend.Graph.Budgets;

/// <summary>How long a run may take.</summary>
/// <param name="Time">The time.</param>
/// <param name="Option">What a user changes to allow more.</param>
internal sealed record TimeLimit(TimeSpan Time, string Option)
{
    /// <summary>The shorter of a query's own timeout and the server's limit.</summary>
    public static TimeLimit? Of(TimeSpan? timeout, TimeLimit? server) =>
        timeout is not { } own || own == Timeout.InfiniteTimeSpan || own > server?.Time ? server : new(own, "--timeout");

    public ProblemException Exceeded() =>
        new(ProblemKind.TimedOut, $"timed out after {Time.TotalSeconds:0.###} s; {Option} raises that");
}
