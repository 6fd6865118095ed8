using Akka;
using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Members;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>How coordinators reach the processes that have the sites.</summary>
/// <param name="Layout">How the data is spread.</param>
/// <param name="HostAt">Gives the <see cref="WorkerHost"/> of the process with an address.</param>
/// <param name="ResendAfter">How long to wait for a worker before asking again.</param>
internal sealed record SiteAccess(SiteLayout Layout, Func<string, ICanTell> HostAt, TimeSpan ResendAfter)
{
    /// <summary>
    /// When to give a worker up. Counted in resends, so that a pause of this process is not blamed on the workers.
    /// </summary>
    public int MostUnansweredResends { get; init; } = 10;
}

/// <summary>One read of one version.</summary>
/// <param name="Point">The version, and where its sites are.</param>
/// <param name="SitesByWorker">The sites that each worker reads, which share a process.</param>
/// <param name="Role">What kind of workers they are.</param>
/// <param name="Spec">The query, if they have one.</param>
/// <param name="Run">The coordinator's logic, which gives the answer a page at a time.</param>
internal sealed record ReadJob(
    ReadPoint Point,
    IReadOnlyList<int[]> SitesByWorker,
    WorkerRole Role,
    QuerySpec? Spec,
    Func<WorkerTeam, IAsyncEnumerable<object>> Run);

/// <summary>
/// The shell round a coordinator's logic, one for each read. Delivery is at most once, so it sends a request
/// again until the worker answers. A worker that stays silent fails the read.
/// </summary>
internal sealed class CoordinatorActor : UntypedActor, IWithTimers
{
    private readonly ReadJob _job;
    private readonly SiteAccess _sites;
    private readonly IAsyncEnumerator<object> _pages;
    private readonly Guid _id = Guid.NewGuid();
    private readonly IActorRef?[] _workers;
    private readonly Pending?[] _pending;
    private readonly Dictionary<IActorRef, Task> _redeeming = [];
    private long _lastNumber;

    public CoordinatorActor(ReadJob job, SiteAccess sites)
    {
        (_job, _sites) = (job, sites);
        _workers = new IActorRef?[job.SitesByWorker.Count];
        _pending = new Pending?[_workers.Length];

        var self = Self;
        var team = new WorkerTeam(sites.Layout, job.SitesByWorker, (worker, request) =>
        {
            var pending = new Pending(new Work(worker, Interlocked.Increment(ref _lastNumber), request));
            self.Tell(pending);
            return pending.Reply.Task;
        });
        _pages = job.Run(team).GetAsyncEnumerator();
    }

    /// <summary>Answered by a page, by <see cref="Done"/> after the last one, or by a failure.</summary>
    public static object NextPage { get; } = new();

    public ITimerScheduler Timers { get; set; } = null!;

    private static object Tick { get; } = new();

    protected override void PreStart() => Timers.StartSingleTimer(Tick, Tick, _sites.ResendAfter);

    protected override void PostStop()
    {
        foreach (var waiting in _pending) waiting?.Reply.TrySetCanceled();
    }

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
                if (Parcels.TryRedeem(message, Context, out var redeemed)) _redeeming[Sender] = redeemed;
                break;
        }
    }

    private async Task AnswerAsync(IActorRef reader)
    {
        try
        {
            reader.Tell(await _pages.MoveNextAsync() ? _pages.Current : Done.Instance, ActorRefs.NoSender);
        }
        catch (Exception error)
        {
            reader.Tell(new Status.Failure(error), ActorRefs.NoSender);
        }
    }

    private void Send(Work work)
    {
        // Only the first request may start a worker. One that was started anew would have lost the search so far.
        var sites = _job.SitesByWorker[work.Worker];
        if (_workers[work.Worker] is { } worker)
        {
            worker.Tell(Parcels.Packed(Context.System, work, worker), Self);
        }
        else
        {
            _sites.HostAt(_job.Point.Hosts[sites[0]])
                .Tell(new OpenWork($"{_id:N}-{work.Worker}", _job.Point.Version, _job.Role, _job.Spec, sites, work), Self);
        }
    }

    private void Resend(Pending waiting)
    {
        // A large reply that is still being fetched is a sign of life.
        if (_redeeming.Values.Any(fetch => !fetch.IsCompleted)) waiting.TickCount = 0;
        var site = _job.SitesByWorker[waiting.Work.Worker][0];
        if (++waiting.TickCount > _sites.MostUnansweredResends)
        {
            var (worker, number) = (waiting.Work.Worker, waiting.Work.Number);
            var host = _job.Point.Hosts[site];
            var reason = host == SingleProcess.Address
                ? $"site {site} does not answer"
                : $"the member {host}, which had site {site}, has left or does not answer";
            Settle(waiting, new WorkFailed(worker, number, ProblemKind.Unavailable, reason));
        }
        else if (waiting.TickCount % 2 == 0)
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
