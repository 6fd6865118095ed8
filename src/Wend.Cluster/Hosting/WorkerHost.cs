using Akka;
using Akka.Actor;
using Wend.Cluster.Catalog;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Cluster.Reading;
using Wend.Cluster.Views;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Changes;
using Wend.Local;

namespace Wend.Cluster.Hosting;

/// <summary>
/// The parent of a process's workers. They do not start from the sites, so that a site busy with a large commit delays no query.
/// </summary>
internal sealed class WorkerHost(LocalPartitions published, RunningWork running, Attachments? attached = null) : UntypedActor
{
    public const string Name = "workers";

    private readonly HashSet<IActorRef> _reads = [];
    private readonly List<IActorRef> _awaitingNoReads = [];

    /// <summary>Answered by <see cref="Done"/> once no worker is serving a reader, so that the process can go.</summary>
    public static object WhenNoReads { get; } = new();

    protected override void OnReceive(object message)
    {
        if (message is OpenWork open) Open(open);
        else if (message is ListWork list) Sender.Tell(running.Answer(list));
        else if (message is Terminated ended) _reads.Remove(ended.ActorRef);
        else if (!Parcels.TryRedeem(message, Context, out _)) _awaitingNoReads.Add(Sender);
        if (_reads.Count > 0) return;
        foreach (var waiting in _awaitingNoReads) waiting.Tell(Done.Instance);
        _awaitingNoReads.Clear();
    }

    private void Open(OpenWork open)
    {
        var (worker, coordinator) = (Context.Child(open.Name), Sender);
        if (worker.IsNobody())
        {
            var (kind, limits) =
                (open.Role == WorkerRole.View ? WorkKind.View : WorkKind.Query, open.Spec?.Limits ?? Limits.Default);
            IDisposable? List(Budget budget) => open.Spec?.WorkId is { } id ? running.AddWorker(id, budget) : null;
            worker = Context.ActorOf(
                Actors.Of(() => new WorkerActor(kind, limits, stopped => Create(open, stopped), List, coordinator)), open.Name);
            if (open.Role != WorkerRole.View) _reads.Add(Context.Watch(worker));
        }
        worker.Forward(open.First);
    }

    private IWorker Create(OpenWork open, CancellationToken stopped)
    {
        SiteDelta[] DeltasAt(long version) => published.DeltasAt(open.Sites, version);
        Partition[] Partitions() => published.PartitionsAt(open.Sites, open.Version);

        return open.Role switch
        {
            WorkerRole.Query => Programs.Compile(open.Spec!, attached).NewWorker(Partitions(), stopped),
            WorkerRole.View => Programs.Compile(open.Spec!).NewViewWorker(DeltasAt, stopped),
            WorkerRole.Touches => new TouchWorker(published, open.Sites),
            _ => new CatalogWorker(Partitions()),
        };
    }
}
