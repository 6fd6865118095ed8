using Wend.Client;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class OutsideTableTests
{
    [Fact]
    public async Task Each_member_asks_the_table_for_its_own_keys()
    {
        using var store = new TestStore("postgres");
        Postgres.Execute(store.Location, "create table half as select n, n / 2 as half from generate_series(1, 1000) n");
        string[] options = ["--sites", "4", "--attach", $"own={store.Location}"];
        await using var cluster = new LocalCluster(store.Location) { Options = options };
        await cluster.StartAsync(0, 1);
        await cluster.SettleAsync(0, 1);
        await cluster[0].Client.PutAllAsync([.. Enumerable.Range(100, 20).Select(n => ($"{n}.json", $$"""{"n": {{n}}}"""))]);

        var halved = new Query("""
            extern half(+N, Half) = own "half".
            at(N) :- _ {n = T}, N = number(T).
            at(H) :- at(N), half(N, H).
            ?- at(N).
            """) { Count = true };

        // 100 to 119, 50 to 59, 25 to 29, 12 to 14, 7, 6, 3, 1 and 0.
        Assert.Equal(43, (await cluster[1].Client.Query(halved).CompleteAsync(Repository.Cancellation)).Count);
    }
}
