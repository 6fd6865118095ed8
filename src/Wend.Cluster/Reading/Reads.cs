using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akka;
using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Graph;
using Wend.Schemas;

namespace Wend.Cluster.Reading;

/// <summary>
/// Runs reads for callers outside the actor system: takes a version, starts a coordinator, pulls its pages, and stops it.
/// </summary>
/// <param name="system">Where coordinators run.</param>
/// <param name="post">Reaches the sequencer.</param>
/// <param name="sites">Reaches the workers.</param>
/// <param name="patience">For how long a read that has given nothing yet starts afresh if it loses a site.</param>
internal sealed class Reads(ActorSystem system, IPost post, SiteAccess sites, TimeSpan patience)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(100);

    /// <summary>Where the sites publish their versions, if they are all in this process for good.</summary>
    public LocalPartitions? Local { get; init; }

    /// <summary>The sites that can read each other's partitions.</summary>
    public static int[][] SitesByProcess(ReadPoint point) =>
        [.. Enumerable.Range(0, point.Hosts.Length).GroupBy(site => point.Hosts[site], (_, own) => own.ToArray())];

    /// <summary>Takes a version, and gives its partitions if they are all at hand.</summary>
    public async Task<(Partition[] Partitions, long Version)?> TryTakeLocalAsync(CancellationToken cancellation)
    {
        if (Local is null) return null;
        var version = ((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false)).Version;
        Partition[] found =
            [.. Enumerable.Range(0, sites.Layout.SiteCount).Select(site => Local.Find(site, version)?.After).OfType<Partition>()];
        return found.Length == sites.Layout.SiteCount ? (found, version) : null;
    }

    public async IAsyncEnumerable<T> RunAsync<T>(
        Func<ReadPoint, ReadJob> jobAt, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var (coordinator, page) = await StartAsync(jobAt, cancellation).ConfigureAwait(false);
        try
        {
            for (; page is not Done; page = await NextAsync(coordinator, cancellation).ConfigureAwait(false))
            {
                yield return (T)page;
            }
        }
        finally
        {
            system.Stop(coordinator);
        }
    }

    /// <summary>As <see cref="OpenAsync"/> for a view, whose steps in one process are too short to be worth an actor.</summary>
    public async Task<(WorkerTeam Team, IDisposable Session)> OpenViewAsync(
        ReadPoint point, QuerySpec spec, CancellationToken cancellation)
    {
        if (Local is null) return await OpenAsync(point, WorkerRole.View, spec, cancellation).ConfigureAwait(false);
        var (stop, all) = (new CancellationTokenSource(), Enumerable.Range(0, sites.Layout.SiteCount).ToArray());
        var worker = Programs.Compile(spec).NewViewWorker(version => Local.DeltasAt(all, version), stop.Token);
        return (DirectRun.TeamOf([worker], sites.Layout, [all], stop.Token), new Session(stop.Cancel, cancellation));
    }

    /// <summary>A worker in each process for logic that runs elsewhere, until the session is disposed or cancelled.</summary>
    public async Task<(WorkerTeam Team, IDisposable Session)> OpenAsync(
        ReadPoint point, WorkerRole role, QuerySpec? spec, CancellationToken cancellation)
    {
        var job = new ReadJob(point, SitesByProcess(point), role, spec, team => new object[] { team }.ToAsyncEnumerable());
        var coordinator = system.ActorOf(Actors.Of(() => new CoordinatorActor(job, sites)));
        var session = new Session(() => system.Stop(coordinator), cancellation);
        return ((WorkerTeam)await NextAsync(coordinator, cancellation).ConfigureAwait(false), session);
    }

    private static async Task<object> NextAsync(IActorRef coordinator, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var page = await coordinator.Ask<object>(CoordinatorActor.NextPage, cancellation).ConfigureAwait(false);
        return page is Status.Failure failure ? throw failure.Cause : page;
    }

    private async Task<(IActorRef Coordinator, object FirstPage)> StartAsync(
        Func<ReadPoint, ReadJob> jobAt, CancellationToken cancellation)
    {
        for (var started = Stopwatch.GetTimestamp(); ; await Task.Delay(RetryDelay, cancellation).ConfigureAwait(false))
        {
            var job = jobAt((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false));
            var coordinator = system.ActorOf(Actors.Of(() => new CoordinatorActor(job, sites)));
            try
            {
                return (coordinator, await NextAsync(coordinator, cancellation).ConfigureAwait(false));
            }
            catch (Exception error)
            {
                system.Stop(coordinator);
                if (error is not ProblemException { Kind: ProblemKind.Unavailable }
                    || Stopwatch.GetElapsedTime(started) >= patience)
                {
                    throw;
                }
            }
        }
    }

    private sealed class Session(Action stop, CancellationToken cancellation) : IDisposable
    {
        private readonly CancellationTokenRegistration _onCancel = cancellation.Register(stop);

        public void Dispose()
        {
            _onCancel.Dispose();
            stop();
        }
    }
}
