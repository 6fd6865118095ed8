using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;

namespace Wend.Cluster.Views;

/// <summary>
/// Keeps the views' definitions, finds which views each version can affect, and wakes those. It holds the floor back to the
/// oldest version that some view has not logged, so that after any crash the sites can rebuild that version and the view go on
/// from it.
/// </summary>
internal sealed class ViewDirectory(IParticipantHost host, ViewServices services) : IParticipant
{
    private const int EventsPerSnapshot = 256;

    private readonly ViewAgenda _agenda = new(services.InterestOf, services.Limits);
    private readonly BackOff _backOff = new();
    private readonly HashSet<string> _definedIds = [];
    private readonly List<(Func<bool> IsDue, Action Then)> _waiting = [];
    private ReadPoint? _point;
    private long _complete;
    private long _scanned;
    private int _eventCount;
    private bool _isPersisting;
    private bool _isScanning;
    private bool _hasScanned;

    public void Recover(IMessage stored) => Apply((DirectoryEvent)stored);

    public void Start()
    {
        _scanned = _complete;
        _agenda.StartAt(_complete);
        ReportFloor();
    }

    public void Receive(object message, Action<object> reply)
    {
        switch (message)
        {
            case VersionVisible visible when visible.Point.Version >= (_point?.Version ?? 0):
                _point = visible.Point;
                Scan();
                break;
            case DefineView define:
                AtVersion(define.AtLeast, () => Define(define, () => reply(new ViewsFound(_agenda.Find(define.Name)))));
                break;
            case DropView drop:
                When(() => true, () =>
                    Persist(new DirectoryEvent { DroppedNames = { _agenda.NamesOf(drop.Id) } }, () => reply(new Acknowledged())));
                break;
            case FindViews find:
                AtVersion(find.AtLeast, () => host.ConfirmOwnership(() => reply(new ViewsFound(_agenda.Find(find.Name)))));
                break;
            case ViewReport report:
                When(() => _point is not null, () => Hear(report));
                break;
            case TidyViews tidy:
                AtVersion(tidy.AtLeast, () => When(
                    () => _agenda.CompleteUpTo(_scanned) >= tidy.AtLeast,
                    () => RaiseFloor(() => reply(new Committed(_complete)))));
                break;
        }
        RunWaiting();
    }

    public void Tick()
    {
        _backOff.Tick();
        if (!_isPersisting) TryAFailedView();
        if (!_isPersisting) RaiseFloor(() => { });
        if (_point is not null)
        {
            foreach (var id in _agenda.Overdue()) Assign(id);
        }
        Scan();
        ReportFloor();
    }

    private void ReportFloor() => host.Send(new ViewFloor(_complete, WantsEach: _agenda.Count > 0 || _waiting.Count > 0));

    // Nothing is decided or told while an event is being written, so nobody learns of what is not durable.
    private void When(Func<bool> isDue, Action then) => _waiting.Add((isDue, then));

    private void AtVersion(long version, Action then)
    {
        When(() => _point is not null && _scanned >= version, then);
        if (_point is null || _point.Version < version) ReportFloor();
    }

    private void RunWaiting()
    {
        while (!_isPersisting && _waiting.FindIndex(waiting => waiting.IsDue()) is >= 0 and var at)
        {
            var then = _waiting[at].Then;
            _waiting.RemoveAt(at);
            then();
        }
    }

    private void Define(DefineView request, Action then)
    {
        var view = new ViewDefinition(request.Name, request.Query, request.Id, _scanned);
        var presentId = _agenda.Find(request.Name).FirstOrDefault()?.Id ?? "";
        var mayReplace = request.OnlyInPlaceOf is null || request.OnlyInPlaceOf == presentId;

        // A late repeat must not bring back a view that has since been dropped.
        if (_definedIds.Add(request.Id) && mayReplace) Persist(new DirectoryEvent { Defined = { view.ToRecord() } }, then);
        else then();
    }

