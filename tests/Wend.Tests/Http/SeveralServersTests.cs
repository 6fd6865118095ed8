using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Wend.Client;
using Wend.Server;

namespace Wend.Tests.Http;

public class SeveralServersTests
{
    private static readonly WriteBatch Batch = new() { Put = [SourcePut.OfText("a.json", """{"n": 1}""")] };

    private static Uri Closed => new($"http://127.0.0.1:{ServerProcess.FreePort()}");

    [Fact]
    public async Task Any_request_passes_over_a_member_that_takes_no_connection()
    {
        await using var server = await TestServer.StartAsync();
        await using WendClient writer = new([Closed, new(server.Url)]), restorer = new([Closed, new(server.Url)]);

        await writer.WriteAsync(Batch, null, Repository.Cancellation);
        await restorer.RestoreAsync(new MemoryStream(await writer.BackupBytesAsync()), replace: true, Repository.Cancellation);

        var run = await WendRun.OfAsync("query", "n", "--server", $"{Closed.Authority}, {server.Url}");
        Assert.Single(run.Succeeded().Rows);
    }

    [Fact]
    public async Task If_no_member_answers_the_failure_names_each()
    {
        Uri[] members = [Closed, Closed];
        await using var client = new WendClient(members);

        var failure = await Assert.ThrowsAsync<WendException>(() => client.AskAsync("n"));

        Assert.Equal(WendError.Unavailable, failure.Error);
        Assert.All(members, member => Assert.Contains($"no answer from {member.Authority}", failure.Message));
    }

    [Theory, InlineData(null), InlineData("key")]
    public async Task A_write_whose_answer_is_lost_is_sent_again_only_with_a_key(string? key)
    {
        await using var server = await TestServer.StartAsync();
        using var network = new LosingFirstAnswer();
        Uri[] members = [new(server.Url), new(server.Url.Replace("127.0.0.1", "localhost"))];
        await using var client = new WendClient(members, null, network);

        var failure = await Record.ExceptionAsync(
            () => client.WriteAsync(Batch, new() { IdempotencyKey = key }, Repository.Cancellation));

        Assert.Equal(key is null ? WendError.Unavailable : null, (failure as WendException)?.Error);
        Assert.Equal(1, (await client.DescribeAsync(Repository.Cancellation)).Version);
        Assert.Equal(key is null ? ["127.0.0.1", "localhost"] : ["127.0.0.1", "localhost", "localhost"], network.Hosts);
    }

    [Fact]
    public async Task A_write_with_no_body_is_not_sent_again_after_a_member_took_it_and_died()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.CreateViewAsync("all", new Query("n"), Repository.Cancellation);
        using var dying = new TcpListener(IPAddress.Loopback, 0);
        dying.Start();
        await using var client = new WendClient([new($"http://{dying.LocalEndpoint}"), new(server.Url)]);

        var dropping = client.DropViewAsync("all", Repository.Cancellation);
        using (var connection = await dying.AcceptSocketAsync(Repository.Cancellation))
        {
            await connection.ReceiveAsync(new byte[4096], Repository.Cancellation);
            dying.Stop();
        }

        Assert.Equal(WendError.Unavailable, (await Assert.ThrowsAsync<WendException>(() => dropping)).Error);
        Assert.Single(await client.ListViewsAsync(Repository.Cancellation).ToListAsync(Repository.Cancellation));
    }

    [Fact]
    public async Task A_subscription_resumes_on_the_next_server_where_it_left_off()
    {
        await using var second = await TestServer.StartAsync();
        var first = await WendServer.StartAsync(
            second.Database, new() { Listen = TestServer.AnyPort }, NullLoggerFactory.Instance, Repository.Cancellation);
        await using var client = new WendClient([new(first.Url), new(second.Url)]);
        await client.CreateViewAsync("all", new Query("n"), Repository.Cancellation);
        await using var subscriber = new Subscriber(client, "all");
        await subscriber.NextAsync();
        var before = await client.PutAllAsync(("a.json", """{"n": 1}"""));
        Assert.Equal($"Change {before.Version} +1", await subscriber.NextAsync());

        await first.DisposeAsync();
        var after = await second.Client.PutAllAsync(("b.json", """{"n": 2}"""));

        Assert.Equal($"Change {after.Version} +2", await subscriber.NextAsync());
    }

    [Fact]
    public async Task A_new_that_names_no_type_still_means_one_server()
    {
        await using var client = new WendClient(new(Closed.ToString()));

        Assert.Throws<ArgumentException>(() => new WendClient([]));
    }

    private sealed class LosingFirstAnswer() : DelegatingHandler(new SocketsHttpHandler())
    {
        public List<string> Hosts { get; } = [];

        protected override async Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request, CancellationToken cancellationToken)
        {
            Hosts.Add(request.RequestUri!.Host);
            var response = await base.SendAsync(request, cancellationToken);
            if (Hosts.Count > 1) return response;
            response.Dispose();
            throw new HttpRequestException(HttpRequestError.ResponseEnded);
        }
    }
}
