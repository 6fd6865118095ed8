using Akka.Actor;
using Wend.Cluster.Messages;

namespace Wend.Cluster.Hosting;

/// <summary>
/// In one process, does for views what sharding does in a cluster: starts each one when a message for it comes.
/// </summary>
internal sealed class ViewParent(Func<string, Props> propsOf) : UntypedActor
{
    protected override void OnReceive(object message)
    {
        if (message is not IViewMessage { ViewId: var id }) return;
        (Context.Child(id) is var known && !known.IsNobody() ? known : Context.ActorOf(propsOf(id), id)).Forward(message);
    }
}
