using Akka.Actor;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>How coordinators reach the processes that have the sites.</summary>
/// <param name="Layout">How the data is spread.</param>
/// <param name="HostAt">Gives the parent of the workers in the process with an address.</param>
/// <param name="ResendAfter">How long to wait for a worker before asking again.</param>
internal sealed record SiteAccess(SiteLayout Layout, Func<string, ICanTell> HostAt, TimeSpan ResendAfter)
{
    /// <summary>
    /// When to give a worker up. Counted in resends, so that a pause of this process is not blamed on the workers.
    /// </summary>
    public int MostUnansweredResends { get; init; } = 10;
}

/// <summary>The workers of one read of one version.</summary>
/// <param name="Point">The version, and where its sites are.</param>
/// <param name="SitesByWorker">The sites that each worker reads, which share a process.</param>
/// <param name="Role">What kind of workers they are.</param>
/// <param name="Spec">The query, if they have one.</param>
internal sealed record ReadJob(ReadPoint Point, IReadOnlyList<int[]> SitesByWorker, WorkerRole Role, QuerySpec? Spec);

/// <summary>
/// Carries one read's requests to its workers. Delivery is at most once, so it sends a request again until the worker answers. A
/// worker that stays silent fails the read. The coordinator's logic runs elsewhere, so that this actor is always free to listen.
/// </summary>
internal sealed class CoordinatorActor(ReadJob job, SiteAccess sites, TaskCompletionSource stopped) : UntypedActor, IWithTimers
{
    private readonly Guid _id = Guid.NewGuid();
    private readonly IActorRef?[] _workers = new IActorRef?[job.SitesByWorker.Count];
    private readonly Pending?[] _pending = new Pending?[job.SitesByWorker.Count];
    private readonly Dictionary<IActorRef, Task> _redeeming = [];

    public ITimerScheduler Timers { get; set; } = null!;

    private static object Tick { get; } = new();

    /// <summary>The way to the workers through a coordinator. Once that has stopped, every request is cancelled.</summary>
    public static WorkerChannel ChannelThrough(IActorRef coordinator, Task hasStopped)
    {
        long lastNumber = 0;
        return async (worker, request) =>
        {
            var pending = new Pending(new Work(worker, Interlocked.Increment(ref lastNumber), request));
            coordinator.Tell(pending, ActorRefs.NoSender);
            await Task.WhenAny(pending.Reply.Task, hasStopped).ConfigureAwait(false);
            return pending.Reply.Task.IsCompleted ? await pending.Reply.Task : throw new OperationCanceledException();
        };
    }

    protected override void PreStart() => Timers.StartSingleTimer(Tick, Tick, sites.ResendAfter);

    protected override void PostStop() => stopped.SetResult();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Pending pending:
                Send((_pending[pending.Work.Worker] = pending).Work);
                break;
            case IWorkStatus status:
                if (_pending[status.Worker] is { } asked && asked.Work.Number == status.Number) Settle(asked, status);
                break;
            case var _ when message == Tick:
                foreach (var waiting in _pending.OfType<Pending>().ToArray()) Resend(waiting);
                Timers.StartSingleTimer(Tick, Tick, sites.ResendAfter);
                break;
            default:
                if (Parcels.TryRedeem(message, Context, out var redeemed)) _redeeming[Sender] = redeemed;
                break;
        }
    }

    private void Send(Work work)
    {
        // Only the first request may start a worker. One that was started anew would have lost the search so far.
        var own = job.SitesByWorker[work.Worker];
        if (_workers[work.Worker] is { } worker)
        {
            worker.Tell(Parcels.Packed(Context.System, work, worker), Self);
        }
        else
        {
            sites.HostAt(job.Point.Hosts[own[0]])
                .Tell(new OpenWork($"{_id:N}-{work.Worker}", job.Point.Version, job.Role, job.Spec, own, work), Self);
        }
    }

    private void Resend(Pending waiting)
    {
        // A large reply that is still being fetched is a sign of life.
        if (_redeeming.Values.Any(fetch => !fetch.IsCompleted)) waiting.TickCount = 0;
        var site = job.SitesByWorker[waiting.Work.Worker][0];
        if (++waiting.TickCount > sites.MostUnansweredResends)
        {
            var (worker, number) = (waiting.Work.Worker, waiting.Work.Number);
            var host = job.Point.Hosts[site];
            var reason = host == ITopology.OnlyAddress
                ? $"site {site} does not answer"
                : $"the member {host}, which had site {site}, has left or does not answer";
            Settle(waiting, new WorkFailed(worker, number, ProblemKind.Unavailable, reason));
        }
        else if (waiting.TickCount % 2 == 0)
        {
            Send(waiting.Work);
        }
    }

    private void Settle(Pending pending, IWorkStatus status)
    {
        if (status is not WorkFailed) _workers[status.Worker] = Sender;
        if (status is StillWorking) pending.TickCount = 0;
        else _pending[status.Worker] = null;

        if (status is WorkDone done) pending.Reply.SetResult(done.Reply);
        if (status is WorkFailed failed) pending.Reply.SetException(new ProblemException(failed.Kind, failed.Message));
    }

    private sealed class Pending(Work work) : INoSerializationVerificationNeeded
    {
        public Work Work => work;

        public TaskCompletionSource<WorkReply> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public int TickCount { get; set; }
    }
}
