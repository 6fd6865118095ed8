using Wend.Client;
using Wend.Server;

namespace Wend.Tests.Http;

public class HttpApiTests
{
    private static readonly string LargeArray = $"[{string.Join(',', Enumerable.Range(0, 400_000))}]";

    [Fact]
    public async Task The_routes_answer_as_documented()
    {
        await using var server = await TestServer.StartAsync();

        Assert.Equal("""{"version":1}""", (await server.SendAsync("PUT /v1/sources/dir/g?format=edges", "a,k,b")).Body);
        Assert.Equal(
            """{"version":2}""", (await server.SendAsync("PATCH /v1/sources/dir/g", """{"add": [["b", "k", "c"]]}""")).Body);
        Assert.Equal(
            """{"version":3}""",
            (await server.SendAsync(
                "POST /v1/batch", """{"put": [{"name": "p.html", "content": "<script>"}], "delete": ["absent"]}""")).Body);

        var lines =
            (await server.SendAsync("POST /v1/query", """{"query": "k{2}", "from": ["a"], "strategy": "closure"}""")).Lines;
        Assert.Equal("""{"row":{"node":"c"}}""", lines[0].GetRawText());
        Assert.Matches(
            """^{"end":{"version":3,"count":1,"stats":{"ms":[\d.]+,"strategy":"closure","rounds":2"""
            + ""","messages":\d+,"bytes":\d+,"visited":\d+}""",
            lines[1].GetRawText());
        Assert.Single((await server.SendAsync("POST /v1/query", """{"query": "k", "count": true}""")).Lines);

        var page = await server.SendAsync("GET /v1/sources/p.html");
        Assert.Equal(
            ("<script>", "\"3\"", "application/octet-stream"),
            (page.Body, page.Response.Headers.ETag!.Tag, page.Response.Content.Headers.ContentType!.MediaType));
        Assert.Equal(412, (await server.SendAsync("DELETE /v1/sources/p.html", null, "If-Match: \"2\"")).Status);
        Assert.Equal("""{"version":4}""", (await server.SendAsync("DELETE /v1/sources/p.html", null, "If-Match: \"3\"")).Body);

        Assert.Equal(4, (await server.SendAsync("GET /v1/cluster")).Json.GetProperty("sites").GetArrayLength());
        Assert.Equal(200, (await server.SendAsync("GET /healthz/ready")).Status);
        Assert.Contains("wend_query_duration_seconds_count", (await server.SendAsync("GET /metrics")).Body);
        Assert.True(
            (await server.SendAsync("GET /openapi/v1.json")).Json.GetProperty("paths").TryGetProperty("/v1/query", out _));
    }

    [Fact]
    public async Task Every_refusal_is_a_problem_document()
    {
        await using var server =
            await TestServer.StartAsync(new ServerSettings { Listen = TestServer.AnyPort, MaxBodyBytes = 1000 });
        (int Status, string Request, string? Body, string[] Headers)[] refusals =
        [
            (400, "POST /v1/query", "{", []),
            (400, "POST /v1/query", "{}", []),
            (400, "POST /v1/query", "null", []),
            (400, "POST /v1/query", """{"query": "a..b"}""", []),
            (400, "POST /v1/query", """{"query": "a", "from": [null]}""", []),
            (400, "POST /v1/query", """{"query": "a", "strategy": 7}""", []),
            (400, "POST /v1/batch", """{"puts": []}""", []),
            (400, "POST /v1/batch", """{"put": [{"name": "a.json"}]}""", []),
            (400, "PUT /v1/sources/a?format=pdf", "x", []),
            (400, "PUT /v1/sources/", "x", []),
            (400, "PUT /v1/sources/a.json", "1", ["If-Match: soon"]),
            (404, "GET /v1/sources/absent", null, []),
            (404, "PATCH /v1/sources/absent", "[]", []),
            (404, "GET /v1/nothing", null, []),
            (405, "GET /v1/query", null, []),
            (413, "PUT /v1/sources/a.json", new string(' ', 2000), []),
            (403, "GET /v1/sources", null, ["Host: rebound.example"]),
            (403, "POST /v1/batch", "{}", ["Origin: http://other.example"]),
            (403, "POST /v1/batch", "{}", ["Origin: null"]),
            (403, "GET /v1/backup", null, ["Sec-Fetch-Site: cross-site"]),
        ];

        foreach (var (status, request, body, headers) in refusals)
        {
            var reply = await server.SendAsync(request, body, headers);
            Assert.Equal(
                (request, body, status, "application/problem+json"),
                (request, body, reply.Status, reply.Response.Content.Headers.ContentType?.MediaType));
            Assert.Equal(status, reply.Json.GetProperty("status").GetInt32());
        }
        Assert.Equal("""{"version":1}""", (await server.SendAsync("POST /v1/batch", "{}", $"Origin: {server.Url}")).Body);
    }

    [Fact]
    public async Task Tokens_guard_all_of_v1_and_one_can_only_read()
    {
        await using var server =
            await TestServer.StartAsync(new ServerSettings { Listen = TestServer.AnyPort, Token = "write", ReadToken = "read" });
        async Task<(int, int)> StatusesAsync(params string[] headers) =>
            ((await server.SendAsync("POST /v1/query", """{"query": "a"}""", headers)).Status,
                (await server.SendAsync("PUT /V1/sources/a.json", "1", headers)).Status);

        Assert.Equal((401, 401), await StatusesAsync());
        Assert.Equal((401, 401), await StatusesAsync("Authorization: Bearer writ"));
        Assert.Equal((200, 403), await StatusesAsync("Authorization: Bearer read"));
        Assert.Equal((200, 200), await StatusesAsync("Authorization: bearer write"));
        Assert.Equal(200, (await server.SendAsync("GET /healthz/live")).Status);
    }

    [Fact]
    public async Task A_stalled_reader_holds_its_place_until_it_leaves()
    {
        await using var server = await TestServer.StartAsync(new ServerSettings { Listen = TestServer.AnyPort, MaxQueries = 1 });
        await server.Client.PutAllAsync(("a.json", LargeArray), ("b.json", LargeArray));
        async Task<int> StatusAsync() => (await server.SendAsync("POST /v1/query", """{"query": "()"}""")).Status;

        await foreach (var row in server.Client.Query(new Query("item")))
        {
            Assert.Equal(("0", 429), (row.Value, await StatusAsync()));
            break;
        }

        await DatabaseShorthand.EventuallyAsync(async () => await StatusAsync() == 200);
    }

    [Fact]
    public async Task An_answer_that_runs_out_of_time_ends_in_an_error_and_not_in_end()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.json", LargeArray), ("b.json", LargeArray));
        var result = server.Client.Query(new Query("item") { Timeout = TimeSpan.FromSeconds(2) });

        var error = await Assert.ThrowsAsync<WendException>(async () =>
        {
            await foreach (var row in result)
            {
                if (row.Utf8Json.Span.SequenceEqual("""{"node":"a.json#/0","value":0}"""u8))
                {
                    await Task.Delay(2200, Repository.Cancellation);
                }
            }
        });

        Assert.Equal(WendError.TimedOut, error.Error);
        Assert.Throws<InvalidOperationException>(() => result.Summary);
    }
}
