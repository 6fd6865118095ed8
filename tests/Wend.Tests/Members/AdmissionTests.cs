using System.Net;
using Wend.Client;
using Wend.Cluster;
using Wend.Cluster.Members;
using Wend.Cluster.Messages;
using Wend.Graph;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class AdmissionTests
{
    [Fact]
    public async Task A_process_without_the_authoritys_certificate_neither_joins_nor_founds_a_second_cluster()
    {
        using var store = new TestStore("postgres");
        using Authority own = new(), other = new();
        await using var cluster = new LocalCluster(store.Location);
        await cluster.Launch(1, own.MemberOptions(own)).ReadyAsync();

        ServerProcess[] strangers = [cluster.Launch(0, other.MemberOptions(own)), cluster.Launch(2)];

        // If the refusal comes before a stranger has finished its own side of the handshake, Akka stops it. Otherwise it keeps
        // asking.
        static bool IsLeftOut(ServerProcess stranger) =>
            stranger.Log.Contains("has let this one join", StringComparison.Ordinal)
            || (stranger.HasExited && stranger.Log.Contains("TLS handshake failed (Client side)", StringComparison.Ordinal));
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(strangers.All(IsLeftOut)));
        Assert.All(strangers, stranger => Assert.DoesNotContain("Ready at", stranger.Log));
        Assert.All(strangers, stranger => Assert.DoesNotContain("the database does not answer", stranger.Log));

        var info = await cluster[1].Client.DescribeAsync(Repository.Cancellation);
        Assert.Equal(cluster.AddressOf(1), Assert.Single(info.Members).Address);

        await cluster[1].Client.PutAsync("a.json", "1", Repository.Cancellation);
        await using var cold = await cluster.OpenColdAsync();
        Assert.Equal(["1"], await cold.AskAsync("()"));
    }

    [Fact]
    public async Task A_cluster_takes_no_member_of_a_copy_or_another_database_or_another_protocol()
    {
        using var store = new TestStore("postgres");
        var seed = NewMember();
        await using (var production = await OpenAsync(store.Location, seed))
        {
            await production.PutAsync("a.json", "1", Repository.Cancellation);
            using var copy = store.Postgres!.Copy();
            copy.Start();
            var (staging, other) = (Postgres.OnPort(store.Location, copy.Port), store.Postgres.NewDatabase());

            foreach (var wrong in (string[])[other, staging])
            {
                var refusal = await Assert.ThrowsAsync<ProblemException>(() => OpenAsync(wrong, NewMember(seed)));
                Assert.Contains(
                    $"the seed {seed.Address} is a member for the database {NameOf(store.Location)}", refusal.Message);
                Assert.Contains($"this process has another, {NameOf(wrong)}", refusal.Message);
            }
            var newer = NewMember(seed) with { Protocol = "99" };
            var mismatch = await Assert.ThrowsAsync<ProblemException>(() => OpenAsync(store.Location, newer));
            Assert.Contains($"speaks protocol {Protocol.Version}, and this Wend speaks protocol 99", mismatch.Message);

            // The copy lists production's member as its own.
            await using var own = await OpenAsync(staging, NewMember());
            await own.PutAsync("staged.json", "2", Repository.Cancellation);
            await production.PutAsync("b.json", "3", Repository.Cancellation);
            Assert.Single((await production.DescribeAsync(Repository.Cancellation)).Members);
            Assert.Equal(["1", "2"], await own.AskAsync("()"));
        }

        await using var cold = await Postgres.OpenAfterCrashAsync(store.Location);
        Assert.Equal(["1", "3"], await cold.AskAsync("()"));
    }

    [Theory]
    [InlineData("--cluster 192.0.2.1:7701", "--cluster-cert and --cluster-ca, or --insecure")]
    [InlineData("--cluster 127.0.0.1:7701", "a cluster needs --db postgres")]
    [InlineData("--cluster 0.0.0.0:7701", "a host that other members can reach")]
    [InlineData("--seed 127.0.0.1:7701", "go with --cluster")]
    public async Task Unsafe_or_senseless_options_are_refused_before_anything_starts(string options, string reason)
    {
        var run = await WendRun.OfAsync(["serve", .. options.Split(' ')]);

        Assert.Equal(2, run.Status);
        Assert.Contains(reason, run.Errors);
    }

    private static string NameOf(string url) => url.Replace(":hunter2", "");

    private static MemberSettings NewMember(params MemberSettings[] seeds) => new(
        new IPEndPoint(IPAddress.Loopback, ServerProcess.FreePort()),
        [.. seeds.Select(seed => new DnsEndPoint("127.0.0.1", seed.Address.Port))]);

    private static Task<Database> OpenAsync(string location, MemberSettings member) =>
        Database.OpenAsync(location, new DatabaseSettings { Member = member, Sites = 2 }, Repository.Cancellation);
}
