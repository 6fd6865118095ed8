using Akka.Actor;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Local;

namespace Wend.Cluster.Reading;

/// <summary>
/// The shell round an <see cref="IWorker"/>. The work runs off the mailbox, so that the actor can tell its
/// coordinator that it is alive, and can stop the work when the coordinator goes.
/// </summary>
internal sealed class WorkerActor : UntypedActor, IDisposable
{
    private readonly Budget _budget;
    private readonly Lazy<IWorker> _worker;
    private readonly IDisposable? _listing;
    private readonly IActorRef _coordinator;
    private readonly HeldBuckets _buckets = new(Parcels.Of(Context.System));

    // What to say to a repeat of the latest request. Running it again would skip rows or lose crossings.
    private IWorkStatus? _latest;

    // The coordinator keeps the time, and its going stops this.
    public WorkerActor(
        WorkKind kind,
        Limits limits,
        Func<CancellationToken, IWorker> create,
        Func<Budget, IDisposable?> list,
        IActorRef coordinator)
    {
        var budget = _budget = new Budget(kind, limits, CancellationToken.None);
        _worker = new(() => create(budget.Cancellation));
        _listing = list(budget);
        _coordinator = Context.Watch(coordinator);
        if (!IsOfView) _budget.BeginRun(timeLimit: null);
    }

    /// <summary>A view's worker lives on and on, so each of its requests is a run. A query's is one run.</summary>
    private bool IsOfView => _budget.Job.Kind == WorkKind.View;

    public void Dispose()
    {
        _listing?.Dispose();
        _buckets.Dispose();
        _budget.Dispose();
    }

    protected override void OnReceive(object message)
    {
        var (self, system) = (Self, Context.System);
        switch (message)
        {
            case Work work when _latest is null || work.Number > _latest.Number:
                _latest = new StillWorking(work.Worker, work.Number);
                _ = AnswerAsync(work, self, system);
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

    protected override void PostStop() => Dispose();

    // The actor hears first, so that it is ready for the coordinator's next request.
    private async Task AnswerAsync(Work work, IActorRef self, ActorSystem system)
    {
        var status = await PerformAsync(work).ConfigureAwait(false);
        var packed = Parcels.Packed(system, status, _coordinator);
        self.Tell(status, ActorRefs.NoSender);
        _coordinator.Tell(packed, self);
    }

    private async Task<IWorkStatus> PerformAsync(Work work)
    {
        if (IsOfView) _budget.BeginRun(timeLimit: null);
        try
        {
            var request = await _buckets.FetchInboxAsync(work.Request).ConfigureAwait(false);
            var reply = await _budget.RunAsync(() => _worker.Value.Handle(request)).ConfigureAwait(false);
            return new WorkDone(work.Worker, work.Number, _buckets.HoldOutbox(reply));
        }
        catch (Exception error)
        {
            // Whatever went wrong, the coordinator must hear of it and not wait. Only this actor's end cancels the work.
            var problem = error is OperationCanceledException
                ? ProblemException.Unavailable("a member stopped while it was answering")
                : error as ProblemException ?? Bugs.SiteFailed(error);
            return new WorkFailed(work.Worker, work.Number, problem.Kind, problem.Message);
        }
        finally
        {
            if (IsOfView) _budget.EndRun();
        }
    }
}
