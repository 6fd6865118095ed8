using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Graph;

namespace Wend.Tests.Actors;

public sealed class CoordinatorTests : IDisposable
{
    private static readonly Query Ring = new("edge+") { From = ["0"], Strategy = QueryStrategy.Frontier };

    private readonly ActorSystem _system = ActorSystem.Create("test", "akka.loglevel = OFF, akka.stdout-loglevel = OFF");
    private readonly LocalSites _data =
        LocalSites.With(("ring.edges", string.Concat(Enumerable.Range(0, 20).Select(at => $"{at},{(at + 1) % 20}\n"))));
    private readonly IActorRef _workers;

    public CoordinatorTests()
    {
        var published = new LocalPartitions();
        foreach (var partition in _data.Partitions) published.PublishAlone(partition, version: 1);
        _workers = _system.ActorOf(Cluster.Messages.Actors.Of(() => new WorkerHost(published, new())));
    }

    public void Dispose() => _system.Dispose();

    [Fact]
    public async Task Lost_and_repeated_messages_do_not_change_the_answer()
    {
        var lossy =
            Array.ConvertAll(_data.Partitions, _ => _system.ActorOf(Cluster.Messages.Actors.Of(() => new LossyLink(_workers))));

        var result = Run(Ring, site => lossy[site], patience: int.MaxValue);
        var rows = await result.ToListAsync(Repository.Cancellation);

        Assert.Equal(Enumerable.Range(0, 20).Select(node => $"{node}").Order(), rows.Select(row => row.Node).Order());
    }

    [Fact]
    public async Task A_silent_site_fails_the_query_and_never_shortens_it()
    {
        var result = Run(Ring, site => site == 0 ? Nobody.Instance : _workers, patience: 3);

        var error = await Assert.ThrowsAsync<WendException>(() => result.CompleteAsync(Repository.Cancellation));

        Assert.Equal(
            (WendError.Unavailable, "the member 0, which had site 0, has left or does not answer"), (error.Error, error.Message));
    }

    [Fact]
    public async Task A_query_stops_at_its_timeout()
    {
        var result = Run(Ring with { Timeout = TimeSpan.FromMilliseconds(30) }, _ => Nobody.Instance, patience: int.MaxValue);

        Assert.Equal(
            WendError.TimedOut,
            (await Assert.ThrowsAsync<WendException>(() => result.CompleteAsync(Repository.Cancellation))).Error);
    }

    private QueryResult Run(Query query, Func<int, IActorRef> hostOf, int patience)
    {
        var access = new SiteAccess(_data.Layout, host => hostOf(host[0] - '0'), TimeSpan.FromMilliseconds(10))
        {
            MostUnansweredResends = patience,
        };
        var reads = new Reads(_system, new FixedSequencer(), access, TimeSpan.Zero);
        return new QueryResult(new QueryRunner(reads, Limits.Default).RunAsync(query).Translated());
    }

    /// <summary>Says that each site is in a process of its own.</summary>
    private sealed class FixedSequencer : IPost
    {
        public void Send(IRouted message) { }

        public Task<object> AskAsync(IRouted message, long workBytes, CancellationToken cancellation) =>
            Task.FromResult<object>(new ReadPoint(1, ["0", "1", "2"], [0, 0, 0]));
    }

    /// <summary>
    /// Stands between one coordinator and one site's worker. It loses every seventh message and doubles every third.
    /// </summary>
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
