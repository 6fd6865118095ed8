using Wend.Client;
using Wend.Tests.Model;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class MediatorTests
{
    [Fact]
    public async Task Members_answer_searches_exports_casts_and_types_as_one_process_does()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "4"] };
        await using var alone = await TestServer.StartAsync();
        await cluster.StartAsync(0, 1);
        await cluster.SettleAsync(0, 1);
        (string, string)[] sources =
        [
            .. Generators.Sources.Take(1, seed: 4).Single().Select(source => (source.Name, source.Text)),
            ("e.rules", """size(X, count(Y)) :- X {_} Y. export size. export "all" {doc: {"$ref": N}} :- doc(D), N = id(D)."""),
        ];
        await cluster[0].Client.PutAllAsync(sources);
        await alone.Client.PutAllAsync(sources);

        Query[] queries =
        [
            new("x 1") { Language = QueryLanguage.Search, Find = "_*[_]" },
            new("a 2") { Language = QueryLanguage.Search, By = SearchBy.Links },
            new("doc.$ref->size") { From = ["all"] },
            new("select X from _*[is A] X order by X") { Schema = "A { a!: any, ... }" },
            new("?- doc(D), D {((_|@href|->)+) as ?P} _X, N = id(_X)."),
            new("infer types") { Language = QueryLanguage.Schema },
        ];
        foreach (var query in queries)
        {
            async Task<IEnumerable<string>> RowsOfAsync(IWendDatabase database) =>
                (await database.Query(query).ToListAsync(Repository.Cancellation)).Select(row => row.Json.GetRawText());

            Assert.NotEmpty(await RowsOfAsync(alone.Client));
            Assert.Equal(await RowsOfAsync(alone.Client), await RowsOfAsync(cluster[1].Client));
        }

        var routed = cluster[1].Client.Query(queries[0] with { Witness = true });
        Assert.Contains("\"via\"", (await routed.FirstAsync(Repository.Cancellation)).Json.GetRawText());
    }
}
