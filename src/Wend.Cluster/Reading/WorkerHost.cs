using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Hosting;
using Wend.Graph;

namespace Wend.Cluster.Reading;

/// <summary>The parent of a process's workers. They do not start from the sites, so that a site busy with a large commit delays no query.</summary>
internal sealed class WorkerHost(LocalPartitions published) : UntypedActor
{
    public const string Name = "workers";

    protected override void OnReceive(object message)
    {
        var open = (OpenWork)message;
        var (worker, coordinator) = (Context.Child(open.Name), Sender);
        if (worker.IsNobody())
        {
            Partition[] partitions = [.. open.Sites.Select(site => published.Find(site, open.Version)).OfType<Partition>()];
            if (partitions.Length < open.Sites.Length)
            {
                coordinator.Tell(new WorkFailed(open.First.Worker, open.First.Number, ProblemKind.Unavailable, $"a site no longer has version {open.Version}"));
                return;
            }
            worker = Context.ActorOf(Actors.Of(() => new WorkerActor(open.Spec, partitions, coordinator)), open.Name);
        }
        worker.Forward(open.First);
    }
}
