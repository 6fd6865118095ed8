using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;
using Wend.Graph.Snapshots;

namespace Wend.Cluster.Commits;

/// <summary>
/// Keeps a site's memory, disk use and restart time in line with its live data. It writes a snapshot in the background, has the
/// site journal an event that points to it, and only then deletes earlier events and blobs: a stale owner never gets that far.
/// </summary>
internal sealed class SiteCompaction
{
    /// <summary>A site that has not heard of a write for so many ticks, a second each, is quiet.</summary>
    private const int TicksUntilQuiet = 3;

    private const int MostTicksAfterFailure = 64;

    private readonly IParticipantHost _host;
    private readonly SiteSetting _setting;
    private readonly int _site;
    private readonly SiteHistory _history;
    private readonly SiteData _data;
    private readonly Action _resume;
    private readonly List<Action> _awaitingSettled = [];
    private Phase _phase;
    private (long Version, long Debt) _goal;
    private Written? _written;
    private long _oldestOpen;
    private long _oldestOpenBeforeWrite;
    private bool _hasSwept;
    private int _idleTicks;
    private int _ticksAfterFailure = 1;
    private int _ticksUntilRetry;

    /// <param name="host">The site's.</param>
    /// <param name="setting">It keeps something on disk.</param>
    /// <param name="site">The site.</param>
    /// <param name="history">Its journal.</param>
    /// <param name="data">Its partition.</param>
    /// <param name="resume">Has the site call <see cref="Advance"/> again.</param>
    public SiteCompaction(IParticipantHost host, SiteSetting setting, int site, SiteHistory history, SiteData data, Action resume)
    {
        (_host, _setting, _site, _history, _data, _resume) = (host, setting, site, history, data, resume);
        if (data.Debt.IsSnapshotDue(data.Latest, isQuiet: true)) setting.Published.WantsTidying = true;
    }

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

    private SegmentCache Segments => _setting.Segments!;

    private bool IsQuiet => _idleTicks >= TicksUntilQuiet || _awaitingSettled.Count > 0;

    /// <summary>Only for a site that has applied all commits up to when the sequencer said so.</summary>
    public void NoteOldestOpen(long transaction) => _oldestOpen = Math.Max(_oldestOpen, transaction);

    public void NoteActivity() => _idleTicks = 0;

    public void Tick()
    {
        _idleTicks++;
        if (_phase == Phase.Failed && --_ticksUntilRetry <= 0) _phase = Phase.Idle;
        if (_phase == Phase.AwaitingFloor) _host.Send(new WantFloor());
    }

    public void WhenSettled(Action then) => _awaitingSettled.Add(then);

    /// <summary>Called before each write to the journal. Returns a snapshot if that write is to point to one.</summary>
    /// <param name="floor">The sequencer's floor.</param>
    public SiteSnapshot? Advance(long floor)
    {
        _oldestOpenBeforeWrite = _oldestOpen;
        if (_phase == Phase.Idle && _data.Debt.IsSnapshotDue(_data.Latest, IsQuiet))
        {
            (_phase, _goal) = (Phase.AwaitingFloor, (_history.Version, _data.Debt.Bytes));
        }
        if (_phase == Phase.AwaitingFloor && floor >= _goal.Version) StartWriting(floor);
        if (_phase is Phase.Idle or Phase.AwaitingFloor or Phase.Failed) Settle();
        if (_phase != Phase.Written) return null;
        _phase = Phase.Journalling;
        return _written!.Snapshot;
    }

    /// <summary>Called when an event is durable, which proves that this site owned the journal.</summary>
    public void Journalled(SiteEvent stored)
    {
        if (stored.Snapshot is not null)
        {
            Adopt(stored);
        }
        else if (!_hasSwept && _oldestOpenBeforeWrite > 0)
        {
            // Once in each incarnation, for the blobs of writes that a crash cut short.
            Sweep(superseded: [], () => { });
        }
    }

