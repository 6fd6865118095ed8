using Akka.Actor;
using Akka.Pattern;

namespace Wend.Cluster.Messages;

internal static class Actors
{
    /// <summary>
    /// Props from a plain delegate. <c>Props.Create</c> compiles an expression each time, which costs more than a small query.
    /// </summary>
    public static Props Of<TActor>(Func<TActor> create)
        where TActor : ActorBase => Props.CreateBy(new Producer<TActor>(create));

    /// <summary>Starts an actor afresh, after a short and growing delay, whenever it stops or throws.</summary>
    public static Props Restarting(Props props, string name)
    {
        var (least, most) = (TimeSpan.FromMilliseconds(100), TimeSpan.FromSeconds(1));
        var backoff = Backoff.OnStop(props, name, least, most, randomFactor: 0.2, maxNrOfRetries: -1);
        return BackoffSupervisor.Props(backoff.WithSupervisorStrategy(new OneForOneStrategy(_ => Directive.Stop)));
    }

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
