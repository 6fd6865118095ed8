using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>A site's part of a transaction: as it is journalled, and as objects until it has been applied.</summary>
internal sealed class PreparedChange(PreparedPart stored, SiteChange? decoded)
{
    public PreparedPart Stored => stored;

    public SiteChange? Decoded { get; set; } = decoded;
}

/// <summary>What a site's journal holds: a snapshot, the commits since, and the parts that are in doubt.</summary>
internal sealed class SiteHistory
{
    public SiteSnapshot? Snapshot { get; set; }

    /// <summary>In order, each with this site's part if it had one. Those that no snapshot will need again are dropped.</summary>
    public Queue<(Commit Commit, PreparedChange? Change)> Commits { get; } = [];

    public Dictionary<long, PreparedChange> InDoubt { get; } = [];

    /// <summary>The transactions committed since the snapshot, whose blobs a recovery would read.</summary>
    public HashSet<long> Committed { get; } = [];

    public long Version { get; private set; }

    public static ProblemException Superseded() => ProblemException.Unavailable("a newer owner has written this site's journal");

    public void Recover(SiteEvent stored)
    {
        if (stored.Snapshot is { } snapshot)
        {
            (Snapshot, Version) = (snapshot, snapshot.Version);
            Commits.Clear();
            InDoubt.Clear();
            Committed.Clear();
        }
        foreach (var part in stored.Prepared) InDoubt[part.Transaction] = new PreparedChange(part, null);
        foreach (var commit in stored.Applied.Where(commit => !Has(commit))) Add(commit, mustHavePart: false);
    }

    /// <summary>Notes the next commit, and returns this site's part of it.</summary>
    public PreparedChange? Add(Commit commit, bool mustHavePart)
    {
        InDoubt.Remove(commit.Transaction, out var change);

        // A snapshot may stand at a number that the commit skipped.
        if (Version < commit.Previous() || Version >= commit.Version) throw CommitOrder.OutOfOrder(commit, Version);

        // Another incarnation of this site prepared it, so this one is stale, and must recover to see the part.
        if (mustHavePart && change is null) throw Superseded();

        Version = commit.Version;
        Commits.Enqueue((commit, change));
        if (change is not null) Committed.Add(commit.Transaction);
        return change;
    }

    /// <summary>The event that makes all earlier ones needless.</summary>
    public SiteEvent Restate(SiteSnapshot snapshot)
    {
        var later = Commits.Where(done => done.Commit.Version > snapshot.Version).ToList();
        return new SiteEvent
        {
            Snapshot = snapshot,
            Prepared =
            {
                later.Select(done => done.Change).OfType<PreparedChange>().Concat(InDoubt.Values).Select(change => change.Stored),
            },
            Applied = { later.Select(done => done.Commit) },
        };
    }

    // In release 0.1.0, a site that had moved away and back could overlook its own events, and journal their commits again.
    private bool Has(Commit commit) => commit.Version <= Version && Commits.Any(done => done.Commit.Equals(commit));
}
