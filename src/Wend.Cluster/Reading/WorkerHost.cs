using Akka.Actor;
using Wend.Cluster.Catalog;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Cluster.Views;
using Wend.Engine.Planning;
using Wend.Engine.Protocol;
using Wend.Engine.Views;
using Wend.Graph;
using Wend.Graph.Changes;

namespace Wend.Cluster.Reading;

/// <summary>The parent of a process's workers. They do not start from the sites, so that a site busy with a large commit delays no query.</summary>
internal sealed class WorkerHost(LocalPartitions published) : UntypedActor
{
    public const string Name = "workers";

    protected override void OnReceive(object message)
    {
        var open = (OpenWork)message;
        var (worker, coordinator) = (Context.Child(open.Name), Sender);
        if (worker.IsNobody()) worker = Context.ActorOf(Actors.Of(() => new WorkerActor(stopped => Create(open, stopped), coordinator)), open.Name);
        worker.Forward(open.First);
    }

    private IWorker Create(OpenWork open, CancellationToken stopped)
    {
        SiteDelta[] DeltasAt(long version) => Array.ConvertAll(
            open.Sites, site => published.Find(site, version) ?? throw ProblemException.Unavailable($"site {site} does not have version {version}"));
        Partition[] Partitions() => Array.ConvertAll(DeltasAt(open.Version), delta => delta.After);

        return open.Role switch
        {
            WorkerRole.Query => new QueryWorker(Planner.Plan(open.Spec!), Partitions(), stopped),
            WorkerRole.View => new ViewWorker(Planner.Plan(open.Spec!), DeltasAt, stopped),
            WorkerRole.Touches => new TouchWorker(DeltasAt),
            _ => new CatalogWorker(Partitions()),
        };
    }
}
