using Akka.Actor;
using Akka.Event;
using Akka.Persistence;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Members;
using Wend.Cluster.Storage;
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
    private bool _isConfirming;
    private bool _isRetiring;
    private int _writesUnderWay;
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
        _writesUnderWay++;
        PersistAsync(stored, _ =>
        {
            _writesUnderWay--;
            then();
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

    protected override void OnRecover(object message)
    {
        if (message is IMessage stored) _participant.Recover(stored);
        if (message is not RecoveryCompleted) return;
        Timers.StartPeriodicTimer(Shell.Tick, Shell.Tick, Shell.TickInterval);
        _participant.Start();
    }

    protected override void OnCommand(object message)
    {
        if (message is DeleteMessagesSuccess or DeleteMessagesFailure) EndTrim(message as DeleteMessagesSuccess);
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

    // One at a time, since two deletions of the same rows can deadlock, and PostgreSQL then fails either.
    private void DeleteUnwanted()
    {
        if (_isTrimming) return;
        _isTrimming = _lastUnwanted > _trimmedTo;
        if (_isTrimming) DeleteMessages(_lastUnwanted);
        else if (_isRetiring) Context.Stop(Self);
    }

    // What a failed deletion leaves is harmless, and goes with the next.
    private void EndTrim(DeleteMessagesSuccess? done)
    {
        (_isTrimming, _trimmedTo) = (false, done?.ToSequenceNr ?? _lastUnwanted);
        DeleteUnwanted();
    }

    // The event that this actor is writing may be there already. If that number is another owner's, it is that owner's first
    // event, which decides nothing.
    private void Confirm()
    {
        if (_isConfirming || _awaitingConfirmation.Count == 0) return;
        Action[] waiting = [.. _awaitingConfirmation];
        _awaitingConfirmation.Clear();
        _isConfirming = true;
        Background(() => Task.FromResult<object>(_store.LastEventOf(PersistenceId)), last =>
        {
            _isConfirming = false;
            if (last is long number && number > LastSequenceNr + _writesUnderWay)
            {
                throw ProblemException.Unavailable("a newer owner has written this journal");
            }
            foreach (var then in last is null ? [] : waiting) then();
            Confirm();
        });
    }

    // A rejected event was not stored, and the participant would wait for it for ever.
    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr)
    {
        Context.GetLogger().Error(cause, "The journal rejected an event of {0}", PersistenceId);
        Context.Stop(Self);
    }
}