    private void StartWriting(long version)
    {
        if (_setting.Published.FindPartition(_site, version) is not { } partition) return;
        (_phase, OldestNeeded) = (Phase.Writing, version);
        var isLatest = version == _history.Version;
        if (isLatest) _goal.Debt = _data.Debt.Bytes;
        var storesIndex = IsQuiet && isLatest && SnapshotDebt.WantsIndex(partition);
        _host.Background(() => Task.FromResult(Write(partition, version, storesIndex)), written =>
        {
            (_phase, _written) = (written is null ? Phase.Failed : Phase.Written, written);
            _ticksAfterFailure = written is null ? Math.Min(2 * _ticksAfterFailure, MostTicksAfterFailure) : 1;
            _ticksUntilRetry = _ticksAfterFailure / 2;
            if (written is null) OldestNeeded = long.MaxValue;
            _resume();
        });
    }

    private Written Write(Partition partition, long version, bool storesIndex)
    {
        var store = Segments.For(_site, -version);
        try
        {
            var compaction = new Compaction(partition, store, storesIndex);
            var blobs = compaction.Segments.Select(segment => segment.Key).Concat(compaction.OriginalBlobs);
            var snapshot = new SiteSnapshot { Version = version, Root = compaction.Root.Name.ToRecord(), Blobs = { blobs } };
            return new(snapshot, compaction);
        }
        catch (Exception error) when (error is ProblemException or OutOfMemoryException)
        {
            store.Abandon();
            throw error as ProblemException ?? new ProblemException(ProblemKind.Busy, "a snapshot found no memory");
        }
    }

    private void Adopt(SiteEvent stored)
    {
        var snapshot = stored.Snapshot;
        _host.Trim(keptCount: 1);
        _data.Debt.Pay(_goal.Debt);
        (_history.Snapshot, OldestNeeded, _phase) = (snapshot, long.MaxValue, Phase.Sweeping);
        _history.Committed.IntersectWith(
            _history.Commits.Where(done => done.Commit.Version > snapshot.Version).Select(done => done.Commit.Transaction));

        HashSet<long> restated =
            [.. _history.Committed, .. _history.InDoubt.Keys, .. stored.Prepared.Select(part => part.Transaction)];
        _data.HandedOut.Forget(_oldestOpenBeforeWrite, restated);
        var superseded = _data.SnapshotBlobs;
        _data.Adopt(_written!.Compaction, snapshot, _history.Version);
        _written = null;
        Sweep(superseded, () =>
        {
            _phase = Phase.Idle;
            _resume();
        });
    }

    // A later owner can refer only to what is kept here, to transactions that were still open, and to later snapshots.
    private void Sweep(HashSet<string> superseded, Action then)
    {
        _hasSwept = true;
        HashSet<long> needed = [.. _history.Committed, .. _history.InDoubt.Keys];
        var (kept, oldestOpen, snapshotVersion) = (_data.SnapshotBlobs, _oldestOpenBeforeWrite, _history.Snapshot?.Version ?? 0);
        bool IsGarbage(BlobInfo blob) => !kept.Contains(blob.Key)
            && (blob.Transaction < 0
                ? -blob.Transaction < snapshotVersion || superseded.Contains(blob.Key)
                : blob.Transaction < oldestOpen && !needed.Contains(blob.Transaction));
        _host.Background(
            () =>
            {
                List<string> garbage = [.. Segments.Blobs.BlobsOf(_site).Where(IsGarbage).Select(blob => blob.Key)];
                Segments.Blobs.Delete(garbage);
                Segments.Sweep();
                return Task.FromResult(garbage);
            },
            _ => then());
    }

    private void Settle()
    {
        foreach (var then in _awaitingSettled) then();
        _awaitingSettled.Clear();
    }

    private sealed record Written(SiteSnapshot Snapshot, Compaction Compaction);
}
