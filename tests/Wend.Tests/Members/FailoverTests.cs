using Wend.Client;

namespace Wend.Tests.Members;

/// <summary>The explicit ones are slow; docs/operations.md has the command that runs them.</summary>
[Collection(nameof(ClusterOfProcesses))]
public class FailoverTests
{
    [Fact]
    public Task The_oldest_member_is_killed_and_comes_back_to_the_same_cluster() => Traffic.SurviveAsync(async traffic =>
    {
        await traffic.Cluster[0].KillAsync();
        await traffic.FlowAsync();
        traffic.Serving = [1, 2];
        await traffic.Cluster.StartAsync(0);
        traffic.Serving = [0, 1, 2];
        await traffic.Cluster.SettleAsync(0, 1, 2);
    });

    [Fact]
    public Task A_rolling_restart_fails_no_request() => Traffic.SurviveAsync(async traffic =>
    {
        for (var member = 0; member < 3; member++)
        {
            traffic.Serving = [.. traffic.Serving.Except([member])];
            await traffic.FlowAsync();
            Assert.Equal(0, await traffic.Cluster[member].StopAsync());
            await traffic.Cluster.StartAsync(member);
            traffic.Serving = [0, 1, 2];
        }
        await traffic.Cluster.SettleAsync(0, 1, 2);
        Assert.Equal(0, traffic.FailureCount);
    });

    [Fact(Explicit = true)]
    public Task A_younger_member_is_killed() => Traffic.SurviveAsync(async traffic =>
    {
        await traffic.Cluster[2].KillAsync();
        await traffic.FlowAsync();
        traffic.Serving = [0, 1];
        await traffic.Cluster.SettleAsync(0, 1);
    });

    [Fact(Explicit = true)]
    public Task The_oldest_member_is_frozen_and_thaws_after_it_was_given_up() => Traffic.SurviveAsync(async traffic =>
    {
        traffic.Serving = [1, 2];
        await traffic.Cluster[0].SignalAsync("STOP");
        await traffic.Cluster.SettleAsync(1, 2);
        await traffic.Cluster[1].Client.PutAsync("news.json", "1", Repository.Cancellation);
        await traffic.Cluster[0].SignalAsync("CONT");
        await AssertServesNothingAsync(traffic.Cluster[0]);
    });

    [Fact(Explicit = true)]
    public Task A_fourth_member_takes_its_share_and_fails_no_request() => Traffic.SurviveAsync(async traffic =>
    {
        await traffic.Cluster.StartAsync(3);
        traffic.Serving = [0, 1, 2, 3];
        await traffic.Cluster.SettleAsync(0, 1, 2, 3);
        Assert.Equal(0, traffic.FailureCount);
    });

    [Fact(Explicit = true)]
    public Task PostgreSQL_crashes_and_comes_back() => Traffic.SurviveAsync(async traffic =>
    {
        traffic.Postgres.Stop();
        await Task.Delay(TimeSpan.FromSeconds(3));
        traffic.Postgres.Start();
        await traffic.Cluster.SettleAsync(0, 1, 2);
    });

    [Fact(Explicit = true)]
    public async Task The_oldest_member_is_cut_off_but_still_reaches_PostgreSQL()
    {
        using var relay = new Relay();
        await Traffic.SurviveAsync(
            async traffic =>
            {
                relay.CutOff = LocalCluster.HostOf(0);
                await AssertServesNothingAsync(traffic.Cluster[0]);
                await traffic.Cluster.SettleAsync(1, 2);
                await traffic.FlowAsync();

                // Started again while still cut off, the seed must wait, and not found a cluster of its own.
                traffic.Serving = [1, 2];
                var ready = traffic.Cluster.Launch(0).ReadyAsync();
                await DatabaseShorthand.EventuallyAsync(() =>
                    Task.FromResult(traffic.Cluster[0].Log.Contains("has let this one join", StringComparison.Ordinal)));
                Assert.False(ready.IsCompleted);
                relay.CutOff = null;
                await ready;
                traffic.Serving = [0, 1, 2];
                await traffic.Cluster.SettleAsync(0, 1, 2);
            },
            relay);
    }

    private static async Task AssertServesNothingAsync(ServerProcess member)
    {
        Task[] requests = [member.Client.AskAsync("()"), member.Client.PutAsync("stray.json", "1", Repository.Cancellation)];
        foreach (var request in requests)
        {
            Assert.Equal(WendError.Unavailable, (await Assert.ThrowsAsync<WendException>(() => request)).Error);
        }
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(member.HasExited));
    }
}
