using Akka.Actor;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Postgres;

namespace Wend.Cluster.Members;

/// <summary>
/// Makes a member leave if it cannot reach the database while another member can, since its sites would hold up every write.
/// If no member can, all wait for the database.
/// </summary>
internal static class DatabaseWatch
{
    /// <summary>Members find a database that is back at different times, so one answer is not enough to leave on.</summary>
    private const int MostRoundsAlone = 6;

    private static readonly TimeSpan Round = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan TooSilent = TimeSpan.FromSeconds(2);

    public static async Task RunAsync(ActorSystem system, PostgresStore store)
    {
        var cluster = Akka.Cluster.Cluster.Get(system);
        for (var roundsAlone = 0; !system.WhenTerminated.IsCompleted && !store.Tenure.Ended.IsCompleted; await Task.Delay(Round))
        {
            var others = cluster.State.Members.Except(cluster.State.Unreachable).Select(member => member.Address)
                .Where(address => address != cluster.SelfAddress);
            var isAlone = store.Owner.Silence > TooSilent && await DoesAnyReachAsync(system, others);
            roundsAlone = isAlone ? roundsAlone + 1 : 0;
            if (roundsAlone <= MostRoundsAlone) continue;
            store.Tenure.End(Ending.Of(
                Sequel.Leave,
                $"this member cannot reach the database {store.Name} while others can, and has given up its sites"));
        }
    }

    private static async Task<bool> DoesAnyReachAsync(ActorSystem system, IEnumerable<Address> members)
    {
        var answers = await Task.WhenAll(members.Select(member => Door.KnockAsync(system, member, token: 0)));
        return answers.Any(answer => answer is { ReachesDatabase: true });
    }
}
