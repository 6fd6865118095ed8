using Akka.Actor;
using Wend.Client;
using Wend.Cluster.Commits;
using Wend.Cluster.Views;

namespace Wend.Cluster.Hosting;

/// <summary>The persistent actors, wherever they are to run.</summary>
internal sealed record Participants(Props Sequencer, Props Directory, Func<int, Props> Site, Func<string, Props> View);

/// <summary>Where a database's actors run: all in this process, or spread over a cluster.</summary>
internal interface ITopology
{
    /// <summary>This process's address.</summary>
    string Self { get; }

    IReadOnlyList<MemberInfo> Members { get; }

    /// <summary>How long a request may wait for actors that are restarting or moving.</summary>
    TimeSpan Patience { get; }

    void Start(Participants participants);

    /// <summary>Where to send a message, and in what wrapping.</summary>
    (IActorRef Target, object Wrapped) Route(IRouted message);

    /// <summary>The parent of the workers in the process with an address.</summary>
    ICanTell WorkersAt(string address);

    /// <summary>Stops the actors, after handing them to other processes if there are any.</summary>
    Task StopAsync();
}

internal sealed class SingleProcess(ActorSystem system, IActorRef workers, int siteCount) : ITopology
{
    public const string Address = "local";

    private IActorRef _sequencer = Nobody.Instance;
    private IActorRef _directory = Nobody.Instance;
    private IActorRef _views = Nobody.Instance;
    private IActorRef[] _sites = [];

    public string Self => Address;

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
