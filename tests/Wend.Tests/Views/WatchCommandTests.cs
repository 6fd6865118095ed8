using System.IO.Pipelines;
using Wend.Cli;

namespace Wend.Tests.Views;

public class WatchCommandTests
{
    private static CancellationToken Cancellation => Repository.Cancellation;

    [Fact]
    public async Task Watching_files_follows_renames_checkouts_and_a_malformed_moment()
    {
        using var files = new Scratch();
        files.Write("a.json", """{"n": 1}""");
        var (pipe, errors) = (new Pipe(), new StringWriter());
        using var output = new StreamReader(pipe.Reader.AsStream());
        using var stop = new CancellationTokenSource();
        var terminal = new Terminal(pipe.Writer.AsStream(), TextWriter.Synchronized(errors), _ => null);
        var watching =
            Task.Run(() => WendCommand.RunAsync(["watch", "n", files.Folder, "--base", ""], terminal, stop.Token), Cancellation);
        async Task<string?> NextAsync() =>
            await output.ReadLineAsync(Cancellation).AsTask().WaitAsync(TimeSpan.FromMinutes(2), Cancellation);
        void Save(string name, string text) => File.Move(files.Write(".swap", text), files[name], overwrite: true);

        Assert.Equal("""+ {"node":"a.json#/n","value":1}""", await NextAsync());
        Save("a.json", "{");
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(errors.ToString().Contains("skipped a.json:1:2")));
        Save("a.json", """{"n": 22}""");
        Assert.Equal("""- {"node":"a.json#/n","value":1}""", await NextAsync());
        Assert.Equal("""+ {"node":"a.json#/n","value":22}""", await NextAsync());

        for (var number = 0; number < 2000; number++) files.Write($"new/{number / 100}/{number}.json", """{"n": 0}""");
        for (var number = 0; number < 2000; number++) Assert.StartsWith("""+ {"node":"new/""", await NextAsync());
        Directory.Delete(files["new"], recursive: true);
        for (var number = 0; number < 2000; number++) Assert.StartsWith("""- {"node":"new/""", await NextAsync());

        await stop.CancelAsync();
        Assert.Equal(130, await watching);
    }

    [Fact]
    public async Task Views_keep_up_across_commands_that_each_open_the_database_and_travel_in_a_backup()
    {
        using var files = new Scratch();
        async Task<string> Wend(params string[] arguments) =>
            (await WendRun.InAsync(new() { ["WEND_DB"] = files["db"] }, arguments)).Succeeded().Output;

        Assert.Equal("version 1: view created\n", await Wend("view", "create", "v", "n", "--pairs"));
        await Wend("load", files.Write("a.json", """{"n": 1}"""), "--base", "");
        await Wend("backup", files["backup"]);
        await Wend("restore", files["backup"], "--db", files["copy"]);

        Assert.StartsWith("name,query,rows,version,lag,memory\nv,n,1,2,0,", await Wend("view", "ls", "--output", "csv"));
        Assert.Equal(
            "from,node,value\na.json,a.json#/n,1\n", await Wend("view", "show", "v", "--output", "csv", "--db", files["copy"]));
        Assert.Equal("version 2: view dropped\n", await Wend("view", "drop", "v"));
        Assert.Equal("", await Wend("view", "ls"));
    }
}
