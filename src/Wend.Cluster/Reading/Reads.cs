using System.Diagnostics;
using System.Runtime.CompilerServices;
using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Local;

namespace Wend.Cluster.Reading;

/// <summary>
/// Runs reads for callers outside the actor system: takes a version, starts a coordinator, and stops it again.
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

    public RunningWork Running { get; init; } = new();

    public SearchClock Clock { get; } = new(TimeProvider.System);

    /// <summary>The sites that can read each other's partitions.</summary>
    public static int[][] SitesByProcess(ReadPoint point) =>
        [.. Enumerable.Range(0, point.Hosts.Length).GroupBy(site => point.Hosts[site], (_, own) => own.ToArray())];

    /// <summary>A job with one worker in each process.</summary>
    public static ReadJob JobOf(ReadPoint point, WorkerRole role, QuerySpec? spec = null) =>
        new(point, SitesByProcess(point), role, spec);

    /// <summary>Takes a version, and gives its partitions if they are all at hand.</summary>
    public async Task<(Partition[] Partitions, long Version)?> TryTakeLocalAsync(CancellationToken cancellation)
    {
        if (Local is null) return null;

        // To ask the sequencer takes longer than a small query does.
        return TryTake(post.HasFailed ? -1 : Local.Visible)
            ?? TryTake(((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false)).Version);
    }

    /// <summary>
    /// Runs a coordinator's logic on one version. Until it has given something, it starts afresh if it loses a site.
    /// </summary>
    /// <remarks>No <c>await</c> here leaves its scheduler, so the logic stays within the caller's budget.</remarks>
    public async IAsyncEnumerable<T> RunAsync<T>(
        Func<ReadPoint, ReadJob> jobAt,
        Func<ReadJob, WorkerTeam, IAsyncEnumerable<T>> run,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        for (var started = Stopwatch.GetTimestamp(); ; await Task.Delay(RetryDelay, cancellation))
        {
            var job = jobAt((ReadPoint)await post.AskAsync(new BeginRead(), 0, cancellation));
            var (team, session) = Open(job, cancellation);
            using var closing = session;
            await using var pages = run(job, team).GetAsyncEnumerator(cancellation);
            bool hasPage;
            try
            {
                hasPage = await pages.MoveNextAsync();
            }
            catch (ProblemException lost)
                when (lost.Kind == ProblemKind.Unavailable && Stopwatch.GetElapsedTime(started) < patience)
            {
                continue;
            }
            for (; hasPage; hasPage = await pages.MoveNextAsync()) yield return pages.Current;
            yield break;
        }
    }

    /// <summary>As <see cref="Open"/> for a view, whose steps in one process are too short to be worth an actor.</summary>
    public (WorkerTeam Team, IDisposable Session) OpenView(ReadPoint point, IQueryProgram program, CancellationToken cancellation)
    {
        if (Local is null) return Open(JobOf(point, WorkerRole.View, program.Spec), cancellation);
        return OpenHere((all, stop) => program.NewViewWorker(version => Local.DeltasAt(all, version), stop), cancellation);
    }

    /// <summary>
    /// The same for a view that runs its query again. In one process, the workers' memory is then the view's own.
    /// </summary>
    public (WorkerTeam Team, IDisposable Session) OpenQuery(
        ReadPoint point, IQueryProgram program, CancellationToken cancellation)
    {
        if (Local is null) return Open(JobOf(point, WorkerRole.Query, program.Spec), cancellation);
        return OpenHere((all, stop) => program.NewWorker(Local.PartitionsAt(all, point.Version), stop), cancellation);
    }

    /// <summary>The workers of a job, until the session is disposed or cancelled.</summary>
    public (WorkerTeam Team, IDisposable Session) Open(ReadJob job, CancellationToken cancellation)
    {
        var stopped = new TaskCompletionSource();
        var coordinator = system.ActorOf(Actors.Of(() => new CoordinatorActor(job, sites, stopped)));
        var team = new WorkerTeam(sites.Layout, job.SitesByWorker, CoordinatorActor.ChannelThrough(coordinator, stopped.Task));
        return (team, new Session(() => system.Stop(coordinator), cancellation));
    }

    private (Partition[] Partitions, long Version)? TryTake(long version)
    {
        var partitions = new Partition[sites.Layout.SiteCount];
        for (var site = 0; site < partitions.Length; site++)
        {
            if (Local!.FindPartition(site, version) is not { } found) return null;
            partitions[site] = found;
        }
        return (partitions, version);
    }

    private (WorkerTeam Team, IDisposable Session) OpenHere(
        Func<int[], CancellationToken, IWorker> workerFor, CancellationToken cancellation)
    {
        var stop = new CancellationTokenSource();
        int[] all = [.. Enumerable.Range(0, sites.Layout.SiteCount)];
        var team = DirectRun.TeamOf([workerFor(all, stop.Token)], sites.Layout, [all], stop.Token);
        return (team, new Session(stop.Cancel, cancellation));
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
