using Wend.Server;

namespace Wend.Tests.Http;

/// <summary>What clients in other languages, and pages of other origins, expect of HTTP.</summary>
public class ClientHabitTests
{
    private const string Data = """{"n": [1, 2, 3, 4], "s": ["a", "b"]}""";

    [Fact]
    public async Task Head_gives_the_status_and_headers_of_get()
    {
        await using var server = await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, Token = "w", ReadToken = "r" });
        await server.Client.PutAllAsync(("a.json", Data), ("g.csv", "from,to\nx,y\n"));
        await server.Client.CreateViewAsync("v", new("n"), Repository.Cancellation);
        string[] paths =
        [
            "/", "/console/main.js", "/healthz/ready", "/metrics", "/openapi/v1.json", "/v1/backup", "/v1/cluster", "/v1/queries",
            "/v1/sources", "/v1/sources/a.json", "/v1/sources/g.csv", "/v1/sources/none", "/v1/views", "/v1/views/v", "/v1/query",
        ];
        static string Outline(Reply reply) =>
            $"{reply.Status} {reply.Response.Content.Headers.ContentType} {reply.Response.Headers.ETag}";

        foreach (var path in paths)
        {
            var head = await server.SendAsync($"HEAD {path}", null, "Authorization: Bearer r");
            var whole = await server.SendAsync($"GET {path}", null, "Authorization: Bearer r");
            Assert.Equal($"{path} {Outline(whole)}", $"{path} {Outline(head)}{head.Body}");
        }
        var source = await server.SendAsync("HEAD /v1/sources/a.json", null, "Authorization: Bearer r");
        Assert.Equal(Data.Length, source.Response.Content.Headers.ContentLength);
        var endless = await server.SendAsync("HEAD /v1/views/v/changes", null, "Authorization: Bearer r");
        Assert.Equal("200 text/event-stream ", Outline(endless));
        Assert.Equal(401, (await server.SendAsync("HEAD /v1/sources/a.json")).Status);
    }

    [Theory]
    [InlineData("n"), InlineData("/n"), InlineData("select N from n N order by N desc"), InlineData("?- _ {n} N.")]
    public async Task Pages_by_offset_make_the_whole_answer(string query)
    {
        using var folder = new Scratch();
        var file = folder.Write("a.json", Data);
        async Task<string> RunAsync(params string[] options) =>
            (await WendRun.OfAsync(["query", query, file, .. options])).Succeeded().Output;

        var pages = await RunAsync("--limit", "3") + await RunAsync("--offset", "3", "--limit", "3");

        Assert.Equal(await RunAsync(), pages);
        Assert.Equal("", await RunAsync("--offset", "9"));
        Assert.Equal("2\n", await RunAsync("--offset", "1", "--limit", "2", "--count"));
    }

    [Theory]
    [InlineData("n[. = :l]", "[2, 4.0, 9]", "2 4")]
    [InlineData("n[. = :l]", "[]", "")]
    [InlineData("node(:l).s", """["a.json", "none"]""", "a b")]
    [InlineData("node(:l).s", "[]", "")]
    [InlineData("/n[. = $l]", "[3, 1]", "1 3")]
    [InlineData("select value: S from node(:l).s S", """["a.json", "none"]""", "a b")]
    [InlineData("select value: S from s S where S not in :l", """["a", "c"]""", "b")]
    [InlineData("select value: L from :l L where L > 1", "[1, 3]", "3")]
    [InlineData("?- {value: N} :- _ {n} N, N = :l.", "[3, 1]", "1 3")]
    [InlineData("?- {value: S} :- _ {n: :l, s: S}.", "[9, 3.0]", "a b")]
    [InlineData("?- {value: S} :- :l {s} S.", """["a.json"]""", "a b")]
    [InlineData("out(:l). ?- {value: T} :- _ {s = T}, not out(T).", "[]", "a b")]
    public async Task A_parameter_can_be_a_list(string query, string list, string values)
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.json", Data));

        var reply = await server.SendAsync("POST /v1/query", $$$"""{"query": "{{{query}}}", "params": {"l": {{{list}}}}}""");

        Assert.True(reply.Status == 200, reply.Body);
        Assert.Equal(values, string.Join(' ', reply.Lines[..^1].Select(line => line.GetProperty("row").GetProperty("value"))));
    }

    [Fact]
    public async Task The_command_makes_a_list_only_on_request()
    {
        using var folder = new Scratch();
        var file = folder.Write("a.json", """{"s": ["[1]", 1, 2]}""");

        var listed = await WendRun.OfAsync("query", "s[. = :l]", file, "--param", "l[]=1", "--param", "l[]=2");
        var plain = await WendRun.OfAsync("query", "s[. = :l]", file, "--param", "l=[1]");

        Assert.Equal([$"{file}#/s/1", $"{file}#/s/2"], listed.Nodes);
        Assert.Equal([$"{file}#/s/0"], plain.Nodes);
    }

    [Fact]
    public async Task An_unknown_member_of_a_query_gets_a_warning()
    {
        await using var server = await TestServer.StartAsync();
        const string Body = """{"query": "()", "form": ["a.json"]}""";
        string[] warnings = ["a query has no member 'form'; did you mean 'from'?"];

        Assert.Equal(warnings, (await server.SendAsync("POST /v1/query", Body)).Lines[^1].GetProperty("end").Texts("warnings"));
        Assert.Equal(warnings, (await server.SendAsync("POST /v1/explain", Body)).Json.Texts("warnings"));
        Assert.Equal(warnings, (await server.SendAsync("PUT /v1/views/v", Body)).Json.Texts("warnings"));
    }

    [Fact]
    public async Task Errors_speak_of_the_request_and_name_no_type()
    {
        await using var server = await TestServer.StartAsync();
        (string Request, string Body, string Detail)[] cases =
        [
            ("POST /v1/query", "[]", "the body must be an object with 'query'"),
            ("POST /v1/query", """{"query": null}""", "'query' must be a string"),
            ("POST /v1/query", """{"query": "a", "limit": 1.5}""", "'limit' must be a whole number"),
            ("POST /v1/query", """{"query": "a", "from": "a"}""", "'from' must be a list"),
            ("POST /v1/query", """{"query": "a", "prefixes": {"a.b": 1}}""", "'prefixes['a.b']' must be a string"),
            ("POST /v1/query", """{"query": "a", "without": ["x"]}""", "'without[0]' must be one of magic, shortcut, indexes"),
            ("POST /v1/query", "{\n,", "the body is not JSON, at line 2, byte 1: ',' is an invalid start of a property name."),
            ("POST /v1/batch", """{"puts": []}""", "the body has no member 'puts'; did you mean 'put'?"),
            ("POST /v1/batch", """{"put": [{}]}""", "'put[0]' must be an object with 'name'"),
            ("POST /v1/restore?replace=maybe", "", "the parameter 'replace' takes true or false"),
        ];
        foreach (var (request, body, detail) in cases)
        {
            var reply = await server.SendAsync(request, body);
            Assert.Equal(400, reply.Status);
            Assert.StartsWith(detail, reply.Json.Text("detail"));
        }
    }

    [Fact]
    public async Task Only_a_listed_origin_can_use_the_api()
    {
        string[] origins = [ServerSettings.ParseOrigin("https://App.example:443/")];
        await using var server =
            await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, Token = "t", AllowedOrigins = origins });
        static string? Allowed(Reply reply) =>
            reply.Response.Headers.TryGetValues("Access-Control-Allow-Origin", out var values) ? values.Single() : null;
        Task<Reply> AskAsync(string origin, string token) => server.SendAsync(
            "GET /v1/sources", null, $"Origin: {origin}", "Sec-Fetch-Site: cross-site", $"Authorization: Bearer {token}");

        var preflight = await server.SendAsync(
            "OPTIONS /v1/sources/a", null, $"Origin: {origins[0]}", "Access-Control-Request-Method: PUT");
        Reply[] replies =
            [preflight, await AskAsync(origins[0], "t"), await AskAsync(origins[0], "no"), await AskAsync("http://b.test", "t")];

        Assert.Equal(
            ["204 https://app.example", "200 https://app.example", "401 https://app.example", "403 "],
            replies.Select(reply => $"{reply.Status} {Allowed(reply)}"));
    }
}
