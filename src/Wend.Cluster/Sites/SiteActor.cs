using Akka;
using Akka.Actor;
using Wend.Cluster.Queries;
using Wend.Graph;

namespace Wend.Cluster.Sites;

/// <summary>Owns one partition. Queries run in child workers, on a version that never changes, so none holds up this mailbox.</summary>
internal sealed class SiteActor : UntypedActor
{
    private readonly LocalPartitions _published;
    private Partition _partition;

    public SiteActor(Partition empty, LocalPartitions published) => (_partition, _published) = (empty, published);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case InternNames intern:
                Sender.Tell(_partition.Intern(intern.Names));
                break;
            case ApplyParts apply:
                _published.Publish(_partition = _partition.Apply(apply.Parts));
                Sender.Tell(Done.Instance);
                break;
            case OpenWork open:
                WorkerActor.For(open, Context, _published).Forward(open.First);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PreRestart(Exception reason, object message) => Sender.Tell(new Status.Failure(reason));
}
