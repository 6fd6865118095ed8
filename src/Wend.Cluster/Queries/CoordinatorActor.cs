using Akka.Actor;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Queries;

/// <summary>What a coordinator needs to know of the sites.</summary>
/// <param name="Layout">How the data is spread.</param>
/// <param name="Send">Sends a message to its site, from a sender.</param>
/// <param name="ResendAfter">How long to wait for a worker before asking again.</param>
internal sealed record SiteAccess(SiteLayout Layout, Action<Sites.ISiteMessage, IActorRef> Send, TimeSpan ResendAfter)
{
    /// <summary>When to give a worker up. Counted in resends, so that a pause of this process is not blamed on the workers.</summary>
    public int MostUnansweredResends { get; init; } = 10;
}

/// <summary>
/// The shell round a <see cref="QueryCoordinator"/>, one for each query. Delivery is at most once, so it sends a request
/// again until the worker answers. A worker that stays silent fails the query.
/// </summary>
internal sealed class CoordinatorActor : UntypedActor, IWithTimers
{
    private readonly QueryPlan _plan;
    private readonly StrategyChoice _choice;
    private readonly SiteAccess _sites;
    private readonly QueryCoordinator _coordinator;
    private readonly IAsyncEnumerator<IReadOnlyList<ReadOnlyMemory<byte>>> _pages;
    private readonly string _queryId = Guid.NewGuid().ToString("N");
    private readonly IActorRef?[] _workers;
    private readonly Pending?[] _pending;
    private long _lastNumber;

    public CoordinatorActor(QueryPlan plan, StrategyChoice choice, SiteAccess sites, CancellationToken cancellation)
    {
        (_plan, _choice, _sites) = (plan, choice, sites);
        _workers = new IActorRef?[choice.SitesByWorker.Count];
        _pending = new Pending?[_workers.Length];

        var self = Self;
        var team = new WorkerTeam(sites.Layout, choice.SitesByWorker, (worker, request) =>
        {
            var pending = new Pending(new Work(worker, Interlocked.Increment(ref _lastNumber), request));
            self.Tell(pending);
            return pending.Reply.Task;
        });
        _coordinator = new QueryCoordinator(plan, team, choice, cancellation);
        _pages = _coordinator.RunAsync().GetAsyncEnumerator(cancellation);
    }

    /// <summary>Answered by a list of rows, by the <see cref="QueryOutcome"/> after the last one, or by a failure.</summary>
    public static object NextPage { get; } = new();

    public ITimerScheduler Timers { get; set; } = null!;

    private static object Tick { get; } = new();

    protected override void PreStart() => Timers.StartSingleTimer(Tick, Tick, _sites.ResendAfter);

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
            case var _ when message == NextPage:
                _ = AnswerAsync(Sender);
                break;
            case var _ when message == Tick:
                foreach (var waiting in _pending.OfType<Pending>().ToArray()) Resend(waiting);
                Timers.StartSingleTimer(Tick, Tick, _sites.ResendAfter);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    private async Task AnswerAsync(IActorRef reader)
    {
        try
        {
            reader.Tell(await _pages.MoveNextAsync() ? _pages.Current : _coordinator.Outcome, ActorRefs.NoSender);
        }
        catch (Exception error)
        {
            reader.Tell(new Status.Failure(error), ActorRefs.NoSender);
        }
    }

    private void Send(Work work)
    {
        // Only the first request may start a worker. One that was started anew would have lost the search so far.
        if (_workers[work.Worker] is { } worker) worker.Tell(work, Self);
        else _sites.Send(new OpenWork(_queryId, _plan.Spec, _choice.SitesByWorker[work.Worker], work), Self);
    }

    private void Resend(Pending waiting)
    {
        var site = _choice.SitesByWorker[waiting.Work.Worker][0];
        if (++waiting.TickCount > _sites.MostUnansweredResends)
        {
            Settle(waiting, new WorkFailed(waiting.Work.Worker, waiting.Work.Number, ProblemKind.Unavailable, $"site {site} does not answer"));
        }
        else if (waiting.TickCount > 1)
        {
            Send(waiting.Work);
        }
    }

    // Completing the reply resumes the coordinator's logic here, on this actor's turn.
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

        public TaskCompletionSource<WorkReply> Reply { get; } = new();

        public int TickCount { get; set; }
    }
}
