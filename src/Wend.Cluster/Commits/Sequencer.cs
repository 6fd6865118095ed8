using Google.Protobuf;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;

namespace Wend.Cluster.Commits;

/// <summary>
/// Decides every transaction and gives each commit its version. A transaction is committed exactly when its commit is in
/// this journal. Open transactions live only in memory, so a restart aborts them all without writing anything.
/// </summary>
/// <param name="host">The actor round it.</param>
/// <param name="layout">How the data is spread.</param>
/// <param name="leastVersion">No commit gets a version below this.</param>
internal sealed class Sequencer(IParticipantHost host, SiteLayout layout, long leastVersion) : IParticipant
{
    /// <summary>A transaction's id is its sequencer's term above a counter of this many bits.</summary>
    private const int CounterBits = 36;

    /// <summary>A transaction that is not heard of for this many ticks, about two minutes, is aborted.</summary>
    private const int LeaseTicks = 480;

    /// <summary>Longer than a site goes between reports.</summary>
    private const int SilentTicks = 6;

    private readonly CommitLog _log = new();
    private readonly SiteStatus?[] _sites = new SiteStatus?[layout.SiteCount];
    private readonly long[] _lastHeard = new long[layout.SiteCount];
    private readonly SortedDictionary<long, long> _leaseEnds = [];
    private readonly List<(Commit Commit, CommitWrite Request, Action<object> Reply)> _queued = [];
    private readonly List<(long Version, Action Then)> _awaitingSites = [];
    private readonly List<Action> _awaitingJournal = [];
    private ViewFloor _views = new(0, WantsEach: false);
    private long _announced = -1;
    private bool _isPersisting;
    private long _ticks;
    private long _recoveredVersion;

    // Zero until this sequencer has written. That first event fences the last one, and only then may this one decide anything.
    private long _nextTransaction;

    /// <summary>Hears what a <see cref="BeginRead"/> would get, before any writer hears of its commit.</summary>
    public Action<long>? OnVisible { get; init; }

    /// <summary>The version that all sites have, once each has reported.</summary>
    private long? Visible => Array.TrueForAll(_sites, site => site is { IsReady: true })
        ? Math.Min(_log.Version, _sites.Min(site => site!.Applied))
        : null;

    private long NextFloor => Math.Max(_log.Floor, Math.Min(Visible ?? 0, _views.Floor));

    private long OldestOpen => _leaseEnds.Keys.DefaultIfEmpty(_nextTransaction).First();

    private HistoryRules History => field ??= new(_log, _leaseEnds.ContainsKey);

    public void Recover(IMessage stored) => _log.Apply((SequencerEvent)stored);

    public void Start()
    {
        _recoveredVersion = _log.Version;
        Broadcast(_log.Version);
    }

    public void Receive(object message, Action<object> reply)
    {
        switch (message)
        {
            case BeginRead:
                host.ConfirmOwnership(() => WhenVisible(_recoveredVersion, () => reply(CurrentPoint())));
                break;
            case BeginWrite begin:
                // Sites journal the commits that they know along with their part, so those must not have been lost.
                host.ConfirmOwnership(() => AsOwner(() => reply(Begin(begin))));
                break;
            case RenewWrite renew when _leaseEnds.ContainsKey(renew.Transaction):
                _leaseEnds[renew.Transaction] = _ticks + LeaseTicks;
                break;
            case AbortWrite abort:
                WhenIdle(() => _leaseEnds.Remove(abort.Transaction));
                break;
            case CommitWrite request:
                AsOwner(() => _queued.Add((Commit.Parser.ParseFrom(request.Commit), request, reply)));
                break;
            case ReadHistory:
                host.ConfirmOwnership(() => WhenIdle(() => reply(History.StateFor(OldestOpen))));
                break;
            case IHistoryMessage change:
                AsOwner(() => WhenIdle(() => Apply(change, reply)));
                break;
            case SiteStatus status:
                Hear(status);
                break;
            case ViewFloor views:
                _views = views with { Floor = Math.Max(views.Floor, _views.Floor) };
                if (Visible >= _recoveredVersion) Announce();
                break;
            case WantFloor:
                AsOwner(() => { });
                break;
            case TidySequencer tidy:
                _views = _views with { Floor = Math.Max(tidy.ViewFloor, _views.Floor) };
                WhenIdle(() => Persist(NewEvent(), () => reply(new Committed(_log.Floor))));
                break;
        }
        CommitQueued();
    }

