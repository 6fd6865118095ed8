using Akka.Actor;

namespace Wend.Cluster.Hosting;

internal static class Actors
{
    /// <summary>Props from a plain delegate. <c>Props.Create</c> compiles an expression each time, which costs more than a small query.</summary>
    public static Props Of<TActor>(Func<TActor> create)
        where TActor : ActorBase => Props.CreateBy(new Producer<TActor>(create));

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
