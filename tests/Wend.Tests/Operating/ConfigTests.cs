using Wend.Tests.Watching;

namespace Wend.Tests.Operating;

public sealed class ConfigTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_file_gives_the_options_that_nothing_else_does()
    {
        using Authority authority = new(), other = new();
        var config = _folder.Write("wend.conf", $$"""
            listen = "0.0.0.0:1"
            db = "{{_folder["db"]}}"
            token = "from the file\n"
            log = none
            allow-host = [a.example, b.example]
            tls-cert = "{{authority.Folder}}/tls.crt"
            wend { tls-key = "{{authority.Folder}}/tls.key", sites = 2, insecure = off }
            """);
        await using var server = new RunningWend("serve", "--config", config, "--listen", "127.0.0.1:0") { Status = 0 };
        await server.UntilAsync(() => server.Output is [_], () => "it does not listen");
        string[] command = ["cluster", "--server", server.Output[0].Split(' ')[^1], "--token", "from the file\n"];

        var trusting = await WendRun.OfAsync([.. command, "--ca", $"{authority.Folder}/ca.crt"]);

        Assert.Equal("0 1", trusting.Succeeded().Rows[0].Text("sites"));
        Assert.Equal(3, (await WendRun.OfAsync(command)).Status);
        Assert.Equal(3, (await WendRun.OfAsync([.. command, "--ca", $"{other.Folder}/ca.crt"])).Status);
    }

    [Theory]
    [InlineData("tokn = a", "there is no option 'tokn'")]
    [InlineData("""{"token": ["a", "b"]}""", "'token' takes one value")]
    [InlineData("max-queries = many", "--max-queries takes a number")]
    [InlineData("listen = 127.0.0.1:7700", "is not valid HOCON")]
    [InlineData("token = null", "'token' takes one value")]
    [InlineData("token = \"\\n\"", "--token")]
    [InlineData("allow-origin = \"*\"", "any web page could")]
    public async Task A_mistake_in_it_stops_the_server(string text, string complaint)
    {
        var run = await WendRun.OfAsync("serve", "--config", _folder.Write("wend.conf", text), "--db", _folder["wend.conf"]);

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors);
    }
}
