using System.Net;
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

    [Fact(Explicit = true)]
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
        var second = await WendRun.OfAsync("load", Repository.Samples, "--db", traffic.Location);
        Assert.Equal(3, second.Status);
        Assert.Contains("is in use by the server at http://127.0.0.1:", second.Errors);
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

    [Fact(Explicit = true)]
    public Task Sites_and_views_move_away_and_back_twice() => Traffic.SurviveAsync(async traffic =>
    {
        // Each of the two that stay loses a share of what it has, and gets some of that back.
        for (var round = 0; round < 2; round++)
        {
            traffic.Serving = [0];
            await traffic.FlowAsync();
            Assert.Equal(0, await traffic.Cluster[1].StopAsync());
            Assert.Equal(0, await traffic.Cluster[2].StopAsync());
            await traffic.FlowAsync();
            await traffic.Cluster.StartAsync(1, 2);
            await traffic.Cluster.SettleAsync(0, 1, 2);
            await traffic.FlowAsync();
        }
    });

    [Theory(Explicit = true)]
    [InlineData(0)]
    [InlineData(2)]
    public async Task A_member_that_alone_loses_PostgreSQL_gives_up_its_sites(int member)
    {
        using var relay = new Relay();
        await Traffic.SurviveAsync(
            async traffic =>
            {
                int[] others = [.. traffic.Serving.Except([member])];
                (traffic.Serving, relay.CutOff) = (others, "127.0.0.1");
                var clock = System.Diagnostics.Stopwatch.StartNew();
                await traffic.Cluster[others[0]].Client.InsistAsync("news.json", "1");
                TestContext.Current.TestOutputHelper!.WriteLine($"writes were back after {clock.Elapsed.TotalSeconds:0.0} s");

                Assert.Equal(3, await traffic.Cluster[member].ExitAsync());
                Assert.Contains("cannot reach the database", traffic.Cluster[member].Log);
                await traffic.Cluster.SettleAsync(others);
            },
            prepare: traffic =>
            {
                var port = ServerProcess.FreePort();
                relay.Forward(
                    new IPEndPoint(IPAddress.Loopback, port), new IPEndPoint(IPAddress.Loopback, traffic.Postgres.Port));
                traffic.Cluster.Databases[member] = Postgres.OnPort(traffic.Location, port);
            });
    }

    [Fact(Explicit = true)]
    public async Task PostgreSQL_fails_over_to_a_replica_that_lags()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4"] };
        await cluster.StartAsync(0, 1, 2);
        await cluster.SettleAsync(0, 1, 2);
        await cluster[0].Client.PutAsync("a.json", "1", Repository.Cancellation);
        using var replica = store.Postgres!.Copy();
        var lost = await cluster[1].Client.PutAsync("b.json", "2", Repository.Cancellation);

        store.Postgres.FailOverTo(replica);

        for (var member = 0; member < 3; member++)
        {
            Assert.InRange(await cluster[member].Client.InsistAsync($"c{member}.json", $"{3 + member}"), lost + 1, long.MaxValue);
        }
        await cluster.SettleAsync(0, 1, 2);
        await using var cold = await cluster.OpenColdAsync();
        Assert.Equal(["1", "3", "4", "5"], await cold.AskAsync("()"));
    }

    [Fact(Explicit = true)]
    public async Task A_backup_that_outlasts_a_leaving_member_ends_in_an_error_that_names_it()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4"] };
        await cluster.StartAsync(0, 1);
        await cluster.SettleAsync(0, 1);
        var random = new Random(1);
        string Rows() => $"[{string.Join(',', Enumerable.Range(0, 5000).Select(_ => $"\"{random.GetHexString(100)}\""))}]";
        await cluster[0].Client.PutAllAsync([.. Enumerable.Range(0, 100).Select(number => ($"{number}.json", Rows()))]);

        // Both readers stall until the member has gone.
        var pipe = new System.IO.Pipelines.Pipe();
        var backup = cluster[0].Client.BackupAsync(pipe.Writer.AsStream(), Repository.Cancellation);
        await using var rows = cluster[0].Client.Query(new Query("item")).GetAsyncEnumerator(Repository.Cancellation);
        Assert.True(await rows.MoveNextAsync());
        await pipe.Reader.AsStream().ReadExactlyAsync(new byte[1], Repository.Cancellation);
        Assert.Equal(0, await cluster[1].StopAsync());
        _ = pipe.Reader.CopyToAsync(Stream.Null, Repository.Cancellation);

        async Task ReadOnAsync()
        {
            while (await rows.MoveNextAsync()) { }
        }
        foreach (var reading in (Task[])[ReadOnAsync(), backup])
        {
            Assert.Contains(
                $"the member {cluster.AddressOf(1)}", (await Assert.ThrowsAsync<WendException>(() => reading)).Message);
        }
        await using var cold = await cluster.OpenColdAsync();
        Assert.Equal(100, (await cold.AskAsync("()")).Length);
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
