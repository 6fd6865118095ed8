namespace Wend.Tests.Cli;

public class DatabaseCommandTests
{
    [Theory]
    [InlineData("--db")]
    [InlineData("--server")]
    public async Task The_commands_act_the_same_on_a_folder_and_on_a_server(string option)
    {
        using var files = new Scratch();
        await using var server = option == "--server" ? await TestServer.StartAsync() : null;
        Task<WendRun> Wend(params string[] arguments) => WendRun.OfAsync([.. arguments, option, server?.Url ?? files["db"]]);
        async Task<string> Load(params string[] options) =>
            (await Wend(["load", files["site"], "--base", "s/", .. options])).Succeeded().Output;
        files.Write("site/a.xml", "<!DOCTYPE a SYSTEM 'a.dtd'><a href='/logo.png'>&e;</a>");
        files.Write("site/a.dtd", "<!ENTITY e 'one'>");
        files.Write("site/logo.png", [1, 2]);
        files.Write("site/b.json", "2");

        Assert.Equal("version 1: 4 loaded, 0 unchanged\n", await Load());
        Assert.Equal("nothing to do: 4 unchanged\n", await Load());
        (await Wend("load", files.Write("elsewhere.json", "3"), "--base", "t/")).Succeeded();

        files.Write("site/a.dtd", "<!ENTITY e 'two'>");
        files.Write("site/bad.json", "{");
        File.Delete(files["site/b.json"]);
        Assert.Equal(2, (await Wend("load", files["site"], "--base", "s/", "--sync")).Status);
        Assert.Equal("version 3: 1 loaded, 2 unchanged, 1 deleted, 1 skipped\n", await Load("--sync", "--skip-invalid"));

        Assert.Equal("{\"node\":\"s/a.xml#/a[1]\",\"value\":\"two\"}\n", (await Wend("query", "a[@href->]")).Output);
        Assert.Equal("3", (await Wend("get", "t/elsewhere.json")).Output);
        Assert.Equal(
            (2, "error: there is no source named 'x'\n"),
            await Wend("delete", "s/a.dtd", "x") is var refused ? (refused.Status, refused.Errors) : default);
        Assert.Equal("version 4: 1 deleted\n", (await Wend("delete", "s/a.dtd")).Output);
        Assert.Equal(
            "name,format,bytes,version\ns/a.xml,xml,54,3\ns/logo.png,bare,0,1\n",
            (await Wend("ls", "s/", "--output", "csv")).Output);
    }

    [Fact]
    public async Task A_second_process_is_told_the_address_of_the_first()
    {
        await using var server = await TestServer.StartAsync();

        var run = await WendRun.OfAsync("ls", "--db", server.Location);

        Assert.Equal(3, run.Status);
        Assert.EndsWith($"is in use by the server at {server.Url}; add --server {server.Url}\n", run.Errors);
    }

    [Fact]
    public async Task Mistakes_about_the_database_are_explained()
    {
        using var files = new Scratch();
        var closedPort = ServerProcess.FreePort();
        (int Status, string Message, string[] Arguments)[] mistakes =
        [
            (2, "there is no database in", ["ls", "--db", files["none"]]),
            (2, "give --token, or --insecure", ["serve", "--listen", "0.0.0.0:0", "--db", files["none"]]),
            (2, "--listen takes an IP address and a port", ["serve", "--listen", "7700", "--db", files["none"]]),
            (3, "no answer from 127.0.0.1", ["ls", "--server", $"http://127.0.0.1:{closedPort}"]),
            (3, $"postgres://me@127.0.0.1:{closedPort}/db failed",
                ["ls", "--db", $"postgres://me:secret@127.0.0.1:{closedPort}/db"]),
        ];

        foreach (var (status, message, arguments) in mistakes)
        {
            var run = await WendRun.OfAsync(arguments);
            Assert.Equal(status, run.Status);
            Assert.Contains(message, run.Errors);
        }
        Assert.Empty(Directory.GetFileSystemEntries(files.Folder));
    }
}
