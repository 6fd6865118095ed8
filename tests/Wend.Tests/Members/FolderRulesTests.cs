using Wend.Client;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class FolderRulesTests
{
    [Fact]
    public async Task A_source_gets_its_folders_options_through_any_member()
    {
        const string linking = """{"see": "/top.json"}""";
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4"] };
        await cluster.StartAsync(0, 1);
        await cluster.SettleAsync(0, 1);
        var folder = new WriteBatch
        {
            Put = [SourcePut.OfText("site/top.json", "{}") with { Root = "site/" }],
            Read = new ReadSettings { Links = ["see"] },
        };
        await cluster[0].Client.WriteAsync(folder, null, Repository.Cancellation);

        foreach (var member in (int[])[0, 1])
        {
            await cluster[member].Client.PutAllAsync(($"site/deep/{member}.json", linking));
            Assert.Equal(["site/top.json"], await cluster[member].Client.AskAsync("~>", $"site/deep/{member}.json"));
        }
    }
}
