using Akka.Actor;
using Akka.Event;

namespace Wend.Cluster.Messages;

/// <summary>Takes a warning or error from the actors: where it arose, and what it says.</summary>
internal delegate void DatabaseLog(string source, string message);

/// <summary>Passes Akka's warnings and errors to the host, which alone decides whether anything is printed.</summary>
internal sealed class LogForwarder(DatabaseLog log) : UntypedActor
{
    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<Warning>(Self);
        Context.System.EventStream.Subscribe<Error>(Self);
    }

    protected override void OnReceive(object message)
    {
        if (message is LogEvent entry)
        {
            log(entry.LogSource, entry.Message + (entry.Cause is { } cause ? $" ({cause.GetBaseException().Message})" : ""));
        }
    }
}
