using System.Net;
using Wend.Client;
using Wend.Server;

namespace Wend.Tests.Watching;

public sealed class LiveLoadTests : IDisposable
{
    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Fact]
    public async Task It_starts_as_a_sync_and_then_prints_each_version()
    {
        string[] load = ["load", _files["site"], "--base", "site/", "--db", _files["site/db"]];
        Save("same.json", 1);
        Save("gone.json", 2);
        (await WendRun.OfAsync(load)).Succeeded();
        File.Delete(_files["site/gone.json"]);

        await using (var watch = new RunningWend([.. load, "--watch"]))
        {
            await watch.PrintsAsync("version 2: 0 loaded, 1 deleted");
            File.SetLastWriteTimeUtc(_files["site/same.json"], DateTime.UnixEpoch);
            Save("new.json", 3);
            await watch.PrintsAsync("version 3: 1 loaded");
        }
        var stored = await WendRun.OfAsync("query", "n", "--db", _files["site/db"]);
        Assert.Equal(["site/new.json#/n", "site/same.json#/n"], stored.Succeeded().Nodes);
    }

    [Fact]
    public async Task A_folder_that_is_missing_or_empty_keeps_its_sources()
    {
        await using var server = await TestServer.StartAsync();
        for (var number = 0; number < 12; number++) Save($"{number}.json", 1);
        await using var watch = Watch(server.Url);
        await watch.PrintsAsync("version 1: 12 loaded");

        Directory.Move(_files["site"], _files["away"]);
        await watch.WarnsAsync("is missing, so nothing is deleted");
        Directory.CreateDirectory(_files["site"]);
        await watch.WarnsAsync("would delete 12 sources");
        Assert.Equal(12, (await server.Client.AskAsync("n")).Length);

        Save("only.json", 2);
        await HoldsAsync(server.Client, "2");
    }

    [Fact]
    public async Task With_force_a_missing_folder_loses_its_sources_and_no_others()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("other.json", """{"n": 1}"""));
        Save("a.json", 2);
        await using var watch = Watch(server.Url, "--force");
        await HoldsAsync(server.Client, "1", "2");

        Directory.Delete(_files["site"], recursive: true);
        await HoldsAsync(server.Client, "1");
    }

    [Fact]
    public async Task No_change_is_lost_while_the_server_is_away_even_if_it_comes_back_empty()
    {
        var settings = new ServerSettings { Listen = new IPEndPoint(IPAddress.Loopback, ServerProcess.FreePort()) };
        Save("a.json", 1);
        Save("b.json", 2);
        Save("c.json", 3);
        var first = await TestServer.StartAsync(settings);
        await using var watch = Watch(first.Url);
        await watch.PrintsAsync("version 1: 3 loaded");

        await first.DisposeAsync();
        Save("a.json", 4);
        await watch.WarnsAsync("trying again");
        File.Delete(_files["site/b.json"]);
        await using var second = await TestServer.StartAsync(settings);
        await HoldsAsync(second.Client, "4", "3");
    }

    [Fact]
    public async Task A_locked_file_does_not_hold_up_the_others_on_their_way_to_a_server()
    {
        await using var server = await TestServer.StartAsync();
        Save("b.json", 2);
        await using var locked = File.Open(Save("a.json", 1), FileMode.Open, FileAccess.Write, FileShare.None);
        await using var watch = Watch(server.Url);
        await HoldsAsync(server.Client, "2");

        locked.Close();
        await HoldsAsync(server.Client, "1", "2");
    }

    [Fact]
    public async Task It_stops_when_its_database_is_deleted_along_with_the_folder()
    {
        Save("a.json", 1);
        await using var watch = new RunningWend("load", _files["site"], "--watch", "--db", _files["site/db"]) { Status = 3 };
        await watch.PrintsAsync("version 1: 1 loaded");

        Directory.Delete(_files["site"], recursive: true);
        await watch.Ending.WaitAsync(TimeSpan.FromMinutes(1), Repository.Cancellation);
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(watch.Errors.Contains("is gone; keep it outside")));
    }

    [Theory]
    [InlineData("-", "only files and folders can be watched")]
    [InlineData("/no/such/folder", "no such file or folder")]
    public async Task What_cannot_be_watched_is_refused_before_a_database_is_made(string path, string complaint)
    {
        var run = await WendRun.OfAsync("load", path, "--watch", "--db", _files["db"]);

        Assert.Equal((2, $"error: {path}: {complaint}\n"), (run.Status, run.Errors));
        Assert.False(Path.Exists(_files["db"]));
    }

    private static Task HoldsAsync(IWendDatabase database, params string[] values) =>
        DatabaseShorthand.EventuallyAsync(async () => (await database.AskAsync("n")).SequenceEqual(values));

    private RunningWend Watch(string server, params string[] options) =>
        new(["load", _files["site"], "--watch", "--base", "site/", "--server", server, .. options]);

    private string Save(string name, int number)
    {
        File.Move(_files.Write("saved", $$"""{"n": {{number}}}"""), InSite(name), overwrite: true);
        return InSite(name);
    }

    private string InSite(string name) => Path.Join(Directory.CreateDirectory(_files["site"]).FullName, name);
}
