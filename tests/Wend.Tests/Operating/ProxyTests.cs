using System.Diagnostics;
using System.Text.RegularExpressions;
using Wend.Client;

namespace Wend.Tests.Operating;

/// <summary>Behind a real nginx, with the manual's stanza and with the least that a user might write.</summary>
public class ProxyTests
{
    private const string Nginx = "/usr/sbin/nginx";

    [Theory, InlineData(true), InlineData(false)]
    public async Task The_console_names_and_events_pass_under_a_prefix(bool isOfManual)
    {
        Repository.Require(File.Exists(Nginx), "nginx");
        using var folder = new Scratch();
        await using var server =
            await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, AllowedHosts = ["wend.example"] });
        var manual = await File.ReadAllTextAsync(Path.Join(Repository.Root, "docs", "server.md"), Repository.Cancellation);
        var stanza = isOfManual
            ? Regex.Match(manual, "```nginx\n(.*?)```", RegexOptions.Singleline).Groups[1].Value
            : "location /wend/ { proxy_pass http://127.0.0.1:7700/; }";
        var port = ServerProcess.FreePort();
        using var nginx = Start(folder, port, stanza.Replace("http://127.0.0.1:7700", server.Url));
        try
        {
            await CheckAsync(new Uri($"http://127.0.0.1:{port}/wend/"), takesLargeBodies: isOfManual);
        }
        finally
        {
            nginx.Kill();
            await nginx.WaitForExitAsync(Repository.Cancellation);
        }
    }

    private static Process Start(Scratch folder, int port, string stanza)
    {
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        var config = folder.Write("nginx.conf", $$"""
            daemon off; master_process off; pid nginx.pid; events {}
            http {
              access_log off; {{string.Concat(buffers.Select(kind => $"{kind}_temp_path {kind}; "))}}
              server { listen 127.0.0.1:{{port}}; {{stanza}} }
            }
            """);
        return Process.Start(Nginx, ["-p", folder.Folder, "-c", config, "-e", folder["errors"]]);
    }

    private static async Task CheckAsync(Uri url, bool takesLargeBodies)
    {
        var stop = Repository.Cancellation;
        await using var client = new WendClient(url);
        await client.InsistAsync("a.json", takesLargeBodies ? Heavy.Records(20_000) : "{}");

        using var http = new HttpClient { BaseAddress = url };
        async Task<int> SendAsync(string method, string path, string origin, string body)
        {
            using var request = new HttpRequestMessage(HttpMethod.Parse(method), path) { Content = new StringContent(body) };
            request.Headers.Host = "wend.example";
            request.Headers.Add("Origin", origin);
            using var response = await http.SendAsync(request, stop);
            return (int)response.StatusCode;
        }
        Assert.Contains("console/main.js", await http.GetStringAsync("", stop));
        Assert.Equal(200, await SendAsync("POST", "v1/query", "https://wend.example", """{"query": "n"}"""));
        Assert.Equal(403, await SendAsync("POST", "v1/query", "https://wend.example.test", """{"query": "n"}"""));
        Assert.Equal(200, await SendAsync("PUT", "v1/sources?name=https://x/a.json", "http://wend.example:81", """{"n": 1}"""));

        var version = await client.CreateViewAsync("team/all", new Query("n"), stop);
        await using var events = client.WatchAsync("team/all", version, stop).GetAsyncEnumerator(stop);
        foreach (var name in (string[])["https://x/b.json", "../c.json", "/d.json", "e f/100%25?#é.json"])
        {
            await client.PutAsync(name, """{"n": 2}""", stop);
            Assert.Equal("""{"n": 2}""", await client.TextOfAsync(name));
            while (await events.MoveNextAsync() && events.Current.Added is []) continue;
            Assert.StartsWith(name[..3], events.Current.Added[0].Node);
        }
        Assert.Equal("""{"n": 1}""", await client.TextOfAsync("https://x/a.json"));
    }
}
