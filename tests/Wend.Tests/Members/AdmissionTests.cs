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
}
