using Akka.Actor;
using Wend.Cluster.Members;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>
/// The shell round an <see cref="IWorker"/>. The work runs off the mailbox, so that the actor can tell its
/// coordinator that it is alive, and can stop the work when the coordinator goes.
/// </summary>
internal sealed class WorkerActor : UntypedActor, IDisposable
{
    private readonly CancellationTokenSource _stopped = new();
    private readonly Lazy<IWorker> _worker;
    private readonly IActorRef _coordinator;

    // What to say to a repeat of the latest request. Running it again would skip rows or lose crossings.
    private IWorkStatus? _latest;

    public WorkerActor(Func<CancellationToken, IWorker> create, IActorRef coordinator)
    {
        var stopped = _stopped.Token;
        _worker = new(() => create(stopped));
        _coordinator = Context.Watch(coordinator);
    }

    public void Dispose() => _stopped.Dispose();

    protected override void OnReceive(object message)
    {
        var (self, system) = (Self, Context.System);
        switch (message)
        {
            case Work work when _latest is null || work.Number > _latest.Number:
                _latest = new StillWorking(work.Worker, work.Number);
                _ = Task.Run(() => Finish(Perform(work), self, system));
                break;
            case Work when _latest is { } latest:
                _ = Task.Run(() => _coordinator.Tell(Parcels.Packed(system, latest, _coordinator), self));
                break;
            case IWorkStatus finished when finished.Number == _latest!.Number:
                _latest = finished;
                break;
            case Terminated:
                Context.Stop(Self);
                break;
            default:
                Parcels.TryRedeem(message, Context, out _);
                break;
        }
    }

    protected override void PostStop() => _stopped.Cancel();

    // The actor hears first, so that it is ready for the coordinator's next request.
    private void Finish(IWorkStatus status, IActorRef self, ActorSystem system)
    {
        var packed = Parcels.Packed(system, status, _coordinator);
        self.Tell(status, ActorRefs.NoSender);
        _coordinator.Tell(packed, self);
    }

    private IWorkStatus Perform(Work work)
    {
        try
        {
            return new WorkDone(work.Worker, work.Number, _worker.Value.Handle(work.Request));
        }
        catch (Exception error)
        {
            // Whatever went wrong, the coordinator must hear of it and not wait.
            var problem = error as ProblemException ?? Problems.SiteFailed(error);
            return new WorkFailed(work.Worker, work.Number, problem.Kind, problem.Message);
        }
    }
}
