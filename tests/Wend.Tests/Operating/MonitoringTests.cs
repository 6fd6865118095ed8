using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json;
using Wend.Client;

namespace Wend.Tests.Operating;

/// <summary>What a real server logs, and what it sends to a collector.</summary>
public class MonitoringTests
{
    private const string Token = "token-s3cret";

    [Fact]
    public async Task Each_event_has_one_line_and_each_outcome_a_count()
    {
        using var folder = new Scratch();
        using var collector = new Collector();
        await using var server = await new ServerProcess(
            ["serve", "--listen", "127.0.0.1:0", "--db", folder.Folder, "--slow-query-seconds", "0", "--max-computed", "50"],
            new Dictionary<string, string>
            {
                ["WEND_TOKEN"] = Token + "\n",
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
            }).ReadyAsync();
        await using WendClient client = new(server.Url, Token), stranger = new(server.Url, "wrong-s3cret");
        using var http = new HttpClient { BaseAddress = server.Url };

        await ActAsync(client, stranger);

        string[] expected =
        [
            "POST /v1/query from 127.0.0.1 was refused with 401: this server needs its token",
            "POST /v1/batch from 127.0.0.1 was refused with 400: Bad Request",
            "s: timed out after 0.2 s; --timeout raises that; the query was select A from",
            "s, and was answered: start[. = :p]",
            "s, and was abandoned: select A from",
            "GET /v1/backup from 127.0.0.1 took a backup",
            "POST /v1/batch from 127.0.0.1 deleted numbers.json, at version",
            "POST /v1/restore from 127.0.0.1 restored a backup, at version",
            "view counting: failed: ",
        ];
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(Array.TrueForAll(expected[3..], server.Log.Contains)));
        var lines = server.Log.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var messages = Array.ConvertAll(lines, line => JsonElement.Parse(line).Text("Message")!);
        Assert.All(expected, part => Assert.Single(messages, message => message.Contains(part, StringComparison.Ordinal)));
        Assert.DoesNotContain("s3cret", server.Log);

        var metrics = await http.GetStringAsync("/metrics", Repository.Cancellation);
        string[] series =
        [
            "query_duration_seconds_count.*timed-out.. 1", "query_duration_seconds_count.*abandoned.. 1", "sources{.*} 2",
            "view_failed{.*counting.} 1", "view_lag{.*counting", "view_memory_bytes{", "disk_used_bytes{.*} [1-9]", "sites{.*} 4",
        ];
        Assert.All(series, pattern => Assert.Matches($"\nwend_{pattern}", metrics));
        await collector.ReceivesAsync("/v1/metrics", "wend.view.lag");
        await collector.ReceivesAsync("/v1/metrics", "wend.query.duration");
        Assert.Equal(0, await server.StopAsync());
        await collector.ReceivesAsync("/v1/traces", "query");
    }

    private static async Task ActAsync(WendClient client, WendClient stranger)
    {
        var stop = Repository.Cancellation;
        await client.PutAllAsync(("numbers.json", Heavy.Numbers(3000)), ("start.json", """{"start": 100}"""));
        await Heavy.OutcomeAsync(stranger, new Query("n"), stop);
        await Assert.ThrowsAsync<WendException>(() => client.PutAsync("bad.json", """{"s3cret": s3cret}""", stop));
        await Heavy.OutcomeAsync(client, Heavy.Endless with { Timeout = TimeSpan.FromSeconds(0.2) }, stop);
        await Heavy.OutcomeAsync(
            client, new Query("start[. = :p]") { Parameters = new Dictionary<string, object> { ["p"] = "s3cret" } }, stop);

        using var leaving = new CancellationTokenSource();
        var abandoned = Heavy.OutcomeAsync(client, Heavy.Endless, leaving.Token);
        await DatabaseShorthand.EventuallyAsync(async () => (await client.ListQueries().CompleteAsync(stop)).Count > 0);
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => abandoned);

        using var backup = new MemoryStream(await client.BackupBytesAsync());
        await client.DeleteAsync("numbers.json", stop);
        await client.RestoreAsync(backup, replace: true, stop);
        await client.CreateViewAsync("counting", new("c(N + 0) :- _ {start} N. c(N + 1) :- c(N), N < 100. ?- c(N)."), stop);
        await client.PutAsync("start.json", """{"start": 0}""", stop);
    }

    /// <summary>Receives OTLP over HTTP.</summary>
    private sealed class Collector : IDisposable
    {
        private readonly HttpListener _listener = new();
        private readonly ConcurrentQueue<(string Path, string Body)> _received = [];

        public Collector()
        {
            _listener.Prefixes.Add(Url + "/");
            _listener.Start();
            _ = ReceiveAsync();
        }

        public string Url { get; } = $"http://127.0.0.1:{ServerProcess.FreePort()}";

        public Task ReceivesAsync(string path, string name) => DatabaseShorthand.EventuallyAsync(() =>
            Task.FromResult(_received.Any(post => post.Path == path && post.Body.Contains(name, StringComparison.Ordinal))));

        public void Dispose() => _listener.Close();

        private async Task ReceiveAsync()
        {
            while (true)
            {
                var context = await _listener.GetContextAsync();
                using var body = new StreamReader(context.Request.InputStream, Encoding.Latin1);
                _received.Enqueue((context.Request.Url!.AbsolutePath, await body.ReadToEndAsync()));
                context.Response.Close();
            }
        }
    }
}
