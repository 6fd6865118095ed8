using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Messages;

namespace Wend.Cluster.Hosting;

internal sealed class SingleProcess(ActorSystem system, IActorRef workers, int siteCount) : ITopology
{
    private IActorRef _sequencer = Nobody.Instance;
    private IActorRef _directory = Nobody.Instance;
    private IActorRef _views = Nobody.Instance;
    private IActorRef[] _sites = [];

    public string Self => ITopology.OnlyAddress;

    public IReadOnlyList<MemberInfo> Members => [new(Self, "up")];

    public TimeSpan Patience => TimeSpan.FromSeconds(10);

    public void Start(Participants participants)
    {
        _sequencer = system.ActorOf(participants.Sequencer, "sequencer");
        _sites = [.. Enumerable.Range(0, siteCount).Select(site => system.ActorOf(participants.Site(site), $"site-{site}"))];
        _directory = system.ActorOf(participants.Directory, "directory");
        _views = system.ActorOf(Actors.Of(() => new ViewParent(participants.View)), "views");
    }

    public (IActorRef Target, object Wrapped) Route(IRouted message) =>
        (message switch
        {
            ISiteMessage routed => _sites[routed.Site],
            IViewMessage => _views,
            IDirectoryMessage => _directory,
            _ => _sequencer,
        }, message);

    public ICanTell WorkersAt(string address) => workers;

    public Task StopAsync() => system.Terminate();
}
