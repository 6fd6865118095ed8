using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Akka.Serialization;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Reading;
using Wend.Cluster.Storage;
using Wend.Cluster.Views;
using Wend.Graph;

namespace Wend.Cluster.Hosting;

/// <summary>A database's actors in this process, and the ways to reach them.</summary>
internal sealed class ActorRuntime : IAsyncDisposable
{
    private const string Common = """
        akka {
          loggers = []
          loglevel = WARNING
          stdout-loglevel = OFF
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          scheduler.tick-duration = 25ms
          coordinated-shutdown.run-by-clr-shutdown-hook = off
        }
        """;

    private const string Journal = """
        akka.persistence {
          journal.plugin = akka.persistence.journal.sql
          journal.sql {
            auto-initialize = false
            tag-write-mode = Csv
            prefer-parameters-on-multirow-insert = true
            # Heal within seconds of the database.
            circuit-breaker { max-failures = 10, call-timeout = 60s, reset-timeout = 1s }
          }
          snapshot-store.plugin = akka.persistence.no-snapshot-store
        }
        """;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly ActorSystem _system;
    private readonly SqlStore? _store;
    private readonly IActorRef _sequencer;
    private readonly IActorRef[] _sites;
    private readonly IActorRef _directory;
    private readonly IActorRef _views;
    private readonly ManualResetEventSlim _isWired = new();
    private volatile string? _lastComplaint;

    /// <param name="layout">How the data is spread.</param>
    /// <param name="store">Null to keep nothing on disk.</param>
    /// <param name="settings">The limits, and who hears of failures.</param>
    public ActorRuntime(SiteLayout layout, SqlStore? store, DatabaseSettings settings)
    {
        (Layout, _store) = (layout, store);
        _system = store is null ? ActorSystem.Create("wend", Common) : CreateSystem(store);
        _system.ActorOf(Actors.Of(() => new LogForwarder((source, message) =>
        {
            _lastComplaint = message;
            settings.Log?.Invoke(source, message);
        })));

        Post = new Post(RouteOf, Patience);
        var setting = new SiteSetting(layout, Members[0].Address, new LocalPartitions(), store);
        var workers = _system.ActorOf(Actors.Of(() => new WorkerHost(setting.Published)), WorkerHost.Name);
        Reads = new Reads(_system, Post, new SiteAccess(layout, _ => workers, TimeSpan.FromSeconds(1)), Patience);
        _sequencer = Start("sequencer", host => new Sequencer(host, layout));
        _sites = [.. Enumerable.Range(0, layout.SiteCount).Select(site => Start($"site-{site}", host => new Site(host, setting, site)))];
        var services = new ViewServices(Reads, settings.Limits, TimeProvider.System);
        _directory = Start("views", host => new ViewDirectory(host, services));
        _views = _system.ActorOf(Actors.Of(() => new ViewParent(id => PropsOf($"view-{id}", host => new View(host, services, id)))), "view");
        _isWired.Set();
    }

    public SiteLayout Layout { get; }

    public IReadOnlyList<MemberInfo> Members { get; } = [new("local", "up")];

    public Post Post { get; }

    public Reads Reads { get; }

    /// <summary>Recovery takes as long as the data needs, so this gives up only if the actors report failures.</summary>
    public async Task WaitUntilReadyAsync(CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                await Post.AskAsync(new BeginRead(), 0, cancellation).ConfigureAwait(false);
                return;
            }
            catch (ProblemException) when (_store is not null && !_system.WhenTerminated.IsCompleted)
            {
                if (_lastComplaint is { } complaint) throw ProblemException.Unavailable($"the database {_store.Name} cannot be recovered: {complaint}");
            }
        }
    }

    /// <summary>Lets views catch up and due snapshots be written, which a process that makes one large write and ends would otherwise never do.</summary>
    public async Task TidyAsync()
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        try
        {
            var point = (ReadPoint)await Post.AskAsync(new BeginRead(), 0, limit.Token).ConfigureAwait(false);
            var logged = (Committed)await Post.AskAsync(new TidyViews(point.Version), 100 << 20, limit.Token).ConfigureAwait(false);
            var floor = (Committed)await Post.AskAsync(new TidySequencer(logged.Version), 0, limit.Token).ConfigureAwait(false);
            await Task.WhenAll(Enumerable.Range(0, Layout.SiteCount).Select(site => Post.AskAsync(new TidySite(site, floor.Version), 100 << 20, limit.Token))).ConfigureAwait(false);
        }
        catch (Exception error) when (error is ProblemException or OperationCanceledException)
        {
            // Nothing is lost, and the next process that writes will tidy up.
        }
    }

    public async ValueTask DisposeAsync()
    {
        Post.Fail(ProblemException.Unavailable("the database is closed"));
        await _system.Terminate().ConfigureAwait(false);
        _isWired.Dispose();
    }

    public static ActorSystem CreateSystem(SqlStore store)
    {
        var config = ConfigurationFactory.ParseString($"akka.persistence.journal.sql {{ {store.JournalSettings} }}\n{Common}\n{Journal}")
            .WithFallback(SqlPersistence.DefaultConfiguration);
        return ActorSystem.Create("wend", BootstrapSetup.Create().WithConfig(config).And(SerializationSetup.Create(system => [EventSerializer.For(system)])));
    }

    // The first actors start to send before the last ones are made.
    private IActorRef RouteOf(IRouted message)
    {
        _isWired.Wait();
        return message switch { ISiteMessage routed => _sites[routed.Site], IViewMessage => _views, IDirectoryMessage => _directory, _ => _sequencer };
    }

    private Props PropsOf(string name, Func<IParticipantHost, IParticipant> create) => _store is { } store
        ? Actors.Of(() => new ParticipantActor(name, create, store, Post.Send))
        : Actors.Of(() => new VolatileActor(create, Post.Send, Post.Fail));

    private IActorRef Start(string name, Func<IParticipantHost, IParticipant> create) =>
        _system.ActorOf(_store is null ? PropsOf(name, create) : Actors.Restarting(PropsOf(name, create), name), name);
}
