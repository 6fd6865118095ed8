using Wend.Client;

namespace Wend.Tests.Durability;

/// <summary>Writers that each keep replacing their own sources, spread over the sites, with the number of the write.</summary>
internal sealed class Ledger(int writerCount = 4)
{
    private const int DocumentsEach = 6;

    private readonly int[] _acknowledged = new int[writerCount];
    private readonly int[] _attempted = new int[writerCount];

    public int AcknowledgedCount => _acknowledged.Sum();

    /// <summary>Writes until told to stop, carrying on past failures.</summary>
    public Task WriteAsync(Func<IWendDatabase> database, CancellationToken stop) => Task.WhenAll(Enumerable.Range(0, writerCount).Select(async writer =>
    {
        while (!stop.IsCancellationRequested)
        {
            var number = _attempted[writer] = _acknowledged[writer] + 1;
            var batch = new WriteBatch
            {
                Put =
                [
                    .. Enumerable.Range(0, DocumentsEach).Select(part => SourcePut.OfText($"{writer}/{part}.json", $$"""{"w{{writer}}": {{number}}, "$ref": "{{(part + 1) % DocumentsEach}}.json"}""")),
                    SourcePut.OfText($"{writer}/g.edges", $"w{writer}-{number},w{writer},{number}"),
                ],
            };
            try
            {
                await database().WriteAsync(batch, new WriteConditions { IdempotencyKey = $"{writer}-{number}" }, stop);
                _acknowledged[writer] = number;
            }
            catch (Exception error) when (error is WendException { Error: WendError.Unavailable } or OperationCanceledException)
            {
                await Task.Delay(20, CancellationToken.None);
            }
        }
    }));

    /// <summary>Checks that each writer's sources are all of one write, which is no older than its last acknowledged one.</summary>
    public async Task CheckAsync(IWendDatabase database)
    {
        for (var writer = 0; writer < writerCount; writer++)
        {
            var acknowledged = Volatile.Read(ref _acknowledged[writer]);
            var numbers = await database.AskAsync($"($ref->)?.w{writer}");
            if (acknowledged == 0 && numbers.Length == 0) continue;
            Assert.Equal(DocumentsEach + 1, numbers.Length);
            Assert.InRange(int.Parse(Assert.Single(numbers.Distinct()), System.Globalization.CultureInfo.InvariantCulture), acknowledged, Volatile.Read(ref _attempted[writer]));
        }
    }
}

public class CrashTests
{
    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Killing_the_server_loses_no_acknowledged_batch_and_shows_none_in_part(string kind)
    {
        using var store = new TestStore(kind);
        var ledger = new Ledger();
        for (var round = 0; round < 8; round++)
        {
            await using var server = await ServerProcess.StartAsync("--db", store.Location, "--sites", "4");
            await ledger.CheckAsync(server.Client);

            using var stop = new CancellationTokenSource();
            var (writing, goal) = (ledger.WriteAsync(() => server.Client, stop.Token), ledger.AcknowledgedCount + 1 + (round * 17));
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
        await DatabaseShorthand.EventuallyAsync(async () => await Record.ExceptionAsync(() => server.Client.PutAsync("b.json", "3", Repository.Cancellation)) is null);
        Assert.Equal(["1", "3"], await server.Client.AskAsync("()"));
        Assert.DoesNotContain("hunter2", server.Log + error.Message);
    }
}
