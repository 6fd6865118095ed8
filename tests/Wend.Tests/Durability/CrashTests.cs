using Wend.Client;

namespace Wend.Tests.Durability;

public class CrashTests
{
    [Theory]
    [InlineData("sqlite", 3)]
    [InlineData("postgres", 2)]
    [InlineData("sqlite", 8, Explicit = true)]
    [InlineData("postgres", 8, Explicit = true)]
    public async Task Killing_the_server_loses_no_acknowledged_batch_and_shows_none_in_part(string kind, int kills)
    {
        using var store = new TestStore(kind);
        var ledger = new Ledger();
        for (var round = 0; round < kills; round++)
        {
            await using var server = await ServerProcess.StartAsync("--db", store.Location, "--sites", "4");
            await ledger.CheckAsync(server.Client);

            using var stop = new CancellationTokenSource();
            var (writing, goal) =
                (ledger.WriteAsync(() => server.Client, stop.Token), ledger.AcknowledgedCount + 1 + (round * 17));
            while (ledger.AcknowledgedCount < goal && !writing.IsCompleted) await ledger.CheckAsync(server.Client);
            await server.KillAsync();
            await stop.CancelAsync();
            await writing;
            Assert.DoesNotContain("hunter2", server.Log);
        }

        await using var last = await ServerProcess.StartAsync("--db", store.Location);
        await ledger.CheckAsync(last.Client);
        await last.Client.PutAsync("a.json", "1", Repository.Cancellation);
        if (!OperatingSystem.IsWindows()) Assert.Equal(0, await last.StopAsync());
    }

    [Fact]
    public async Task A_lost_database_acknowledges_nothing_and_heals_when_it_is_back()
    {
        using var store = new TestStore("postgres");
        await using var server = await ServerProcess.StartAsync("--db", store.Location, "--sites", "2");
        await server.Client.PutAsync("a.json", "1", Repository.Cancellation);

        store.Postgres!.Stop();
        var error = await Assert.ThrowsAsync<WendException>(() => server.Client.PutAsync("a.json", "2", Repository.Cancellation));
        store.Postgres.Start();

        Assert.Equal(WendError.Unavailable, error.Error);
        await DatabaseShorthand.EventuallyAsync(async () =>
            await Record.ExceptionAsync(() => server.Client.PutAsync("b.json", "3", Repository.Cancellation)) is null);
        Assert.Equal(["1", "3"], await server.Client.AskAsync("()"));
        Assert.DoesNotContain("hunter2", server.Log + error.Message);
    }
}
