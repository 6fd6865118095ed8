using System.Globalization;
using System.Net;
using Akka;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Wend.Client;
using Wend.Cluster.Hosting;
using Wend.Cluster.Journal.Postgres;
using Wend.Cluster.Messages;

namespace Wend.Cluster.Members;

/// <summary>
/// Sites and views are sharded over the members. The sequencer and the view directory are singletons on the oldest.
/// </summary>
internal sealed class ClusterTopology(
    ActorSystem system, IActorRef workers, MemberSettings settings, PostgresStore store) : ITopology
{
    private const int ViewShards = 24;

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(system);
    private IActorRef _sequencer = Nobody.Instance;
    private IActorRef _directory = Nobody.Instance;
    private IActorRef _views = Nobody.Instance;
    private IActorRef _sites = Nobody.Instance;

    public string Self { get; } = settings.Address.ToString();

    public IReadOnlyList<MemberInfo> Members => [.. _cluster.State.Members.Select(member => new MemberInfo(
        NameOf(member), _cluster.State.Unreachable.Contains(member)
            ? "unreachable"
            : member.Status.ToString().ToLowerInvariant()))];

    /// <summary>Longer than a failover takes with the production settings.</summary>
    public TimeSpan Patience => TimeSpan.FromSeconds(30);

    public void Start(Participants participants)
    {
        system.ActorOf(Actors.Of(() => new ParcelOffice()), ParcelOffice.Name);
        _sequencer = StartSingleton("sequencer", participants.Sequencer);
        _directory = StartSingleton("directory", participants.Directory);

        // Each site is a shard of its own, so that sites spread evenly.
        _sites = StartRegion("sites", id => participants.Site(int.Parse(id, CultureInfo.InvariantCulture)), id => id);
        _views = StartRegion("views", participants.View, id => $"{Convert.ToInt32(id[..4], 16) % ViewShards}");

        CoordinatedShutdown.Get(system).AddTask(CoordinatedShutdown.PhaseClusterLeave, "finish-reads", FinishReadsAsync);
        store.Owner.Members = () => [.. _cluster.State.Members.Select(NameOf)];
        system.ActorOf(Actors.Of(() => new Door(store, settings.Protocol)), Door.Name);
        _ = TakePartAsync();
    }

    public (IActorRef Target, object Wrapped) Route(IRouted message) => message switch
    {
        ISiteMessage routed => (_sites, new ShardingEnvelope($"{routed.Site}", message)),
        IViewMessage routed => (_views, new ShardingEnvelope(routed.ViewId, message)),
        IDirectoryMessage => (_directory, message),
        _ => (_sequencer, message),
    };

    public ICanTell WorkersAt(string address) =>
        address == Self ? workers : system.ActorSelection(new RootActorPath(AddressOf(address)) / "user" / WorkerHost.Name);

    /// <summary>Hands this member's sites, views and singletons to the others, and then leaves.</summary>
    public Task StopAsync() => CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance);

    private static string NameOf(Akka.Cluster.Member member) =>
        new IPEndPoint(IPAddress.Parse(member.Address.Host!), member.Address.Port!.Value).ToString();

    private async Task TakePartAsync()
    {
        await new Admission(system, settings, store, AddressOf).RunAsync();
        await DatabaseWatch.RunAsync(system, store);
    }

    // A member without the database holds up every write until it has gone.
    private Task<Done> FinishReadsAsync() =>
        store.Tenure.Ended.IsCompleted ? Task.FromResult(Done.Instance) : workers.Ask<Done>(WorkerHost.WhenNoReads);

    private Address AddressOf(string address) => Address.Parse($"{_cluster.SelfAddress.Protocol}://{system.Name}@{address}");

    private IActorRef StartSingleton(string name, Props props)
    {
        var manager = system.ActorOf(
            ClusterSingletonManager.Props(props, PoisonPill.Instance, ClusterSingletonManagerSettings.Create(system)), name);

        // Senders repeat what is not answered, so a backlog from while the singleton moved would only be stale.
        var unbuffered = ClusterSingletonProxySettings.Create(system).WithBufferSize(0);
        return system.ActorOf(ClusterSingletonProxy.Props(manager.Path.ToStringWithoutAddress(), unbuffered), name + "-proxy");
    }

    private IActorRef StartRegion(string name, Func<string, Props> propsOf, Func<string, string> shardOf) =>
        ClusterSharding.Get(system).Start(name, propsOf, ClusterShardingSettings.Create(system), new Extractor(shardOf));

    /// <summary>
    /// Every message travels in a <see cref="ShardingEnvelope"/>, which Akka opens itself, so only the shard is left to say.
    /// </summary>
    private sealed class Extractor(Func<string, string> shardOf) : IMessageExtractor
    {
        public string? EntityId(object message) => null;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => null;

        public string ShardId(string entityId, object? messageHint = null) => shardOf(entityId);
    }
}
