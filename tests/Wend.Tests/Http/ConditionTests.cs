using System.IO.Compression;

namespace Wend.Tests.Http;

/// <summary>A header that qualifies a request is honoured or refused, and never ignored.</summary>
public class ConditionTests
{
    private const string Date = "Mon, 01 Jan 2001 00:00:00 GMT";

    [Fact]
    public async Task No_write_happens_under_a_header_that_fails_or_cannot_be_honoured()
    {
        await using var server = await TestServer.StartAsync();
        await server.SendAsync("PUT /v1/views/v", """{"query": "a"}""");
        await server.SendAsync("PUT /v1/sources/a.json", "1");
        (string Request, byte[] Body, bool IsOfName)[] writes =
        [
            ("PUT /v1/sources/a.json", [.. "2"u8], true),
            ("PATCH /v1/sources/a.json", [.. "[]"u8], true),
            ("DELETE /v1/sources/a.json", [], true),
            ("PUT /v1/views/v", [.. """{"query": "b"}"""u8], true),
            ("DELETE /v1/views/v", [], true),
            ("POST /v1/batch", [.. "{}"u8], false),
            ("POST /v1/restore?replace=true", await server.Client.BackupBytesAsync(), false),
        ];

        foreach (var (request, body, isOfName) in writes)
        {
            (int Status, string[] Headers)[] refusals =
            [
                (412, ["If-Match: \"0\""]),
                (412, ["If-Match: \"99\""]),
                (412, ["If-Match: \"0\"", "Wend-If-Version: 2"]),
                (409, ["Wend-If-Version: 1"]),
                (isOfName ? 412 : 400, ["If-None-Match: *"]),
                (400, ["If-None-Match: \"2\""]),
                (400, ["If-Match: W/\"2\""]),
                (400, ["If-Match: \"1\", \"2\""]),
                (400, [$"If-Unmodified-Since: {Date}"]),
                (400, [$"If-Modified-Since: {Date}"]),
                (400, ["If-Range: \"2\""]),
                (400, ["If: ([\"0\"])"]),
                (400, ["Range: bytes=0-0"]),
                (400, ["Content-Range: bytes 0-0/10"]),
                (415, ["Content-Encoding: br"]),
            ];
            foreach (var (status, headers) in refusals)
            {
                var reply = await server.SendBytesAsync(request, body, headers);
                Assert.Equal((request, headers[0], status), (request, headers[0], reply.Status));
            }
        }

        Assert.Equal(2, (await server.Client.DescribeAsync(Repository.Cancellation)).Version);
        Assert.Equal(200, (await server.SendAsync("GET /v1/views/v")).Status);
        Assert.Equal(200, (await server.SendAsync("PUT /v1/sources/b.json", "1", "If-None-Match: *")).Status);
    }

    [Theory]
    [InlineData("/v1/sources/a.json", "If-None-Match: \"0\", W/\"1\"", 304)]
    [InlineData("/v1/sources/g.edges", "If-None-Match: *", 304)]
    [InlineData("/v1/sources/a.json", "If-None-Match: \"0\"", 200)]
    [InlineData("/v1/sources/a.json", "If-Match: \"0\", \"1\"", 200)]
    [InlineData("/v1/sources/a.json", "If-Match: W/\"1\"", 412)]
    [InlineData("/v1/sources/a.json", "If-Match: soon", 400)]
    [InlineData("/v1/sources/a.json", $"If-Modified-Since: {Date}", 200)]
    [InlineData("/v1/sources/a.json", $"If-Unmodified-Since: {Date}", 400)]
    [InlineData("/v1/sources", "Idempotency-Key: k", 200)]
    [InlineData("/v1/sources", "If-None-Match: \"1\"", 200)]
    [InlineData("/v1/sources", "Wend-If-Version: 0", 400)]
    [InlineData("/v1/backup", "If-Match: \"0\"", 400)]
    public async Task A_read_honours_or_refuses_its_condition(string path, string header, int status)
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.json", "1"), ("g.edges", "a,b"));

        Assert.Equal(status, (await server.SendAsync($"GET {path}", null, header)).Status);
    }

    [Fact]
    public async Task A_body_is_decoded_or_refused()
    {
        await using var server = await TestServer.StartAsync();
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionMode.Compress)) gzip.Write("[1]"u8);
        byte[] latin1 = [.. "[{\"op\": \"add\", \"path\": \"/0\", \"value\": \""u8, 0xE9, .. "\"}]"u8];
        const string Gzip = "Content-Encoding: gzip";

        Assert.Equal(200, (await server.SendBytesAsync("PUT /v1/sources/a.json", packed.ToArray(), Gzip)).Status);
        Assert.Equal(400, (await server.SendBytesAsync("PUT /v1/sources/a.json", packed.ToArray()[..^4], Gzip)).Status);
        Assert.Equal(415, (await server.SendBytesAsync("POST /v1/batch", packed.ToArray(), Gzip)).Status);
        Assert.Equal(400, (await server.SendBytesAsync("PATCH /v1/sources/a.json", latin1)).Status);
        Assert.Equal("[1]", await server.Client.TextOfAsync("a.json"));
    }
}
