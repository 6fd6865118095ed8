using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Commits;

/// <summary>
/// Keeps a site's disk use and restart time in line with its live data. It writes a snapshot in the background, has the
/// site journal an event that points to it, and only then deletes earlier events and blobs: a stale owner never gets that far.
/// </summary>
internal sealed class SiteCompaction(
    IParticipantHost host, IBlobStore blobs, SiteHistory history, GarbageMeter meter, Func<long, Partition?> versions, int site,
    SiteChange recovered)
{
    private readonly List<Action> _awaitingSettled = [];
    private HashSet<string> _snapshotBlobs = BlobsIn(recovered.Parts.Select(part => part.Entry), history.Snapshot);
    private Phase _phase;
    private (long Version, long Garbage) _goal;
    private Written? _written;
    private long _oldestOpen;
    private long _oldestOpenBeforeWrite;
    private bool _hasSwept;

    private enum Phase
    {
        Idle,

        /// <summary>A snapshot cannot be later than the floor, and one that is too early would free nothing.</summary>
        AwaitingFloor,
        Writing,
        Written,
        Journalling,
        Sweeping,
        Failed,
    }

    /// <summary>The commits after this version must be kept in memory, to be restated.</summary>
    public long OldestNeeded { get; private set; } = long.MaxValue;

    /// <summary>Only for a site that has applied all commits up to when the sequencer said so.</summary>
    public void NoteOldestOpen(long transaction) => _oldestOpen = Math.Max(_oldestOpen, transaction);

    public void Retry() => _phase = _phase == Phase.Failed ? Phase.Idle : _phase;

    public void WhenSettled(Action then) => _awaitingSettled.Add(then);

    /// <summary>Called before each write to the journal. Returns a snapshot if that write is to point to one.</summary>
    /// <param name="floor">The sequencer's floor.</param>
    /// <param name="resume">Has the site call this again.</param>
    public SiteSnapshot? Advance(long floor, Action resume)
    {
        _oldestOpenBeforeWrite = _oldestOpen;
        if (_phase == Phase.Idle && meter.IsSnapshotDue)
        {
            (_phase, _goal) = (Phase.AwaitingFloor, (history.Version, meter.Garbage));
        }
        if (_phase == Phase.AwaitingFloor && floor >= _goal.Version && versions(floor) is { } partition)
        {
            (_phase, OldestNeeded) = (Phase.Writing, floor);
            host.Background(() => Task.FromResult(Write(partition, floor)), written =>
            {
                (_phase, _written) = (written is null ? Phase.Failed : Phase.Written, written);
                if (written is null) OldestNeeded = long.MaxValue;
                resume();
            });
        }
        if (_phase is Phase.Idle or Phase.AwaitingFloor or Phase.Failed) Settle();
        if (_phase != Phase.Written) return null;
        _phase = Phase.Journalling;
        return _written!.Snapshot;
    }

    /// <summary>Called when an event is durable, which proves that this site owned the journal.</summary>
    public void Journalled(SiteEvent stored)
    {
        if (stored.Snapshot is { } snapshot)
        {
            host.Trim(keptCount: 1);
            meter.Collected(_goal.Garbage);
            (history.Snapshot, _snapshotBlobs, OldestNeeded, _phase) = (snapshot, _written!.Blobs, long.MaxValue, Phase.Sweeping);
            history.Committed.IntersectWith(
                history.Commits.Where(done => done.Commit.Version > snapshot.Version).Select(done => done.Commit.Transaction));
            Sweep(() =>
            {
                _phase = Phase.Idle;
                Settle();
            });
        }
        else if (!_hasSwept && _oldestOpenBeforeWrite > 0)
        {
            // Once in each incarnation, for the blobs of writes that a crash cut short.
            Sweep(() => { });
        }
    }

    private static HashSet<string> BlobsIn(IEnumerable<SourceEntry?> entries, SiteSnapshot? snapshot) =>
        [.. entries.Select(entry => entry?.Original.Blob).Append(snapshot?.Content.Blob).OfType<string>()];

    private Written Write(Partition partition, long version)
    {
        var pieces = PieceWriter.PiecesOf(PartitionContent.NamesOf(partition), PartitionContent.PartsOf(partition));
        var content = PayloadWriter.Write(blobs, BlobInfo.New(site, -version), output => PieceWriter.Write(pieces, output));
        var snapshot = new SiteSnapshot { Version = version, Content = content.ToRecord() };
        return new Written(snapshot, BlobsIn(partition.Entries.Items, snapshot));
    }

    // A later owner can refer only to what is kept here, to transactions that were still open, and to later snapshots.
    private void Sweep(Action then)
    {
        _hasSwept = true;
        HashSet<long> needed = [.. history.Committed, .. history.InDoubt.Keys];
        var (kept, oldestOpen, snapshotVersion) = (_snapshotBlobs, _oldestOpenBeforeWrite, history.Snapshot?.Version ?? 0);
        bool IsGarbage(BlobInfo blob) => !kept.Contains(blob.Key)
            && (blob.Transaction < 0
                ? -blob.Transaction < snapshotVersion
                : blob.Transaction < oldestOpen && !needed.Contains(blob.Transaction));

        host.Background(
            () =>
            {
                List<string> garbage = [.. blobs.BlobsOf(site).Where(IsGarbage).Select(blob => blob.Key)];
                blobs.Delete(garbage);
                return Task.FromResult(garbage);
            },
            _ => then());
    }

    private void Settle()
    {
        foreach (var then in _awaitingSettled) then();
        _awaitingSettled.Clear();
    }

    private sealed record Written(SiteSnapshot Snapshot, HashSet<string> Blobs);
}
