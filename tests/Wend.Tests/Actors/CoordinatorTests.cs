using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Queries;
using Wend.Cluster.Sites;
using Wend.Graph;

namespace Wend.Tests.Actors;

public sealed class CoordinatorTests : IDisposable
{
    private static readonly Query Ring = new("edge+") { From = ["0"], Strategy = QueryStrategy.Frontier };

    private readonly ActorSystem _system = ActorSystem.Create("test", "akka.loglevel = OFF, akka.stdout-loglevel = OFF");
    private readonly LocalSites _data = LocalSites.With(("ring.edges", string.Concat(Enumerable.Range(0, 20).Select(at => $"{at},{(at + 1) % 20}\n"))));
    private readonly IActorRef[] _sites;

    public CoordinatorTests()
    {
        var published = new LocalPartitions();
        foreach (var partition in _data.Partitions) published.Publish(partition);
        _sites = Array.ConvertAll(_data.Partitions, partition => _system.ActorOf(Cluster.Actors.Of(() => new SiteActor(partition, published))));
    }

    public void Dispose() => _system.Dispose();

    [Fact]
    public async Task Lost_and_repeated_messages_do_not_change_the_answer()
    {
        var lossy = Array.ConvertAll(_sites, site => _system.ActorOf(Cluster.Actors.Of(() => new LossyLink(site))));

        var result = Run(Ring, (message, sender) => lossy[message.Site].Tell(message, sender), patience: int.MaxValue);
        var rows = await result.ToListAsync(Repository.Cancellation);

        Assert.Equal(Enumerable.Range(0, 20).Select(node => $"{node}").Order(), rows.Select(row => row.Node).Order());
    }

    [Fact]
    public async Task A_silent_site_fails_the_query_and_never_shortens_it()
    {
        var result = Run(Ring, (message, sender) => (message.Site == 0 ? Nobody.Instance : _sites[message.Site]).Tell(message, sender), patience: 3);

        var error = await Assert.ThrowsAsync<WendException>(() => result.CompleteAsync(Repository.Cancellation));

        Assert.Equal((WendError.Unavailable, "site 0 does not answer"), (error.Error, error.Message));
    }

    [Fact]
    public async Task A_query_stops_at_its_timeout()
    {
        var result = Run(Ring with { Timeout = TimeSpan.FromMilliseconds(30) }, (_, _) => { }, patience: int.MaxValue);

        Assert.Equal(WendError.TimedOut, (await Assert.ThrowsAsync<WendException>(() => result.CompleteAsync(Repository.Cancellation))).Error);
    }

    private QueryResult Run(Query query, Action<ISiteMessage, IActorRef> send, int patience)
    {
        var access = new SiteAccess(_data.Layout, send, TimeSpan.FromMilliseconds(10)) { MostUnansweredResends = patience };
        return new QueryResult(new QueryRunner(_system, access, Limits.Default).RunAsync(query, version: 1));
    }

    /// <summary>Stands between one coordinator and one site's worker. It loses every seventh message and doubles every third.</summary>
    private sealed class LossyLink(IActorRef site) : UntypedActor
    {
        private IActorRef? _coordinator;
        private IActorRef? _worker;
        private int _count;

        protected override void OnReceive(object message)
        {
            if (message is IWorkStatus) _worker = Sender;
            else _coordinator = Sender;

            var destination = message switch { OpenWork => site, Work => _worker, _ => _coordinator };
            var copies = _count % 7 == 0 ? 0 : _count % 3 == 0 ? 2 : 1;
            _count++;
            for (var copy = 0; copy < copies; copy++) destination!.Tell(message, Self);
        }
    }
}
