using Wend.Client;
using Wend.Tests.History;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class HistoryTests
{
    [Fact]
    public async Task Any_member_answers_from_the_past_that_another_wrote()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4", "--history", "all"] };
        await cluster.StartAsync(0, 1);
        await cluster.SettleAsync(0, 1);
        (string, string?)[] pages = [.. Enumerable.Range(0, 8).Select(page => ($"{page}.html", $"<a href={page + 1}.html></a>"))];
        await cluster[0].Client.InAsync(2001, pages);
        await cluster[1].Client.InAsync(2002, ("4.html", "<p></p>"));
        await cluster[0].Client.CreateViewAsync("lost", new Query("select T from _*.<removed T>a"), Repository.Cancellation);
        var reach = new Query("(~>)*") { From = ["0.html"] };

        foreach (var client in (WendClient[])[cluster[0].Client, cluster[1].Client])
        {
            Assert.Equal(8, (await client.JsonAsync(reach with { At = new(1) })).Length);
            Assert.Equal(3, (await client.JsonAsync(reach with { Since = new(Past.Year(2001)) })).Length);
            Assert.Equal(["2002 5.html"], await client.CellsAsync("select T, D from _*.<removed T>a.@href=> D"));
            Assert.Equal(["2 2002 +4.html", "1 2001 +4.html"], await client.LogLinesAsync("4.html"));
        }
        await using var subscriber = new Subscriber(cluster[1].Client, "lost");
        await subscriber.NextAsync();
        await subscriber.UntilAsync(await cluster[1].Client.InAsync(2990, ("1.html", "<p></p>")));
        Assert.Equal(2, subscriber.Rows.Count);
    }
}
