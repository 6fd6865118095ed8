using Wend.Cli;
using Wend.Client;

namespace Wend.Tests.Http;

/// <summary>An answer that is cut off never passes for a whole one, even where HTTP cannot tell.</summary>
public class CutOffTests
{
    [Fact]
    public async Task Each_answer_fails_wherever_it_is_cut()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.csv", "a,b\n1,2\n3,4\n"), ("g.edges", "a,b\nb,c\n"), ("empty.edges", ""));
        using var proxy = new ClosingProxy(server);
        await using var client = new WendClient(new Uri(proxy.Url));
        Func<Task>[] reads =
        [
            () => client.BackupBytesAsync(),
            () => client.TextOfAsync("a.csv"),
            () => client.TextOfAsync("g.edges"),
            () => client.TextOfAsync("empty.edges"),
            () => client.ListAsync("a").ToListAsync().AsTask(),
        ];

        foreach (var read in reads)
        {
            var length = 0;
            proxy.Damage = body =>
            {
                length = body.Length;
                return body;
            };
            await read();
            foreach (var kept in Enumerable.Range(0, length))
            {
                proxy.Damage = body => body[..kept];
                Assert.Equal(WendError.Unavailable, (await Assert.ThrowsAsync<WendException>(read)).Error);
            }
        }
    }

    [Fact]
    public async Task A_bad_backup_leaves_the_good_file_and_fails_the_command()
    {
        using var files = new Scratch();
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.json", $"[{string.Join(',', Enumerable.Range(0, 50_000))}]"));
        using var proxy = new ClosingProxy(server);
        Task<WendRun> Wend(params string[] arguments) => WendRun.OfAsync([.. arguments, "--server", proxy.Url]);
        (await Wend("backup", files["good.wend"])).Succeeded();
        var good = File.ReadAllBytes(files["good.wend"]);
        Assert.Equal(await server.Database.BackupBytesAsync(), good);

        Func<byte[], byte[]>[] mishaps =
        [
            body => body[..(body.Length / 2)],
            body => [.. body[..1000], .. body[1001..]],
            _ => [.. "<html>Please sign in</html>"u8],
        ];
        foreach (var mishap in mishaps)
        {
            proxy.Damage = mishap;

            Assert.Equal(3, (await Wend("backup", files["good.wend"])).Status);
            Assert.Equal(3, (await Wend("backup", "-")).Status);
            Assert.Equal(3, (await Wend("get", "a.json")).Status);
            Assert.Equal(good, File.ReadAllBytes(Assert.Single(Directory.GetFiles(files.Folder))));
        }
    }

    // The first gzip that a process reads settles what .NET makes of a cut one. Run alone, this test has the client read it.
    [Fact]
    public async Task A_program_that_has_read_gzip_before_still_cannot_restore_a_cut_backup()
    {
        await using var server = await TestServer.StartAsync();
        var backup = await server.Client.BackupBytesAsync();
        Task RestoreAsync(byte[] bytes) => server.Database.RestoreAsync(new MemoryStream(bytes), true, Repository.Cancellation);

        foreach (var kept in Enumerable.Range(0, backup.Length))
        {
            var refusal = await Assert.ThrowsAsync<WendException>(() => RestoreAsync(backup[..kept]));
            Assert.Equal(WendError.BadInput, refusal.Error);
        }
        await RestoreAsync([.. backup, 0, 0, 0]);
    }

    [Fact]
    public async Task A_backup_goes_through_a_pipe_and_fails_if_the_reader_leaves()
    {
        using var files = new Scratch();
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("a.json", $"[{string.Join(',', Enumerable.Range(0, 400_000))}]"));
        await Shell.RunAsync(files.Folder, "mkfifo pipe");
        Task<WendRun> BackUpAsync() => Task.Run(() => WendRun.OfAsync("backup", files["pipe"], "--server", server.Url));

        var whole = BackUpAsync();
        await Shell.RunAsync(files.Folder, "cat pipe > copy");
        (await whole).Succeeded();
        (await WendRun.WithInputAsync(File.ReadAllBytes(files["copy"]), "restore", "-", "--db", files["db"])).Succeeded();

        var abandoned = BackUpAsync();
        await Shell.RunAsync(files.Folder, "test -p pipe && head -c 1 pipe > /dev/null");
        Assert.Equal(ExitStatus.CouldNotFinish, (await abandoned).Status);
    }
}
