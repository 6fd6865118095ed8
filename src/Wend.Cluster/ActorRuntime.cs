using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Postgres;
using Wend.Cluster.Journal.Segments;
using Wend.Cluster.Members;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Reading.Past;
using Wend.Cluster.Views;
using Wend.Graph;

namespace Wend.Cluster;

/// <summary>A database's actors in this process, and the ways to reach them.</summary>
internal sealed class ActorRuntime : IAsyncDisposable
{
    /// <summary>Earns a request for housekeeping about a minute.</summary>
    private const long TidyWork = 100 << 20;

    private const long BytesTidiedInAMinute = 1 << 30;

    private readonly ActorSystem _system;
    private readonly SqlStore? _store;
    private readonly LocalPartitions _published = new();
    private readonly ManualResetEventSlim _isWired = new();
    private volatile string? _lastComplaint;

    /// <param name="layout">How the data is spread.</param>
    /// <param name="store">Null to keep nothing on disk.</param>
    /// <param name="segments">That store's.</param>
    /// <param name="settings">The limits, the cluster if there is one, and who hears of failures.</param>
    public ActorRuntime(SiteLayout layout, SqlStore? store, SegmentCache? segments, DatabaseSettings settings)
    {
        (Layout, _store) = (layout, store);
        _system = store is null ? ActorSystems.InMemory() : ActorSystems.Journalled(store, settings.Member);
        _system.ActorOf(Actors.Of(() => new LogForwarder((source, message) =>
        {
            _lastComplaint = message;
            settings.Log?.Invoke(source, message);
        })));

        var (published, running) = (_published, new RunningWork());
        var workers = _system.ActorOf(Actors.Of(() => new WorkerHost(published, running, settings.Attached)), WorkerHost.Name);
        Topology = settings.Member is { } member
            ? new ClusterTopology(_system, workers, member, (PostgresStore)store!)
            : new SingleProcess(_system, workers, layout.SiteCount);
        Post = new Post(_system, Route, Topology.Patience);
        Ended = EndAsync();

        // In one process a worker cannot be lost, only slow.
        var access = new SiteAccess(layout, Topology.WorkersAt, TimeSpan.FromMilliseconds(500))
        {
            MostUnansweredResends = settings.Member is null ? 120 : 7,
        };
        Reads = new Reads(_system, Post, access, Topology.Patience)
        {
            Local = settings.Member is null ? published : null,
            Running = running,
        };
        Archive = new HistoryArchive(Post, store);
        Past = new PastVersions(Reads, Archive, layout, segments);
        Census = new WorkCensus(_system, Topology, running);

        var setting = new SiteSetting(layout, Topology.Self, published, segments);
        var services = new ViewServices(Reads, Past, settings.Limits, settings.TimeLimit, TimeProvider.System, settings.Log);
        Topology.Start(new Participants(
            Restarting("sequencer", host => new Sequencer(host, layout, store?.Tenure.LeastVersion ?? 0)
            {
                OnVisible = store is { IsShared: true } ? null : version => published.Visible = version,
            }),
            Restarting("views", host => new ViewDirectory(host, services)),
            site => Restarting($"site-{site}", host => new Site(host, setting, site)),
            id => PropsOf($"view-{id}", host => new View(host, services, id)).WithDispatcher(ActorSystems.ViewDispatcher)));
        _isWired.Set();
    }

    public SiteLayout Layout { get; }

    /// <inheritdoc cref="LocalPartitions.WantsTidying"/>
    public bool WantsTidying => _published.WantsTidying;

    public ITopology Topology { get; }

    public Post Post { get; }

    public Reads Reads { get; }

    public HistoryArchive Archive { get; }

    public PastVersions Past { get; }

    public WorkCensus Census { get; }

    /// <summary>Says why the actors cannot go on, once that is so. Every request fails from then on.</summary>
    public Task<Ending> Ended { get; }

    /// <summary>
    /// Recovery takes as long as the data needs. A member waits for its cluster, and a lone process gives up if its actors report
    /// failures.
    /// </summary>
    public async Task WaitUntilReadyAsync(CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await Post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false);
                return;
            }
            catch (ProblemException) when (_store is not null && !Post.HasFailed)
            {
                if (Topology is SingleProcess && _lastComplaint is { } complaint)
                {
                    throw ProblemException.Unavailable($"the database {_store.Name} cannot be recovered: {complaint}");
                }
            }
        }
    }

    /// <summary>
    /// Lets views catch up and due snapshots be written, which a process that makes one large write and ends would otherwise
    /// never do.
    /// </summary>
    /// <param name="storedBytes">The size of the database, which earns it more time.</param>
    public async Task TidyAsync(long storedBytes)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1 + (storedBytes / (double)BytesTidiedInAMinute)));
        try
        {
            var point = (ReadPoint)await Post.AskAsync(new BeginRead(), 0, limit.Token).ConfigureAwait(false);
            var logged =
                (Committed)await Post.AskAsync(new TidyViews(point.Version), TidyWork, limit.Token).ConfigureAwait(false);
            var floor = (Committed)await Post.AskAsync(new TidySequencer(logged.Version), 0, limit.Token).ConfigureAwait(false);
            var sites = Enumerable.Range(0, Layout.SiteCount)
                .Select(site => Post.AskAsync(new TidySite(site, floor.Version), TidyWork + storedBytes, limit.Token));
            await Task.WhenAll(sites).ConfigureAwait(false);
        }
        catch (Exception error) when (error is ProblemException or OperationCanceledException)
        {
            // Nothing is lost, and the next process that writes will tidy up.
        }
    }

    public async ValueTask DisposeAsync()
    {
        Post.Fail(ProblemException.Unavailable("the database is closed"));

        // Actors that remember what the journal lacks, or that have been replaced, have nothing to hand over.
        var handsOver = _store is not { Tenure.Ended: { IsCompleted: true, Result.Sequel: not Sequel.Leave } };
        await (handsOver ? Topology.StopAsync() : _system.Terminate()).ConfigureAwait(false);
        _isWired.Dispose();
    }

    private async Task<Ending> EndAsync()
    {
        var tenure = _store?.Tenure.Ended;
        await Task.WhenAny(_system.WhenTerminated, tenure ?? _system.WhenTerminated).ConfigureAwait(false);
        var stopped = Topology is SingleProcess
            ? "the database has stopped"
            : "the cluster has given this member up; start it again to rejoin";
        var complaint = _lastComplaint is null ? "" : $" (its last warning: {_lastComplaint})";
        var ending = tenure is { IsCompleted: true }
            ? await tenure.ConfigureAwait(false)
            : Ending.Of(Sequel.Stop, stopped + complaint);
        Post.Fail(ending.Cause);
        return ending;
    }

    // The first actors start to send before the last ones are made.
    private (IActorRef, object) Route(IRouted message)
    {
        _isWired.Wait();
        return Topology.Route(message);
    }

    private Props PropsOf(string name, Func<IParticipantHost, IParticipant> create) => _store is { } store
        ? Actors.Of(() => new ParticipantActor(name, create, store, Post.Send))
        : Actors.Of(() => new VolatileActor(create, Post.Send, Post.Fail));

    private Props Restarting(string name, Func<IParticipantHost, IParticipant> create) =>
        _store is null ? PropsOf(name, create) : Actors.Restarting(PropsOf(name, create), name);
}
