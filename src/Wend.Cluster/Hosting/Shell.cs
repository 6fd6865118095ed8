using Akka.Actor;
using Wend.Cluster.Commits;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Cluster.Hosting;

/// <summary>What the two kinds of actor round a participant have in common.</summary>
internal static class Shell
{
    public static object Tick { get; } = new();

    public static TimeSpan TickInterval { get; } = TimeSpan.FromMilliseconds(250);

    public static void Deliver(IParticipant participant, object message, IActorRef sender)
    {
        if (message == Tick) participant.Tick();
        else if (message is Action callback) callback();
        else if (message is IRouted) participant.Receive(message, answer => sender.Tell(answer, ActorRefs.NoSender));
    }

    /// <summary>The callback goes through the mailbox of this very incarnation, so it is lost with it.</summary>
    public static void Background<T>(IActorRef self, Func<Task<T>> work, Action<T?> then)
        where T : class => Task.Run(work).ContinueWith(
            done => self.Tell(
                () => then(done.Exception?.InnerException is ProblemException ? null : done.GetAwaiter().GetResult()),
                ActorRefs.NoSender),
            TaskScheduler.Default);
}
