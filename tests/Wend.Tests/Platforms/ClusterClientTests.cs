using Wend.Client;

namespace Wend.Tests.Platforms;

public class ClusterClientTests
{
    [Fact(Explicit = true)]
    public async Task A_subscriber_gets_every_change_once_although_its_member_is_killed()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location);
        await cluster.StartAsync(0, 1, 2);
        await cluster.SettleAsync(0, 1, 2);
        await using var client = new WendClient([cluster[2].Url, cluster[1].Url, cluster[0].Url]);
        await client.CreateViewAsync("all", new Query("n"), Repository.Cancellation);
        await using var subscriber = new Subscriber(client, "all");
        Assert.StartsWith("Snapshot", await subscriber.NextAsync());

        for (var number = 0; number < 6; number++)
        {
            if (number == 3) await cluster[2].KillAsync();
            await client.InsistAsync($"{number}.json", $$"""{"n": {{number}}}""");
            Assert.Matches($@"^Change \d+ \+{number}$", await subscriber.NextAsync());
        }
    }
}
