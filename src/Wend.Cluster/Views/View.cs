using System.Text;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Stored;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Views;

/// <summary>
/// One view: it steps through the versions that the directory assigns, logs their changes, and answers subscribers.
/// A change may be given out before it is journalled, since after a crash the same versions give the same changes again.
/// </summary>
internal sealed class View(IParticipantHost host, ViewServices services, string id) : IParticipant, IDisposable
{
    /// <summary>A subscriber with no news is answered after this many ticks, and asks again.</summary>
    private const int LongestWait = 8;

    /// <summary>A view that was refused memory for the sake of others rests this many ticks before it asks again.</summary>
    private const int RestWhenBusy = 8;

    private readonly ChangeLog _log = services.NewLog();
    private readonly List<(ReadChanges Request, Action<object> Reply, long Since)> _subscribers = [];
    private readonly List<(DescribeView Request, Action<object> Reply)> _describers = [];
    private ViewMaintainer? _maintainer;
    private Assignment? _assignment;
    private long? _rowCount;
    private long _version;
    private long _logged;
    private long _reported;
    private long _ticks;
    private long _journalledAt = -1;
    private long _restsUntil;
    private string? _failure;
    private bool _isRowCountJournalled;
    private bool _wantsState;
    private bool _isWorking;
    private bool _isPersisting;
    private bool _hasEnded;

    public void Recover(IMessage stored)
    {
        var recovered = (ViewLogEvent)stored;
        _log.Recover(recovered);
        (_version, _logged, _rowCount, _isRowCountJournalled) = (recovered.Version, recovered.Version, recovered.RowCount, true);
    }

    public void Start() => Report(wantsAssignment: true);

    public void Receive(object message, Action<object> reply)
    {
        switch (message)
        {
            case ReadChanges or DescribeView when _hasEnded: reply(new ViewEnded(id)); break;
            case ReadChanges read: _subscribers.Add((read, reply, _ticks)); break;
            case DescribeView describe:
                _describers.Add((describe, reply));
                Report(wantsAssignment: true);
                break;
            case Assignment assignment when assignment.Through >= (_assignment?.Through ?? 0):
                _assignment = assignment;
                _reported = Math.Min(_reported, assignment.Start);
                break;
            case ViewEnded when !_hasEnded: End(); break;
        }
        Advance(mayTellProgress: false);
    }

    public void Tick()
    {
        _ticks++;
        _log.Expire(services.Now);
        if (!_isWorking && _maintainer?.Refusal is { } refusal) Stop(refusal);
        if (_assignment is null || _failure is not null || _subscribers.Count + _describers.Count > 0)
        {
            Report(wantsAssignment: true);
        }
        Advance(mayTellProgress: true);
    }

    public void Dispose() => _maintainer?.Dispose();