    public void Tick()
    {
        _ticks++;

        // In a cluster, a message is what starts a site whose member has gone.
        for (var site = 0; site < _sites.Length; site++)
        {
            if (_sites[site] is null || _ticks - _lastHeard[site] > SilentTicks) Tell(site, _log.Version, [], null);
        }
        if (_isPersisting) return;
        foreach (var expired in _leaseEnds.Where(lease => lease.Value < _ticks).ToList()) _leaseEnds.Remove(expired.Key);
        if (_nextTransaction > 0 && NextFloor > _log.Floor) Persist(NewEvent(), () => { });
    }

    private static bool Undermines(Commit earlier, Commit next, PremiseScope scope) =>
        scope == PremiseScope.Database || earlier.IsUnlisted || next.IsUnlisted
        || (scope == PremiseScope.Sources ? earlier.Replaced.Concat(earlier.Edited) : earlier.Replaced).Intersect(
            next.Replaced.Concat(next.Edited)).Any();

    private WriteBegun Begin(BeginWrite request)
    {
        _leaseEnds[_nextTransaction] = _ticks + LeaseTicks;
        var isRepeat = _log.ReceiptFor(request.IdempotencyKey) is not null;
        return new WriteBegun(_nextTransaction++, isRepeat, _log.Version) { Era = History.RecordingEra };
    }

    // The answer waits for the sites, so that a read which follows has every commit that was not recorded.
    private void Apply(IHistoryMessage change, Action<object> reply)
    {
        void Answer() => WhenVisible(_log.Version, () => WhenIdle(() => reply(History.StateFor(OldestOpen))));
        var next = NewEvent();
        if (History.Apply(change, next)) Persist(next, Answer);
        else Answer();
    }

    private ReadPoint CurrentPoint()
    {
        var hosts = Array.ConvertAll(_sites, site => site!.Host);
        var lags = Array.ConvertAll(_sites, site => Math.Max(0, _log.Version - site!.Applied));
        return new ReadPoint(Visible!.Value, hosts, lags) { LastLeap = _log.LastLeap };
    }

    private void Announce()
    {
        _announced = Visible!.Value;
        host.Send(new VersionVisible(CurrentPoint()));
    }

    private SequencerEvent NewEvent() => new()
    {
        Term = _log.Term + (_nextTransaction == 0 ? 1 : 0),
        Version = _log.Version,
        Floor = NextFloor,
        LastLeap = _log.LastLeap,
        Time = _log.Time,
        History = _log.History,
    };

    // A transaction that is being journalled is neither open nor ended, so whatever would end one waits for the write.
    private void WhenIdle(Action action)
    {
        if (_isPersisting) _awaitingJournal.Add(() => WhenIdle(action));
        else action();
    }

    private void AsOwner(Action action)
    {
        if (_nextTransaction > 0) action();
        else if (_isPersisting) _awaitingJournal.Add(action);
        else Persist(NewEvent(), action);
    }

    private void WhenVisible(long version, Action then)
    {
        if (Visible >= version) then();
        else _awaitingSites.Add((version, then));
    }

    private void Hear(SiteStatus status)
    {
        // A site that knows a later version has heard from a newer sequencer.
        if (status.Applied > _log.Version) host.ConfirmOwnership(() => { });

        // Reports may overtake each other, so a site is never taken to have gone back. If it has, readers find out and wait.
        var known = _sites[status.Site];
        _lastHeard[status.Site] = _ticks;
        _sites[status.Site] = status with { Applied = Math.Max(status.Applied, known?.Applied ?? 0) };

        if (Visible is { } visible)
        {
            if (visible >= _recoveredVersion) OnVisible?.Invoke(visible);
            if (_views.WantsEach && visible > _announced) Announce();
            _log.Forget(Math.Min(_sites.Min(site => site!.Journalled), History.Archived));
            var due = _awaitingSites.FindAll(waiting => waiting.Version <= visible);
            _awaitingSites.RemoveAll(waiting => waiting.Version <= visible);
            foreach (var (_, then) in due) then();
        }
        if (status.InDoubt is not { } inDoubt) return;

        void Answer() => Tell(status.Site, status.Applied, [.. inDoubt.Where(HasEnded)], status.Incarnation);
        if (inDoubt.All(transaction => _log.VersionOf(transaction) is not null)) Answer();
        else AsOwner(Answer);
    }

    private bool HasEnded(long transaction) =>
        _log.VersionOf(transaction) is not null || (transaction < _nextTransaction && !_leaseEnds.ContainsKey(transaction));

