using System.Text.Json;
using System.Text.Json.Serialization;
using Akka.Actor;
using Wend.Cluster.Journal.Postgres;
using Wend.Graph;

namespace Wend.Cluster.Members;

/// <summary>
/// What a process tells one that knocks. Every release must be able to read this, so fields are only ever added.
/// </summary>
/// <param name="Protocol">The version of its messages.</param>
/// <param name="Database">Its database, by the name that it knows.</param>
/// <param name="Epoch">Its cluster's epoch, or zero if it is not a member that can let others in.</param>
/// <param name="FindsToken">Whether the knocker's token is in its database, or null if it did not or could not look.</param>
/// <param name="ReachesDatabase">Whether its database has just answered it.</param>
internal sealed record DoorAnswer(string Protocol, string Database, long Epoch, bool? FindsToken, bool ReachesDatabase);

/// <summary>
/// Answers other processes, which need not be members or speak this protocol. So a knock is a plain number, which is a token or
/// zero, and the answer is JSON.
/// </summary>
internal sealed class Door(PostgresStore store, string protocol) : UntypedActor
{
    public const string Name = "door";

    private static readonly TimeSpan AnswerTime = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan JustNow = TimeSpan.FromSeconds(2);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(Context.System);

    /// <summary>Null if nobody answers.</summary>
    public static async Task<DoorAnswer?> KnockAsync(ActorSystem system, Address address, long token)
    {
        try
        {
            var door = system.ActorSelection(new RootActorPath(address) / "user" / Name);
            return JsonSerializer.Deserialize(await door.Ask<string>(token, AnswerTime), DoorJson.Default.DoorAnswer);
        }
        catch (AskTimeoutException)
        {
            return null;
        }
    }

    protected override void OnReceive(object message)
    {
        if (message is not long token) return;
        var knocker = Sender;
        _ = Task.Run(
            () => knocker.Tell(JsonSerializer.Serialize(AnswerTo(token), DoorJson.Default.DoorAnswer), ActorRefs.NoSender));
    }

    private DoorAnswer AnswerTo(long token)
    {
        var isMember = _cluster.SelfMember.Status == Akka.Cluster.MemberStatus.Up && !store.Tenure.Ended.IsCompleted;
        var findsToken = isMember && token != 0 ? Finds(token) : null;
        return new(
            protocol, store.Name, isMember ? store.Tenure.Epoch : 0, findsToken, isMember && store.Owner.Silence < JustNow);
    }

    private bool? Finds(long token)
    {
        try
        {
            return store.Guarded(() => store.Owner.Finds(token));
        }
        catch (ProblemException)
        {
            return null;
        }
    }
}

[JsonSerializable(typeof(DoorAnswer))]
internal sealed partial class DoorJson : JsonSerializerContext;
