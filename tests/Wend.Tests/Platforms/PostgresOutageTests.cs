using System.Net;
using Wend.Cluster;

namespace Wend.Tests.Platforms;

public sealed class PostgresOutageTests : IDisposable
{
    private readonly TestStore _store = new("postgres");

    private Postgres Server => _store.Postgres!;

    public void Dispose() => _store.Dispose();

    [Fact]
    public async Task A_server_that_waits_for_PostgreSQL_is_live_but_not_ready_and_can_be_stopped()
    {
        Server.Stop();
        var address = $"127.0.0.1:{ServerProcess.FreePort()}";
        await using var server = new ServerProcess(["serve", "--db", _store.Location, "--listen", address]);

        await WaitsAsync(server);

        using var http = new HttpClient { BaseAddress = new Uri($"http://{address}") };
        Assert.Equal("live\n", await http.GetStringAsync("/healthz/live", Repository.Cancellation));
        using var ready = await http.GetAsync("/healthz/ready", Repository.Cancellation);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, ready.StatusCode);
        Assert.Equal(0, await server.StopAsync());
        Assert.Contains("Connection refused", server.Log);
        Assert.DoesNotContain("hunter2", server.Log);
    }

    [Theory(Explicit = true), InlineData(false), InlineData(true)]
    public async Task Members_that_start_while_PostgreSQL_is_down_form_a_cluster_once_it_is_up(bool isPooled)
    {
        using var pooler = isPooled ? new PgBouncer(Server, "default_pool_size = 14", "server_login_retry = 1") : null;
        var url = Postgres.OnPort(_store.Location, pooler?.Port ?? Server.Port);
        Server.Stop();
        await using var cluster = new LocalCluster(url);
        ServerProcess[] members = [cluster.Launch(0), cluster.Launch(1)];
        await Task.WhenAll(members.Select(WaitsAsync));

        Server.Start();

        await Task.WhenAll(members.Select(member => member.ReadyAsync()));
        await cluster.SettleAsync(0, 1);
        await cluster[1].Client.InsistAsync("a.json", """{"n": 1}""");
        await using var cold = await cluster.OpenColdAsync();
        Assert.Equal(["1"], await cold.AskAsync("n"));
    }

    [Fact(Explicit = true)]
    public async Task Of_several_hosts_the_one_that_takes_writes_is_used_also_after_a_failover()
    {
        await using (var first = await EmbeddedWend.OpenAsync(_store.Location, null, Repository.Cancellation))
        {
            await first.PutAllAsync(("a.json", """{"n": 1}"""));
        }
        using var standby = Server.Copy();
        standby.StartAsStandby();
        var onStandby = await WendRun.OfAsync("ls", "--db", Postgres.OnPort(_store.Location, standby.Port));
        Assert.Contains("read-only", onStandby.Errors);
        var hosts = $"127.0.0.1:{ServerProcess.FreePort()},127.0.0.1:{standby.Port},127.0.0.1:{Server.Port}";
        await using var server = await ServerProcess.StartAsync("--db", $"postgres://wend@{hosts}/db1");
        await server.Client.PutAllAsync(("lost.json", """{"n": 2}"""));

        Server.Stop();
        standby.Promote();

        await server.Client.InsistAsync("b.json", """{"n": 3}""");
        Assert.Equal(["1", "3"], (await server.Client.AskAsync("n")).Order());
    }

    private static Task WaitsAsync(ServerProcess server) => DatabaseShorthand.EventuallyAsync(() =>
    {
        Assert.False(server.HasExited, server.Log);
        return Task.FromResult(server.Log.Contains("waiting, since the database"));
    });
}
