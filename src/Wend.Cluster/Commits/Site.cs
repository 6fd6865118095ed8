using Google.Protobuf;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Graph;

namespace Wend.Cluster.Commits;

/// <summary>What all the sites of one process share.</summary>
/// <param name="Layout">How the data is spread.</param>
/// <param name="Host">The process's address.</param>
/// <param name="Published">Where they publish their versions.</param>
/// <param name="Segments">Null if nothing is kept on disk.</param>
internal sealed record SiteSetting(SiteLayout Layout, string Host, LocalPartitions Published, SegmentCache? Segments);

/// <summary>
/// Owns one partition. It journals its part of a transaction as prepared, and applies it when the sequencer says that it
/// committed. Commits are journalled here only later, since the sequencer keeps them until then.
/// </summary>
internal sealed class Site(IParticipantHost host, SiteSetting setting, int number) : IParticipant, IDisposable
{
    /// <summary>A site with no parts of its own to journal writes this many commits at a time.</summary>
    private const int MostUnjournalled = 256;

    private const int TicksPerReport = 4;

    private readonly Guid _incarnation = Guid.NewGuid();
    private readonly SiteHistory _history = new();
    private readonly List<(Prepare Request, Action<object> Reply)> _queued = [];
    private readonly List<Action> _awaitingRecovery = [];
    private readonly List<Commit> _unjournalled = [];
    private SiteCompaction? _compaction;
    private SiteData? _data;
    private bool _isPersisting;
    private long _journalled;
    private long _floor;
    private long _floorAtLastReport;
    private long _ticks;

    private static Refused Interrupted => new(ProblemKind.Interrupted, "the write was interrupted; try it again");

    public void Recover(IMessage stored) => _history.Recover((SiteEvent)stored);

    public void Start()
    {
        _journalled = _history.Version;
        Report(asks: true);
    }

    public void Receive(object message, Action<object> reply)
    {
        switch (message)
        {
            case Decisions decisions:
                Learn(decisions);
                break;
            case var _ when _data is null:
                _awaitingRecovery.Add(() => Receive(message, reply));
                break;
            case InternNames intern when _data.HandedOut.HasForgotten(intern.Transaction):
                reply(Interrupted);
                break;
            case InternNames intern:
                _compaction?.NoteActivity();
                reply(new NamesInterned(_data.Intern(intern.Names, intern.Transaction), _incarnation));
                break;
            case Prepare prepare when _history.InDoubt.ContainsKey(prepare.Transaction):
                reply(new Acknowledged());
                break;
            case Prepare { Incarnation: { } giver } when giver != _incarnation:
                reply(new Refused(ProblemKind.Interrupted, $"site {number} restarted during the write; try it again"));
                break;
            case Prepare prepare when _data.HandedOut.HasForgotten(prepare.Transaction):
                reply(Interrupted);
                break;
            case Prepare prepare:
                Queue(prepare, reply);
                break;
            case TidySite tidy:
                _floor = Math.Max(_floor, Math.Min(tidy.Floor, _history.Version));
                _compaction?.WhenSettled(() => reply(new Acknowledged()));
                break;
        }
        JournalWaiting();
    }

    public void Tick()
    {
        var isDue = ++_ticks % TicksPerReport == 0;
        if (isDue || _data is null || _history.InDoubt.Count > 0) Report(asks: true);
        if (!isDue) return;

        // A reader that was given a version just before the floor passed it still has a second to start.
        var needed = Math.Min(_floorAtLastReport, _compaction?.OldestNeeded ?? long.MaxValue);
        setting.Published.Retire(number, below: needed);
        while (_data is not null && _history.Commits.TryPeek(out var oldest) && oldest.Commit.Version <= needed)
        {
            _history.Commits.Dequeue();
        }
        _floorAtLastReport = _floor;
        _compaction?.Tick();
        JournalWaiting();
    }

    public void Dispose() => setting.Published.Retire(number, below: long.MaxValue);

    private void Report(bool asks)
    {
        var isReady = _data is not null;
        long[]? inDoubt = asks ? [.. _history.InDoubt.Keys] : null;
        host.Send(new SiteStatus(number, _incarnation, setting.Host, _history.Version, _journalled, isReady, inDoubt));
    }

    private void Learn(Decisions decisions)
    {
        var commits = CommitList.Parser.ParseFrom(decisions.Commits).Commits;
        var isReply = decisions.InReplyTo == _incarnation;

        // The sequencer forgets only what every site has journalled, so another incarnation did that.
        if (isReply && decisions.After > _history.Version) throw SiteHistory.Superseded();
        if (decisions.After > _history.Version || (_data is null && !isReply))
        {
            Report(asks: true);
            return;
        }

        var before = _history.Version;
        foreach (var commit in commits.Where(commit => commit.Version > before))
        {
            var change = _history.Add(commit, mustHavePart: (commit.Sites >> number & 1) == 1);
            _unjournalled.Add(commit);
            _data?.Apply(commit, change);
            _compaction?.NoteActivity();
        }
        foreach (var transaction in decisions.Ended) _history.InDoubt.Remove(transaction);
        _floor = Math.Max(_floor, decisions.Floor);

        var wasReady = _data is not null;
        if (!wasReady) Rebuild();
        _compaction?.NoteOldestOpen(decisions.OldestOpen);
        if (!wasReady || decisions.InReplyTo is null || _history.Version > before) Report(asks: false);
    }

    private void Rebuild()
    {
        _floor = Math.Max(_floor, _history.Snapshot?.Version ?? 0);
        _data = new SiteData(setting, number, _history, _floor);
        if (setting.Segments is not null)
        {
            _compaction = new SiteCompaction(host, setting, number, _history, _data, JournalWaiting);
        }
        foreach (var waiting in _awaitingRecovery) waiting();
        _awaitingRecovery.Clear();
    }

    private void Queue(Prepare prepare, Action<object> reply)
    {
        try
        {
            _data!.Fetch(prepare.Segments);
            _queued.Add((prepare, reply));
        }
        catch (ProblemException problem)
        {
            reply(new Refused(problem.Kind, problem.Message));
        }
    }

    /// <summary>Writes all that is waiting as one event, unless a write is under way.</summary>
    private void JournalWaiting()
    {
        if (_isPersisting || _data is null) return;

        var snapshot = _compaction?.Advance(_floor);
        if (snapshot is null && _queued.Count == 0 && _unjournalled.Count < MostUnjournalled) return;

        var next = snapshot is null ? new SiteEvent { Applied = { _unjournalled } } : _history.Restate(snapshot);
        var (requests, version) = (_queued.ToArray(), _history.Version);
        PreparedChange[] changes =
        [
            .. from request in requests.Select(queued => queued.Request).DistinctBy(request => request.Transaction)
               where !_history.InDoubt.ContainsKey(request.Transaction)
               let part = new PreparedPart { Transaction = request.Transaction, Change = request.Change.ToRecord() }
               select new PreparedChange(part, request.Decoded),
        ];
        next.Prepared.AddRange(changes.Select(change => change.Stored));
        _queued.Clear();
        _unjournalled.Clear();

        _isPersisting = true;
        host.Persist(next, () =>
        {
            (_isPersisting, _journalled) = (false, version);
            foreach (var change in changes) _history.InDoubt[change.Stored.Transaction] = change;
            foreach (var (_, reply) in requests) reply(new Acknowledged());
            _compaction?.Journalled(next);
            JournalWaiting();
        });
    }
}