    private void Hear(ViewReport report)
    {
        if (_agenda.LiveView(report.ViewId) is not { } view) host.ConfirmOwnership(() => host.Send(new ViewEnded(report.ViewId)));
        else if (report.Failure is { } failure) Fail([view with { Failure = failure }]);
        else
        {
            _agenda.NoteLogged(view.Id, report.Logged);
            if (report.WantsAssignment) Assign(view.Id);
        }
    }

    private void Fail(ViewDefinition[] failed)
    {
        foreach (var view in failed) _backOff.NoteFailure(view);
        Persist(new DirectoryEvent { Defined = { failed.Select(Records.ToRecord) } }, () =>
            Array.ForEach(failed, services.LogFailure));
    }

    private void TryAFailedView()
    {
        if (_agenda.WorthAnotherTry.FirstOrDefault(_backOff.IsOver)?.NewTry(after: _scanned) is not { } view) return;
        Persist(new DirectoryEvent { Defined = { view.ToRecord() } }, () => Assign(view.Id));
    }

    private void Assign(string id) => host.Send(_agenda.AssignmentOf(id, _scanned, _point!));

    private void Scan()
    {
        if (_isScanning || _isPersisting || _point is not { } point) return;

        // Only live views hold versions back over a restart, so for failed ones the search starts at the present.
        if (_agenda.Count == 0 || !(_agenda.HasLiveViews || _hasScanned)) _scanned = Math.Max(_scanned, point.Version);
        _hasScanned = true;
        if (point.Version <= _scanned) return;

        var after = _scanned;
        _isScanning = true;
        host.Background(() => services.TouchesAsync(point, after), touches =>
        {
            When(() => true, () => Scanned(touches));
            RunWaiting();
        });
    }

    private void Scanned(List<Touches>? touches)
    {
        _isScanning = false;
        if (touches is null) return;

        HashSet<string> woken = [];
        foreach (var (at, touched) in touches[0].Versions.Index())
        {
            woken.UnionWith(_agenda.Add([.. touches.Select(process => process.Versions[at])]));
            _scanned = touched.Version;
        }
        foreach (var id in woken) Assign(id);
        if (_agenda.TooFarBehind().ToArray() is [_, ..] slow) Fail(slow);
        Scan();
    }

    // With no view there is nothing to recover, so the floor needs no event, only the certainty that no other directory has a
    // view.
    private void RaiseFloor(Action then)
    {
        var complete = _agenda.CompleteUpTo(_scanned);
        if (complete <= _complete) then();
        else if (_agenda.HasLiveViews) Persist(new DirectoryEvent(), then);
        else host.ConfirmOwnership(() =>
        {
            _complete = Math.Max(_complete, complete);
            then();
        });
    }

    private void Persist(DirectoryEvent next, Action then)
    {
        next.Complete = Math.Max(_complete, _agenda.CompleteUpTo(_scanned));
        if (_eventCount > EventsPerSnapshot + _agenda.Count && next is { Defined.Count: 0, DroppedNames.Count: 0 })
        {
            next.IsSnapshot = true;
            next.Defined.AddRange(_agenda.Find(null).Select(view => view.ToRecord()));
        }

        _isPersisting = true;
        host.Persist(next, () =>
        {
            _isPersisting = false;
            if (next.IsSnapshot) host.Trim(keptCount: 1);
            foreach (var ended in Apply(next)) host.Send(new ViewEnded(ended));
            ReportFloor();
            then();
            Scan();
            RunWaiting();
        });
    }

    /// <summary>Returns the ids of the views that end with it.</summary>
    private List<string> Apply(DirectoryEvent stored)
    {
        (_complete, _eventCount) = (Math.Max(_complete, stored.Complete), stored.IsSnapshot ? 0 : _eventCount + 1);
        _definedIds.UnionWith(stored.Defined.Select(view => view.Id));
        return
        [
            .. stored.DroppedNames.SelectMany(_agenda.Drop),
            .. stored.Defined.SelectMany(view => _agenda.Define(view.ToDefinition())),
        ];
    }
}
