using Wend.Client;

namespace Wend.Tests.Members;

[Collection(nameof(ClusterOfProcesses))]
public class AnswerTests
{
    private static readonly Query[] Queries =
    [
        new("a+") { From = ["0"] },
        new("(a|^b)+") { From = ["7"], Count = true },
        new("b.b") { Pairs = true },
        new("(_*.a.@href=>)*") { From = ["page0.html"] },
        new("_*.a.@href[=> and not ->]"),
        new("(~>|^~>){2}") { From = ["page0.html"] },
        new("(^=>.^@href.^_*)+[html]") { From = ["page3.html"] },
        new("//a[contains(@href, 'gone')]"),
        new("select D, T, n: count(*) from [html] D, D._*.a.@href=> T, a N where N = length(id(T)) group by D, T"),
        new("link(P, Q) :- doc(P), P {_*.a.@href=>} Q. n(Q, count(P)) :- link(P, Q), not link(Q, P). ?- n(Q, N)."),
        new("same(X, Y) :- P {b} X, P {b} Y. same(X, Y) :- P {b} X, same(P, Q), Q {b} Y. ?- same(X, Y), X != Y."),
        new("linksTo{2}") { Pairs = true },
        new("links. inverse {_*}: {b} by {b}.") { Language = QueryLanguage.Check },
        new("schema 'f'.")
        {
            Language = QueryLanguage.Check,
            Parameters = new Dictionary<string, object> { ["f"] = "A { a: A, text|filler|rows|html: any }" },
        },
        new("rows") { From = ["wide.json"] },
        new("text") { From = ["large.json"] },
    ];

    [Fact]
    public async Task Every_strategy_on_every_member_gives_the_answer_of_one_process()
    {
        using var store = new TestStore("postgres");
        await using var cluster = new LocalCluster(store.Location) { Options = ["--sites", "6"] };
        await using var single = await TestServer.StartAsync();

        // The seed comes last.
        await cluster.StartAsync(2, 1);
        await cluster.StartAsync(0);
        var sources = Sources();
        await single.Client.PutAllAsync(sources);
        await cluster[1].Client.PutAllAsync(sources);
        await cluster.SettleAsync(0, 1, 2);

        foreach (var query in Queries)
        {
            var expected = await AnswerAsync(single.Client, query);
            Assert.NotEmpty(expected);
            foreach (var (member, strategy) in Enumerable.Range(0, 3)
                .SelectMany(member => Enum.GetValues<QueryStrategy>().Select(strategy => (member, strategy))))
            {
                var actual = await AnswerAsync(cluster[member].Client, query with { Strategy = strategy });
                Assert.True(expected.SequenceEqual(actual), $"{query.Text} by {strategy} on member {member}");
            }
        }
        var cancelled = await Operating.RunningQueryTests.CancelAQueryAsync(cluster[1].Client, cluster[2].Client);
        Assert.Equal(cluster.AddressOf(1), cancelled["member"]);
        await cluster[0].Client.DeleteAsync("numbers.json", Repository.Cancellation);

        Assert.Equal(200_000, (await cluster[0].Client.AskAsync("rows", "wide.json")).Length);
        for (var member = 0; member < 3; member++)
        {
            Assert.True(sources[0].Text == await cluster[member].Client.TextOfAsync("large.json"));
        }
        Assert.All((await cluster[2].Client.DescribeAsync(Repository.Cancellation)).Sites, site =>
            Assert.InRange(site.Edges, 1, long.MaxValue));

        await using var cold = await cluster.OpenColdAsync();
        foreach (var query in Queries) Assert.Equal(await AnswerAsync(single.Client, query), await AnswerAsync(cold, query));
    }

    private static (string Name, string Text)[] Sources()
    {
        var random = new Random(5);
        string Edge(int number) => $"{random.Next(3000)},{(number % 10 == 0 ? 'b' : 'a')},{random.Next(3000)}";
        string Page(int number) =>
            $"<p id=top><a href=page{(number + 1) % 40}.html#top>on</a><a href=page{random.Next(40)}#gone>off</a>";
        var filler = string.Join(',', Enumerable.Range(0, 50).Select(_ => $"\"{random.GetHexString(1 << 20)}\""));
        return
        [
            ("large.json", $$"""{"text": "end", "filler": [{{filler}}]}"""),
            ("site.rules", "linksTo(P, Q) :- doc(P), P {_*.a.@href=>} Q."),
            ("wide.json", $$"""{"rows": [{{string.Join(',', Enumerable.Range(0, 200_000))}}]}"""),
            ("g.edges", string.Join('\n', Enumerable.Range(0, 12_000).Select(Edge).Append("0,a,1"))),
            .. Enumerable.Range(0, 40).Select(number => ($"page{number}.html", Page(number))),
        ];
    }

    private static async Task<string[]> AnswerAsync(IWendDatabase client, Query query)
    {
        var result = client.Query(query);
        var rows = await result.Select(row => row.ToString()).ToListAsync(Repository.Cancellation);
        return result.Summary.Count == 0 ? [] : [$"{result.Summary.Count}", .. rows.Order(StringComparer.Ordinal)];
    }
}

/// <summary>
/// Several members already fill a small machine, and a starved member is taken for dead. So these tests run alone, or
/// beside work of a low priority.
/// </summary>
[CollectionDefinition(nameof(ClusterOfProcesses), DisableParallelization = true)]
public sealed class ClusterOfProcesses;
