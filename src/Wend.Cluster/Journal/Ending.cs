using Wend.Graph;

namespace Wend.Cluster.Journal;

/// <summary>Why a process's actors cannot go on, and what the process does about it.</summary>
internal sealed record Ending(ProblemException Cause, Sequel Sequel)
{
    public static Ending Of(Sequel sequel, string reason) => new(ProblemException.Unavailable(reason), sequel);
}

internal enum Sequel
{
    /// <summary>Stop for good, at once.</summary>
    Stop,

    /// <summary>Hand everything to the other members, and then stop for good.</summary>
    Leave,

    /// <summary>Forget all that is in memory, and open the database again.</summary>
    Reopen,
}
