using Akka;
using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Queries;
using Wend.Cluster.Sites;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster;

/// <summary>Sites in this process that keep nothing on disk, for a query on files. Load first, then query.</summary>
internal sealed class MemoryDatabase : IAsyncDisposable
{
    private const string Quiet = "akka { loglevel = OFF, stdout-loglevel = OFF, log-dead-letters = off, coordinated-shutdown.run-by-clr-shutdown-hook = off }";

    private readonly ActorSystem _system = ActorSystem.Create("wend", Quiet);
    private readonly SiteLayout _layout;
    private readonly IActorRef[] _sites;
    private readonly QueryRunner _queries;
    private long _version;

    public MemoryDatabase(SiteLayout layout, Limits limits)
    {
        _layout = layout;
        var published = new LocalPartitions();
        _sites = [.. Enumerable.Range(0, layout.SiteCount).Select(site => new Partition(layout, site))
            .Select(empty => _system.ActorOf(Actors.Of(() => new SiteActor(empty, published)), $"site-{empty.Site}"))];
        var access = new SiteAccess(layout, (message, sender) => _sites[message.Site].Tell(message, sender), TimeSpan.FromSeconds(1));
        _queries = new QueryRunner(_system, access, limits);
    }

    public async Task LoadAsync(IEnumerable<SourceChange> changes, CancellationToken cancellation)
    {
        var router = new ChangeRouter(_layout, changes);
        var ids = await Task.WhenAll(_sites.Select((site, number) => site.Ask<IdBatch>(new InternNames(number, router.Names[number]), cancellation)));
        var parts = router.Route(ids);
        await Task.WhenAll(_sites.Select((site, number) => site.Ask<Done>(new ApplyParts(number, parts[number]), cancellation)));
        _version++;
    }

    public QueryResult Query(Query query) => new(_queries.RunAsync(query, _version));

    public async ValueTask DisposeAsync() => await _system.Terminate();
}
