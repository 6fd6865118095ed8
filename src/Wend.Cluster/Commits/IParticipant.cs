using Google.Protobuf;
using Wend.Cluster.Messages;

namespace Wend.Cluster.Commits;

/// <summary>
/// The logic of a persistent actor, with no actor, thread or clock in it, so that a test can drive it through any
/// order of messages and crashes. It is called on one thread at a time. To crash it throws, and is made anew.
/// </summary>
internal interface IParticipant
{
    /// <summary>Takes a journalled event. All come, in order, before <see cref="Start"/>.</summary>
    void Recover(IMessage stored);

    void Start();

    /// <param name="message">May be a repeat, or come late.</param>
    /// <param name="reply">Answers the sender, now or later.</param>
    void Receive(object message, Action<object> reply);

    /// <summary>Called a few times a second, to make up for lost messages.</summary>
    void Tick();
}

/// <summary>What a participant can do to the world. Callbacks come on its own thread, and never after it has crashed.</summary>
internal interface IParticipantHost
{
    /// <summary>Appends an event. If that fails, as it does once a newer owner has written, the participant crashes.</summary>
    void Persist(IMessage stored, Action then);

    /// <summary>Deletes all but the last few events, counted from the one whose callback is running.</summary>
    void Trim(int keptCount);

    /// <summary>Deletes all but the last event, and then stops for good.</summary>
    void Retire();

    /// <summary>
    /// Calls back once it is certain that no newer owner had written when this was called. If one had, the participant crashes.
    /// </summary>
    void ConfirmOwnership(Action then);

    /// <summary>Sends a routed message, at most once.</summary>
    void Send(IRouted message);

    /// <summary>Does slow work on another thread, then calls back with its result, or with null if the database failed.</summary>
    void Background<T>(Func<Task<T>> work, Action<T?> then)
        where T : class;
}
