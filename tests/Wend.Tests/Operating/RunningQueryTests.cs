using Wend.Client;

namespace Wend.Tests.Operating;

public class RunningQueryTests
{
    /// <summary>Starts an endless query through one database, and sees and cancels it through another.</summary>
    internal static async Task<Row> CancelAQueryAsync(IWendDatabase asked, IWendDatabase operated)
    {
        await asked.PutAllAsync(("numbers.json", Heavy.Numbers(3000)));
        var running = asked.Query(Heavy.Endless).CompleteAsync(Repository.Cancellation);
        var row = await OnlyRunningAsync(operated);

        await operated.CancelQueryAsync(row["id"]!, Repository.Cancellation);

        var error = await Assert.ThrowsAsync<WendException>(() => running);
        Assert.Equal((WendError.TimedOut, $"the query {row["id"]} was cancelled"), (error.Error, error.Message));
        Assert.Empty(await operated.ListQueries().ToListAsync(Repository.Cancellation));
        Assert.Equal(Heavy.Endless.Text, row["query"]);
        return row;
    }

    [Fact]
    public async Task A_query_is_listed_and_cancelled_while_all_places_are_taken()
    {
        await using var server = await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, MaxQueries = 1 });

        var row = await CancelAQueryAsync(server.Client, server.Client);

        Assert.Equal(("local", "127.0.0.1"), (row["member"], row["client"]));
        Assert.Equal(404, (await server.SendAsync($"DELETE /v1/queries/{row["id"]}")).Status);
    }

    [Fact]
    public async Task The_command_cancels_the_fill_of_a_view_with_the_token_that_writes()
    {
        await using var server = await TestServer.StartAsync(new() { Listen = TestServer.AnyPort, Token = "w", ReadToken = "r" });
        await server.Client.PutAllAsync(("numbers.json", Heavy.Numbers(3000)));
        var filling = server.Client.CreateViewAsync("slow", Heavy.Endless, Repository.Cancellation);
        await OnlyRunningAsync(server.Client);

        var row = Assert.Single((await WendRun.OfAsync("queries", "--server", server.Url, "--token", "r")).Rows);
        Assert.Equal(2, (await WendRun.OfAsync("cancel", row.Text("id")!, "--server", server.Url, "--token", "r")).Status);
        (await WendRun.OfAsync("cancel", row.Text("id")!, "--server", server.Url, "--token", "w")).Succeeded();

        Assert.Equal("slow", row.Text("view"));
        Assert.Contains("was cancelled", (await Assert.ThrowsAsync<WendException>(() => filling)).Message);
        Assert.Empty(await server.Client.ListViewsAsync(Repository.Cancellation).ToListAsync(Repository.Cancellation));
    }

    private static async Task<Row> OnlyRunningAsync(IWendDatabase database)
    {
        List<Row> rows = [];
        await DatabaseShorthand.EventuallyAsync(
            async () => (rows = await database.ListQueries().ToListAsync(Repository.Cancellation)).Count > 0);
        return Assert.Single(rows);
    }
}