    private static byte[] Lines(List<string> rows) => Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => row + "\n")));

    private void Report(bool wantsAssignment) => host.Send(new ViewReport(id, _reported = _logged, wantsAssignment, _failure));

    private void End()
    {
        _hasEnded = true;
        _maintainer?.Dispose();
        foreach (var reply in _subscribers.Select(waiting => waiting.Reply).Concat(_describers.Select(waiting => waiting.Reply)))
        {
            reply(new ViewEnded(id));
        }
        host.Persist(new ViewLogEvent { KeptAfter = long.MaxValue }, host.Retire);
    }

    private void Advance(bool mayTellProgress)
    {
        if (_hasEnded || _assignment is not { } assignment) return;
        if (!_isWorking && _failure is null && _ticks >= _restsUntil) Work(assignment);
        Answer(mayTellProgress);
        if (_isPersisting) return;

        if (_rowCount is { } rowCount && (_log.HasUnjournalled || !_isRowCountJournalled))
        {
            // Under a run of writes one event a tick is enough, and more would only get in the way of the writes' own.
            var isMuchWaiting = assignment.Versions.Length > ViewAgenda.MostAssigned / 2;
            if (_ticks > _journalledAt || isMuchWaiting) Journal(rowCount);
            return;
        }

        // Versions that changed no row need no event: the directory's own says that the log is complete up to them.
        _logged = _version;
        if (assignment.Versions.Any(version => version > _reported && version <= _logged))
        {
            Report(wantsAssignment: assignment.Versions[^1] <= _logged);
        }
    }

    private void Work(Assignment assignment)
    {
        _maintainer ??= services.MaintainerOf(assignment.View);
        if (_maintainer.Version < assignment.LastAffecting) _maintainer.Reset();
        _version = Math.Max(_version, assignment.Start);

        if (Array.Find(assignment.Versions, version => version > _version) is > 0 and var next)
        {
            _version = next - 1;
            Run(() => _maintainer.StepAsync(assignment.Point, next), next);
            return;
        }
        var reached = _version = Math.Max(_version, assignment.Through);
        if (_maintainer.Version is null && (_wantsState || _rowCount is null))
        {
            Run(() => _maintainer.FillAsync(assignment.Point, reached), reached);
        }
    }

    private void Run(Func<Task<StepOutcome>> work, long version)
    {
        _isWorking = true;
        host.Background(async () => await Problems.OrProblem(work), result =>
        {
            _isWorking = false;
            if (result is not StepOutcome outcome)
            {
                Stop(result as ProblemException);
                return;
            }
            (_version, _rowCount, _wantsState) = (version, outcome.RowCount, true);
            if (!outcome.Delta.IsEmpty)
            {
                _log.Append(new LoggedChange(version, Lines(outcome.Delta.Added), Lines(outcome.Delta.Removed), services.Now));
            }
            Advance(mayTellProgress: false);
        });
    }

    // With a site lost or memory short, the next tick asks for work again. Any other failure would only happen again.
    private void Stop(ProblemException? problem)
    {
        _maintainer?.Dispose();
        (_maintainer, _assignment) = (null, null);
        if (problem?.Kind == ProblemKind.Busy) _restsUntil = _ticks + RestWhenBusy;
        if (problem?.Kind is null or ProblemKind.Unavailable or ProblemKind.Busy) return;
        _failure = problem.Message;
        Report(wantsAssignment: false);
    }

    private void Journal(long rowCount)
    {
        var next = _log.TakeEvent(_version, rowCount);
        (_isPersisting, _isRowCountJournalled, _journalledAt) = (true, true, _ticks);
        host.Persist(next, () =>
        {
            (_isPersisting, _logged) = (false, next.Version);
            if (_log.Journalled(next)) host.Trim(_log.EventCount);
            Report(wantsAssignment: _assignment?.Versions is [.., var last] && last <= _version);
            Advance(mayTellProgress: false);
        });
    }

    // Progress waits for a tick, so that a run of writes that change nothing costs subscribers one mark and not one each.
    private void Answer(bool mayTellProgress)
    {
        List<(Action<object> Reply, object Answer)> answers = [];
        _subscribers.RemoveAll(waiting =>
        {
            var after = waiting.Request.After;
            var isDue = after < _log.LastChange
                || (mayTellProgress && (after < _version || _ticks - waiting.Since >= LongestWait));
            if (isDue) answers.Add((waiting.Reply, after < _log.KeptAfter ? new NotKept() : _log.Read(after, _version)));
            return isDue;
        });
        _describers.RemoveAll(waiting =>
        {
            var isDue = waiting.Request.AtLeast is not { } wanted || (_rowCount is not null && _version >= wanted);
            if (isDue) answers.Add((waiting.Reply, Progress()));
            return isDue;
        });
        if (answers.Count > 0) host.ConfirmOwnership(() => answers.ForEach(answer => answer.Reply(answer.Answer)));
    }

    private ViewProgress Progress()
    {
        var isFilling = _rowCount is null || (_isWorking && _maintainer!.Version is null);
        return new ViewProgress(_version, _rowCount ?? 0, _log.Bytes + (_maintainer?.MemoryBytes ?? 0), isFilling);
    }
}
