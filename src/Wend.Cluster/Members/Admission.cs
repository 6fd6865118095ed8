using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using Akka.Event;
using Wend.Cluster.Storage;
using Wend.Graph;

namespace Wend.Cluster.Members;

/// <summary>
/// Gets this process into the database's one cluster. A member never founds a cluster because nobody answered it, but only
/// when the database's lock shows that no member is alive. So members may start in any order, and no seed is special.
/// </summary>
internal sealed class Admission(ActorSystem system, MemberSettings settings, PostgresStore store, Func<string, Address> addressOf)
{
    private const int TriesPerWarning = 20;

    private static readonly TimeSpan TryEvery = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan CheckEvery = TimeSpan.FromSeconds(2);

    private readonly Akka.Cluster.Cluster _cluster = Akka.Cluster.Cluster.Get(system);
    private readonly string _self = settings.Address.ToString();

    private bool HasJoined => _cluster.SelfMember.Status is not (MemberStatus.Removed or MemberStatus.Down);

    public async Task RunAsync()
    {
        await Task.Yield();
        string[] asked = [];
        string? cluster = null;
        for (var tries = 1; !system.WhenTerminated.IsCompleted; tries++)
        {
            try
            {
                if (cluster is not null) CheckStillCurrent(cluster);
                else if (HasJoined) cluster = store.Enrol(_self);
                else if (store.TryFound(_self) is { } founded) cluster = Found(founded);
                else asked = await AskToJoinAsync(asked, warns: tries % TriesPerWarning == 0);
            }
            catch (ProblemException problem)
            {
                system.Log.Warning(problem.Message);
            }
            await Task.Delay(cluster is null ? TryEvery : CheckEvery);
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

    private string Found(string cluster)
    {
        _cluster.Join(_cluster.SelfAddress);
        return cluster;
    }

    private async Task<string[]> AskToJoinAsync(string[] asked, bool warns)
    {
        var seeds = (await Task.WhenAll(settings.Seeds.Select(ResolveAsync))).SelectMany(addresses => addresses);
        string[] others =
        [
            .. seeds.Concat(store.MemberAddresses()).Where(address => address != _self).Distinct()
                .Order(StringComparer.Ordinal),
        ];
        if (others.Length > 0 && !others.SequenceEqual(asked)) _cluster.JoinSeedNodes([.. others.Select(addressOf)]);
        if (warns)
        {
            system.Log.Warning(
                $"another process has the database, and none of these has let this one join: {string.Join(", ", others)}");
        }
        return others;
    }

    // All members can lose the lock at once, if the database is cut off from them, and a newcomer may then found a cluster.
    private void CheckStillCurrent(string cluster)
    {
        if (store.CurrentCluster == cluster) return;
        system.Log.Warning("a newer cluster has the database");
        _cluster.Down(_cluster.SelfAddress);
    }
}
