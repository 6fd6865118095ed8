using Akka.Actor;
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
        switch (message)
        {
            case Work work when _latest is null || work.Number > _latest.Number:
                _latest = new StillWorking(work.Worker, work.Number);
                var self = Self;
                _ = Task.Run(() => self.Tell(Perform(work)));
                break;
            case Work:
                _coordinator.Tell(_latest);
                break;
            case IWorkStatus finished:
                _coordinator.Tell(_latest = finished);
                break;
            case Terminated:
                Context.Stop(Self);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PostStop() => _stopped.Cancel();

    private IWorkStatus Perform(Work work)
    {
        try
        {
            return new WorkDone(work.Worker, work.Number, _worker.Value.Handle(work.Request));
        }
        catch (ProblemException problem)
        {
            return new WorkFailed(work.Worker, work.Number, problem.Kind, problem.Message);
        }
        catch (Exception error)
        {
            // Whatever went wrong, the coordinator must hear of it and not wait.
            return new WorkFailed(work.Worker, work.Number, ProblemKind.Unavailable, $"a site failed: {error.GetType().Name}: {error.Message}");
        }
    }
}
