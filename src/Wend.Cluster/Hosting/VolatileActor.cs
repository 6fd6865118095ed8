using Akka.Actor;
using Google.Protobuf;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Graph;
using Wend.Local;

namespace Wend.Cluster.Hosting;

/// <summary>
/// The shell for a participant that keeps nothing on disk. It has nothing to recover from, so a failure is final.
/// </summary>
internal sealed class VolatileActor : UntypedActor, IParticipantHost, IWithTimers
{
    private readonly IParticipant _participant;
    private readonly Action<IRouted> _send;
    private readonly Action<ProblemException> _fail;

    public VolatileActor(Func<IParticipantHost, IParticipant> create, Action<IRouted> send, Action<ProblemException> fail)
    {
        (_send, _fail) = (send, fail);
        _participant = create(this);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public void Persist(IMessage stored, Action then) => Self.Tell(then);

    public void Trim(int keptCount) { }

    public void Retire() => Context.Stop(Self);

    public void ConfirmOwnership(Action then) => then();

    public void Send(IRouted message) => _send(message);

    public void Background<T>(Func<Task<T>> work, Action<T?> then)
        where T : class => Shell.Background(Self, work, then);

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(Shell.Tick, Shell.Tick, Shell.TickInterval);
        _participant.Start();
    }

    protected override void PostStop() => (_participant as IDisposable)?.Dispose();

    protected override void OnReceive(object message)
    {
        try
        {
            Shell.Deliver(_participant, message, Sender);
        }
        catch (Exception error)
        {
            _fail(error as ProblemException ?? Bugs.SiteFailed(error));
            Context.Stop(Self);
        }
    }
}
