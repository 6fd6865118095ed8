using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.Segments;
using Wend.Graph;

namespace Wend.Cluster.Reading.Past;

/// <summary>
/// Gives a query all the partitions of a version that the history has, in this process. It makes them from the nearest version
/// that is at hand: the present, unless that is spread over a cluster, or one that was asked for lately.
/// </summary>
/// <remarks>No <c>await</c> here leaves its scheduler, so the work stays within the caller's budget.</remarks>
internal sealed class PastVersions(Reads reads, HistoryArchive archive, SiteLayout layout, SegmentCache? cache)
{
    private const int MostHeld = 4;

    private static readonly TimeSpan HeldFor = TimeSpan.FromMinutes(2);

    private readonly Lock _holding = new();

    // The one that was used last comes last.
    private readonly List<Held> _held = [];

    /// <param name="at">Null for the present.</param>
    /// <param name="withAnnals">Whether the query has steps into the past.</param>
    /// <param name="cancellation">Stops the wait.</param>
    /// <exception cref="ProblemException">That version is not kept.</exception>
    public Task<(Partition[] Partitions, long Version)> TakeAsync(
        VersionOrTime? at, bool withAnnals, CancellationToken cancellation)
    {
        // To look a version up takes longer than a small query does.
        long VersionIn(KeptHistory history) => at is null ? history.Latest
            : at.Version is { } number && number >= history.Oldest && IsHeld(history, number) ? number
            : history.VersionAt(at);
        bool IsHeld(KeptHistory history, long version) => HeldOf(history.Tables.Era).Any(held => held.Version == version);

        return TakeAsync(VersionIn, withAnnals, cancellation);
    }

    /// <summary>For a view, which may ask for a number that a commit skipped.</summary>
    public async Task<Partition[]> WithAnnalsAsync(long version, CancellationToken cancellation)
    {
        long VersionIn(KeptHistory history) => version >= history.Oldest ? version : throw history.TooOld($"version {version}");
        return (await TakeAsync(VersionIn, withAnnals: true, cancellation)).Partitions;
    }

    private async Task<(Partition[] Partitions, long Version)> TakeAsync(
        Func<KeptHistory, long> versionIn, bool withAnnals, CancellationToken cancellation)
    {
        // The present is taken first, so that the history has it.
        var present = await reads.TryTakeLocalAsync(cancellation);
        var history = await archive.OpenAsync(cancellation);
        var (version, others) = (versionIn(history), HeldOf(history.Tables.Era));
        if (version == present?.Version && !withAnnals) return present.Value;

        var known = Array.Find(others, other => other.Version == version);
        var partitions = known?.Partitions ?? Make(history, version, present, others);
        var annals = known?.Annals?.Oldest == history.Oldest ? known.Annals : null;
        var isNew = known is null || (withAnnals && annals is null);
        var lastAnnals = others.Select(other => other.Annals).OfType<PastAnnals>().LastOrDefault();
        if (withAnnals) annals ??= new PastAnnals(history, version, partitions, lastAnnals);
        if (isNew) await archive.ConfirmAsync(history, version, cancellation);

        Hold(new Held(history.Tables.Era, version, partitions, annals));
        return (withAnnals ? annals!.Annals.Partitions : partitions, version);
    }

    private Partition[] Make(KeptHistory history, long version, (Partition[] Partitions, long Version)? present, Held[] others)
    {
        // The history tells how two versions differ only if it has all that lies between them.
        var start = others.Select(other => (other.Partitions, other.Version)).Concat(present is { } now ? [now] : [])
            .Where(other => other.Version >= history.Oldest)
            .OrderBy(other => Math.Abs(other.Version - version))
            .FirstOrDefault(PastPartitions.Nothing(layout));
        return PastPartitions.Make(history.Tables, version, start, cache!);
    }

    private Held[] HeldOf(long era)
    {
        lock (_holding) return [.. _held.Where(held => held.Era == era)];
    }

    private void Hold(Held held)
    {
        lock (_holding)
        {
            var replaced = _held.Find(other => (other.Era, other.Version) == (held.Era, held.Version));
            if ((replaced ?? (_held.Count == MostHeld ? _held[0] : null)) is { } going) Release(going);
            held.Expiry = new Timer(_ => Release(held), null, HeldFor, Timeout.InfiniteTimeSpan);
            _held.Add(held);
        }
    }

    private void Release(Held held)
    {
        lock (_holding) _held.Remove(held);
        held.Expiry!.Dispose();
    }

    private sealed record Held(long Era, long Version, Partition[] Partitions, PastAnnals? Annals)
    {
        public Timer? Expiry { get; set; }
    }
}
