using Wend.Cluster.Stored;

namespace Wend.Cluster.Commits;

/// <summary>
/// How versions follow each other. A commit takes the next number, unless another history may have given that out: the
/// database that a backup was made of, or writes that PostgreSQL has lost. It then <i>leaps</i> past all such numbers.
/// </summary>
internal static class CommitOrder
{
    /// <summary>The version that a commit was applied to.</summary>
    public static long Previous(this Commit commit) => commit.Version - 1 - commit.Skipped;

    /// <summary>A version above any that a database can have reached, however long it went on after a backup.</summary>
    /// <remarks>No database commits once a microsecond, so the time serves, unless this machine's clock is behind.</remarks>
    public static long Above(long backedUp, DateTimeOffset now)
    {
        var microseconds = (now - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;
        return microseconds > backedUp ? microseconds : backedUp + uint.MaxValue;
    }

    /// <summary>Why a commit does not belong after a version that a journal has reached.</summary>
    public static InvalidDataException OutOfOrder(Commit commit, long reached) => new(commit.Version <= reached
        ? $"two owners have each written a version {commit.Version}, so two servers had the database at once. Both owners' "
            + "writes are still there, and nothing was changed; see 'Two owners' in the manual's upgrade notes"
        : $"version {commit.Version} follows {reached}, so the writes between are lost; restore a backup");
}
