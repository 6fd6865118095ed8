using Akka.Actor;
using Wend.Client;

namespace Wend.Cluster.Messages;

/// <summary>The persistent actors, wherever they are to run.</summary>
internal sealed record Participants(Props Sequencer, Props Directory, Func<int, Props> Site, Func<string, Props> View);

/// <summary>Where a database's actors run: all in this process, or spread over a cluster.</summary>
internal interface ITopology
{
    /// <summary>The address of a process that is alone.</summary>
    const string OnlyAddress = "local";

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
