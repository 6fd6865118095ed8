using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Wend.Cluster.Journal;
using Wend.Cluster.Journal.Postgres;
using Wend.Graph;

namespace Wend.Cluster.Members;

/// <summary>
/// Gets this process into the database's one cluster. It never founds a cluster because nobody answered it, but only when the
/// database's lock shows that no member is alive. So members may start in any order, and no seed is special. It joins only a
/// member that finds its token, since a copy of a database lists the members of the original.
/// </summary>
internal sealed class Admission(ActorSystem system, MemberSettings settings, PostgresStore store, Func<string, Address> addressOf)
{
    /// <summary>
    /// A newcomer's share of the lock keeps anyone from founding a cluster, so it waits only for one that answers.
    /// </summary>
    private const int MostUnansweredKnocks = 3;

    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan WarnEvery = TimeSpan.FromSeconds(10);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(system);
    private readonly string _self = settings.Address.ToString();
    private long _lastWarning = Stopwatch.GetTimestamp();

    private bool IsOver => system.WhenTerminated.IsCompleted || store.Tenure.Ended.IsCompleted;

    private bool HasJoined => _cluster.SelfMember.Status is not (MemberStatus.Removed or MemberStatus.Down);

    /// <summary>Ends when this process has asked to be a member, or never can be one.</summary>
    public async Task RunAsync()
    {
        await Task.Yield();
        while (!IsOver && !store.Tenure.HasBegun)
        {
            try
            {
                await TryAsync();
            }
            catch (ProblemException problem) when (problem.Kind == ProblemKind.Unavailable)
            {
                Warn(problem.Message);
            }
            catch (ProblemException refusal)
            {
                store.Tenure.End(new Ending(refusal, Sequel.Stop));
            }
            await Task.Delay(TryEvery);
        }
    }

    private static async Task<IEnumerable<string>> ResolveAsync(DnsEndPoint seed)
    {
        try
        {
            return (await Dns.GetHostAddressesAsync(seed.Host)).Select(address => new IPEndPoint(address, seed.Port).ToString());
        }
        catch (SocketException)
        {
            // A seed's name may not exist until the seed has started.
            return [];
        }
    }

    private async Task TryAsync()
    {
        var seeds = (await Task.WhenAll(settings.Seeds.Select(ResolveAsync))).SelectMany(addresses => addresses).ToHashSet();
        var holders = store.Guarded(store.Owner.Holders).Select(holder => holder.Address).Where(address => address.Length > 0);
        var isUnlocked = store.Guarded(store.Owner.IsUnlocked);

        // With no lock held there is no cluster to join, but a seed may still turn out to be a mistake.
        string[] others = [.. (isUnlocked ? seeds : seeds.Union(holders)).Except([_self]).Order(StringComparer.Ordinal)];
        var token = store.Owner.Token;
        var answers = await KnockAsync(others, token);
        foreach (var (address, answer) in answers) RefuseIfWrong(address, answer, seeds.Contains(address), token);

        var welcoming = answers.FindAll(knocked => knocked.Answer.FindsToken == true);
        if (welcoming is [var (_, welcome), ..])
        {
            string[] members = [.. welcoming.Where(other => other.Answer.Epoch == welcome.Epoch).Select(other => other.Address)];
            if (store.Guarded(() => store.Owner.TryJoin(welcome.Epoch))) await JoinAsync(members);
            return;
        }

        var outcome = store.Guarded(store.Owner.TryTake);
        if (outcome == Takeover.Taken) _cluster.Join(_cluster.SelfAddress);
        if (outcome != Takeover.InUse) return;
        if (store.Guarded(store.Owner.IsHeldByFirstRelease))
        {
            throw OtherProtocol($"a cluster of protocol 1 has the database {store.Name}");
        }
        Warn($"another process has the database, and none of these has let this one join: {string.Join(", ", others)}");
    }

    private async Task<List<(string Address, DoorAnswer Answer)>> KnockAsync(string[] addresses, long token)
    {
        var answers = await Task.WhenAll(addresses.Select(address => Door.KnockAsync(system, addressOf(address), token)));
        var answered = addresses.Zip(answers).Where(knocked => knocked.Second is not null);
        return [.. answered.Select(knocked => (knocked.First, knocked.Second!))];
    }

    private void RefuseIfWrong(string address, DoorAnswer answer, bool isSeed, long token)
    {
        // A token is gone from any database once its connection has broken.
        if (answer.FindsToken == false && isSeed && store.Guarded(() => store.Owner.Finds(token)))
        {
            throw ProblemException.BadInput(
                $"the seed {address} is a member for the database {answer.Database}, and this process has another, {store.Name}; "
                    + "correct --seed or --db");
        }
        if (answer.FindsToken == true && answer.Protocol != settings.Protocol)
        {
            throw OtherProtocol($"the member {address} speaks protocol {answer.Protocol}");
        }
    }

    private ProblemException OtherProtocol(string found) => ProblemException.BadInput(
        $"{found}, and this Wend speaks protocol {settings.Protocol}; "
            + "stop all members before you start those of another release");

    private async Task JoinAsync(string[] members)
    {
        _cluster.JoinSeedNodes([.. members.Select(addressOf)]);
        for (var unanswered = 0; !HasJoined && !IsOver; await Task.Delay(TryEvery))
        {
            var answers = await KnockAsync(members, token: 0);
            unanswered = answers.Exists(knocked => knocked.Answer.Epoch == store.Tenure.Epoch) ? 0 : unanswered + 1;
            if (unanswered >= MostUnansweredKnocks && !HasJoined)
            {
                store.Tenure.End(Ending.Of(Sequel.Reopen, "the cluster went away while this member was joining it"));
            }
        }
    }

    private void Warn(string message)
    {
        if (Stopwatch.GetElapsedTime(_lastWarning) < WarnEvery) return;
        _lastWarning = Stopwatch.GetTimestamp();
        system.Log.Warning(message);
    }
}
