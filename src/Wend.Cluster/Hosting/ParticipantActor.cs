using Akka.Actor;
using Akka.Event;
using Akka.Persistence;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Journal;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Hosting;

/// <summary>
/// The shell that makes a participant a persistent actor. Any failure stops it, and its supervisor starts it afresh.
/// </summary>
internal sealed class ParticipantActor : UntypedPersistentActor, IParticipantHost, IWithTimers
{
    private readonly IParticipant _participant;
    private readonly SqlStore _store;
    private readonly Action<IRouted> _send;
    private readonly List<Action> _awaitingConfirmation = [];
    private readonly Confirmations _confirmations = new();
    private JournalAccess _recovery;
    private bool _isConfirming;
    private bool _isRetiring;
    private bool _isTrimming;
    private long _trimmedTo;
    private long _lastUnwanted;

    public ParticipantActor(
        string persistenceId, Func<IParticipantHost, IParticipant> create, SqlStore store, Action<IRouted> send)
    {
        (PersistenceId, _store, _send) = (persistenceId, store, send);
        _participant = create(this);
    }

    public override string PersistenceId { get; }

    /// <summary>Snapshots are events too, so that the journal's fence covers them.</summary>
    public override Recovery Recovery => new(SnapshotSelectionCriteria.None);

    public ITimerScheduler Timers { get; set; } = null!;

    public void Persist(IMessage stored, Action then)
    {
        var access = _store.Tenure.Start(PersistenceId);
        var number = _confirmations.BeginWrite();
        PersistAsync(_store.Stamp(stored), _ =>
        {
            _store.Tenure.Finish(access, number);
            then();
            _confirmations.EndWrite(number);
        });
    }

    // Deleting is a transaction of its own, so a few events are left to add up to one.
    public void Trim(int keptCount)
    {
        if (keptCount == 1 || LastSequenceNr - keptCount >= _lastUnwanted + 64) _lastUnwanted = LastSequenceNr - keptCount;
        DeleteUnwanted();
    }

    public void Retire()
    {
        _isRetiring = true;
        Trim(keptCount: 1);
    }

    public void Send(IRouted message) => _send(message);

    public void Background<T>(Func<Task<T>> work, Action<T?> then)
        where T : class => Shell.Background(Self, work, then);

    public void ConfirmOwnership(Action then)
    {
        if (_store.IsShared) _awaitingConfirmation.Add(then);
        else then();
        Confirm();
    }

    protected override void PreStart() => _recovery = _store.Tenure.Start(PersistenceId);

    protected override void OnRecover(object message)
    {
        if (message is IMessage stored) Recover(stored);
        if (message is not RecoveryCompleted) return;
        _store.Tenure.Finish(_recovery, LastSequenceNr);
        _confirmations.Recovered(LastSequenceNr);
        Timers.StartPeriodicTimer(Shell.Tick, Shell.Tick, Shell.TickInterval);
        _participant.Start();
    }

    protected override void OnCommand(object message)
    {
        // The actor that met the failure is gone, so its successor tells the writer, who would otherwise hear of a restart.
        if (message is IJournalled && _store.DiskFailure is { } reason) Sender.Tell(new Refused(ProblemKind.Unavailable, reason));
        else if (!Parcels.TryRedeem(message, Context, out _)) Shell.Deliver(_participant, message, Sender);
    }

    // A restart would keep this actor's address, and with it the callbacks of the participant that failed.
    protected override bool AroundReceive(Receive receive, object message)
    {
        try
        {
            return base.AroundReceive(receive, message);
        }
        catch (Exception error)
        {
            Context.GetLogger().Error(error, "{0} failed", PersistenceId);
            Context.Stop(Self);
            return true;
        }
    }

    protected override void PostStop() => (_participant as IDisposable)?.Dispose();

    private void Recover(IMessage stored)
    {
        try
        {
            _participant.Recover(stored);
        }
        catch (InvalidDataException damage)
        {
            // No second try would read anything else, and stopping leaves the journal as it is.
            var reason = $"the database {_store.Name} cannot be opened: in the journal '{PersistenceId}', {damage.Message}";
            _store.Tenure.End(Ending.Of(Sequel.Stop, reason));
            throw;
        }
    }

    // The store deletes, and not Akka, so that the fence covers it. One at a time, since two deletions of the same rows can
    // deadlock. What a failed deletion leaves is harmless, and goes with the next.
    private void DeleteUnwanted()
    {
        if (_isTrimming) return;
        var lastUnwanted = _lastUnwanted;
        if (lastUnwanted > _trimmedTo)
        {
            _isTrimming = true;
            Background(() => Task.FromResult<object>(_store.Trim(PersistenceId, lastUnwanted)), _ =>
            {
                (_isTrimming, _trimmedTo) = (false, lastUnwanted);
                DeleteUnwanted();
            });
        }
        else if (_isRetiring)
        {
            _store.Tenure.Forget(PersistenceId);
            Context.Stop(Self);
        }
    }

    private void Confirm()
    {
        if (_isConfirming || _awaitingConfirmation.Count == 0) return;
        Action[] waiting = [.. _awaitingConfirmation];
        _awaitingConfirmation.Clear();
        _isConfirming = true;
        var access = _store.Tenure.Start(PersistenceId);
        Background(() => Task.FromResult<object>(_store.LastEventOf(PersistenceId)), last =>
        {
            _isConfirming = false;
            if (last is long number)
            {
                _store.Tenure.Finish(access, number);
                foreach (var then in waiting) _confirmations.Found(number, then);
            }
            Confirm();
        });
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr)
    {
        _store.NoteFailure(cause);
        base.OnPersistFailure(cause, @event, sequenceNr);
    }

    // A rejected event was not stored, and the participant would wait for it for ever.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        _store.NoteFailure(cause);
        Context.GetLogger().Error(cause, "The journal rejected an event of {0}", PersistenceId);
        Context.Stop(Self);
    }
}