    private void Broadcast(long after)
    {
        for (var site = 0; site < _sites.Length; site++) Tell(site, after, [], null);
    }

    private void Tell(int site, long after, long[] ended, Guid? inReplyTo)
    {
        if (after > _log.Version) return;
        after = Math.Max(after, _log.Forgotten);
        var commits = new CommitList { Commits = { _log.After(after) } }.ToByteArray();
        host.Send(new Decisions(site, after, commits, ended, _log.Floor, OldestOpen, inReplyTo));
    }

    /// <summary>Commits all that is waiting in one write.</summary>
    private void CommitQueued()
    {
        if (_isPersisting || _queued.Count == 0) return;

        var next = NewEvent();
        List<(Action<object> Reply, object Outcome)> outcomes =
            [.. _queued.Select(queued => (queued.Reply, Decide(queued.Commit, queued.Request, next)))];
        _queued.Clear();
        void Answer()
        {
            foreach (var (reply, outcome) in outcomes)
            {
                if (outcome is Committed committed) WhenVisible(committed.Version, () => reply(outcome));
                else reply(outcome);
            }
        }
        if (next.Commits.Count > 0) Persist(next, Answer);
        else Answer();
    }

    /// <summary>Adds a commit to the next event if it may commit, and returns what to answer once that is durable.</summary>
    private object Decide(Commit commit, CommitWrite request, SequencerEvent next)
    {
        var earlier = _log.VersionOf(commit.Transaction)
            ?? next.Commits.FirstOrDefault(other => other.Transaction == commit.Transaction)?.Version;
        if (earlier is { } version) return new Committed(version);

        if ((_log.ReceiptFor(request.IdempotencyKey)
            ?? next.Receipts.FirstOrDefault(other => other.Key == request.IdempotencyKey)) is { } receipt)
        {
            _leaseEnds.Remove(commit.Transaction);
            return receipt.Fingerprint == request.Fingerprint
                ? new Committed(receipt.Version)
                : new Refused(ProblemKind.Conflict, "this idempotency key was used for a different write");
        }
        if (!_leaseEnds.ContainsKey(commit.Transaction))
        {
            return request.BegunAfter >= _log.Forgotten
                ? new Refused(ProblemKind.Interrupted, "the write was interrupted; try it again")
                : new Refused(ProblemKind.Unavailable, "the write was interrupted, and may have committed");
        }
        if (request.Premise is { } premise && !Holds(premise, commit, next))
        {
            _leaseEnds.Remove(commit.Transaction);
            return new PremiseFailed();
        }
        if (History.Admit(commit, request, next) is { } refusal)
        {
            _leaseEnds.Remove(commit.Transaction);
            return refusal;
        }

        commit.Version = Math.Max(next.Version + 1, Math.Max(leastVersion, request.LeastVersion));
        commit.Skipped = commit.Version - next.Version - 1;
        next.Version = commit.Version;
        if (commit.Skipped > 0) next.LastLeap = commit.Version;
        next.Commits.Add(commit);
        if (request.RestoredHistory is { } restored)
        {
            next.History = HistoryRecord.Parser.ParseFrom(restored);
            next.History.ArchivedVersion = commit.Version - 1;
        }
        if (request.IdempotencyKey is { } key)
        {
            next.Receipts.Add(new Receipt { Key = key, Fingerprint = request.Fingerprint, Version = commit.Version });
        }
        return new Committed(commit.Version);
    }

    private bool Holds(Premise premise, Commit commit, SequencerEvent next) =>
        premise.Version <= _log.Version && _log.After(premise.Version) is { } since
            && !since.Concat(next.Commits).Any(other => Undermines(other, commit, premise.Scope));

    private void Persist(SequencerEvent next, Action then)
    {
        _isPersisting = true;
        var stored = _log.IsSnapshotDue ? _log.Restate(next) : next;
        host.Persist(stored, () =>
        {
            var before = _log.Version;
            _log.Apply(stored);
            if (stored.IsSnapshot) host.Trim(keptCount: 1);
            if (_nextTransaction == 0) _nextTransaction = _log.Term << CounterBits;
            foreach (var commit in next.Commits) _leaseEnds.Remove(commit.Transaction);
            _isPersisting = false;

            Broadcast(before);
            then();
            Action[] waiting = [.. _awaitingJournal];
            _awaitingJournal.Clear();
            foreach (var action in waiting) action();
            CommitQueued();
        });
    }
}
