using System.Text;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Engine;

public class StrategyTests
{
    private static readonly SiteLayout TwoSites = new(2);

    [Fact]
    public void Closure_takes_as_many_steps_for_ten_crossings_as_for_ten_thousand()
    {
        var (few, many) = (FollowZigzag(10, Strategy.Closure), FollowZigzag(10_000, Strategy.Closure));

        Assert.Equal((10, 10_000), (few.RowCount, many.RowCount));
        Assert.Equal((2, few.Messages), (many.Rounds, many.Messages));
        Assert.Equal(2, few.Rounds);
    }

    [Fact]
    public void Frontier_takes_a_round_for_each_crossing() => Assert.Equal(101, FollowZigzag(100, Strategy.Frontier).Rounds);

    [Fact]
    public void Auto_takes_one_round_in_one_process() => Assert.Equal(1, FollowZigzag(100, Strategy.Auto).Rounds);

    [Theory, InlineData(0, nameof(Strategy.Frontier), 1001, 1001), InlineData(100, nameof(Strategy.Closure), 3, 30)]
    public void Auto_changes_to_closure_only_if_rounds_cost_time(int microseconds, string strategy, int least, int most)
    {
        var clock = new SearchClock(new TickingTime(TimeSpan.FromMicroseconds(microseconds)));
        var outcome = FollowZigzag(1000, Strategy.Auto, StrategyChoice.For(Strategy.Auto, [[0], [1]]) with { Clock = clock });

        Assert.Equal((1000, strategy), (outcome.RowCount, $"{outcome.Strategy}"));
        Assert.InRange(outcome.Rounds, least, most);
    }

    [Fact]
    public void Summaries_serve_other_starts_until_their_edges_change()
    {
        var sites = new LocalSites(2).Put(("chain.edges", ChainOf(5000)));
        var choice = StrategyChoice.For(Strategy.Closure, [[0, 1]]);
        QueryOutcome From(int start) =>
            sites.Ask(new QuerySpec("edge+") { From = [$"{start}"], CountOnly = true }, choice).Outcome;

        var first = From(0);
        sites.Put(("other.json", "{}"));
        var second = From(1000);
        sites.Put(("more.edges", "5000,5001\n5001,0"));

        Assert.Equal((5000, 4000, 5002), (first.RowCount, second.RowCount, From(1000).RowCount));
        Assert.InRange(second.Bytes, 1, first.Bytes / 10);
    }

    [Fact]
    public void A_changed_edge_costs_a_patch_of_the_summaries()
    {
        var sites = new LocalSites(2).Put(("chain.edges", ChainOf(5000)));
        var choice = StrategyChoice.For(Strategy.Closure, [[0, 1]]);
        QueryOutcome Ask() => sites.Ask(new QuerySpec("edge+") { From = ["4990"], CountOnly = true }, choice).Outcome;

        var first = Ask();
        sites.Put(("more.edges", "5000,5001\n5001,4980"));
        var added = Ask();
        sites.Put(("more.edges", "5000,5001"));
        var removed = Ask();

        Assert.Equal((10, 22, 11), (first.RowCount, added.RowCount, removed.RowCount));
        Assert.All([added, removed], later => Assert.InRange(later.Bytes, 1, first.Bytes / 10));
        Assert.All([added, removed], later => Assert.InRange(later.Visited, 1, first.Visited / 10));
    }

    [Theory, InlineData("a+"), InlineData("(a.^b)*"), InlineData("a*.b.(a|b)?"), InlineData("(_[. != \"7\"])+")]
    public void Patched_summaries_lead_where_rounds_do(string path)
    {
        var random = new Random(path.Length);
        string Edge() => $"{random.Next(300)},{"ab"[random.Next(2)]},{random.Next(300)}\n";
        string Edges(int count) => string.Concat(Enumerable.Range(0, count).Select(_ => Edge()));
        var everyNode = string.Concat(Enumerable.Range(0, 300).Select(at => $"{at},c,x\n"));
        var sites = new LocalSites(3).Put(("base.edges", Edges(600) + everyNode));
        var choice = StrategyChoice.For(Strategy.Closure, [[0, 1, 2]]);
        for (var round = 0; round < 60; round++)
        {
            sites.Put(($"{random.Next(6)}.edges", Edges(1 + random.Next(4))));
            var spec = new QuerySpec(path) { From = [$"{random.Next(300)}", $"{random.Next(300)}"] };

            Assert.Equal(sites.Ask(spec with { Strategy = Strategy.Frontier }).Lines, sites.Ask(spec, choice).Lines);
        }
    }

    [Fact]
    public void Auto_walks_summaries_that_it_has_at_once()
    {
        var sites = new LocalSites(2).Put(("chain.edges", ChainOf(1000)));
        var clock = new SearchClock(new TickingTime(TimeSpan.FromMilliseconds(1)));
        var choice = StrategyChoice.For(Strategy.Auto, [[0], [1]]) with { Clock = clock };
        QueryOutcome From(int start) =>
            sites.Ask(new QuerySpec("edge+") { From = [$"{start}"], CountOnly = true }, choice).Outcome;

        From(0);
        var again = From(500);

        Assert.Equal((500, 2), (again.RowCount, again.Rounds));
    }

    [Theory, InlineData(true, false), InlineData(false, true), InlineData(true, true)]
    public void Pairs_and_routes_that_stay_with_the_workers_are_the_same_rows(bool pairs, bool witness)
    {
        var sites = new LocalSites(3).Put(("chain.edges", ChainOf(90)));
        var spec = new QuerySpec("edge+") { Pairs = pairs, Witness = witness };
        var spread = StrategyChoice.For(Strategy.Frontier, [[0, 1, 2]]) with { ShareGathered = 0 };

        Assert.Equal(sites.Ask(spec).Lines, sites.Ask(spec, spread).Lines);
        Assert.Equal(sites.Ask(spec).Lines[..70], sites.Ask(spec with { Limit = 70 }, spread).Lines);
    }

    // The chain has 1,001 nodes, of which the 10th and 11th have a tag.
    [Theory]
    [InlineData("next*[tag]", nameof(Strategy.Auto), 2, 2100)]
    [InlineData("next*[tag]", nameof(Strategy.Frontier), 2, 3100)]
    [InlineData("(next[not tag])*", nameof(Strategy.Auto), 10, 30)]
    public void A_condition_does_not_repeat_the_search(string path, string strategy, int rowCount, int mostVisits)
    {
        var chain = string.Concat(Enumerable.Range(0, 1000).Select(at => $"{at},next,{at + 1}\n"));
        var spec = new QuerySpec(path) { From = ["0"], Strategy = Enum.Parse<Strategy>(strategy) };

        var outcome = new LocalSites(2).Put(("chain.edges", chain + "10,tag,x\n11,tag,x")).Ask(spec).Outcome;

        Assert.Equal(rowCount, outcome.RowCount);
        Assert.InRange(outcome.Visited, 1, mostVisits);
    }

    [Fact]
    public void A_hub_with_a_thousand_inputs_and_outputs_does_not_cost_a_million_pairs()
    {
        // start -> 1,000 on site 0 -> 1,000 inputs of site 1 -> the hub -> 1,000 outputs, which are on site 0.
        var (near, far) = (NamesOn(0, 2001), NamesOn(1, 1001));
        var edges = new StringBuilder();
        for (var at = 0; at < 1000; at++)
        {
            edges.Append(
                $"{near[2000]},{near[at]}\n{near[at]},{far[at]}\n{far[at]},{far[1000]}\n{far[1000]},{near[1000 + at]}\n");
        }

        var spec = new QuerySpec("edge+") { From = [near[2000]], CountOnly = true, Strategy = Strategy.Closure };
        var outcome = new LocalSites(2).Put(("hub.edges", edges.ToString())).Ask(spec).Outcome;

        Assert.Equal(3001, outcome.RowCount);
        Assert.InRange(outcome.Bytes, 1, 100_000);
    }

    [Fact]
    public void A_chain_of_a_million_edges_needs_no_deep_stack()
    {
        var sites = new LocalSites(2).Put(("chain.edges", ChainOf(1_000_000)));
        var spec = new QuerySpec("edge+") { From = ["0"], CountOnly = true };

        Assert.Equal(1_000_000, sites.Ask(spec).Outcome.RowCount);
        Assert.Equal(1_000_000, sites.Ask(spec with { Strategy = Strategy.Closure, Pairs = true }).Outcome.RowCount);
    }

    [Fact]
    public void Rows_come_by_source_name_then_in_document_order_across_pages()
    {
        string[] names = [.. Enumerable.Range(0, 12).Select(number => $"{number}.json").Order(StringComparer.Ordinal)];
        var sites =
            new LocalSites(5).Put(names.Select(name => (name, (string?)$"[{string.Join(',', Enumerable.Range(0, 2000))}]")));
        string[] expected = [.. names.SelectMany(name => Enumerable.Range(0, 2000).Select(item => $"{name}#/{item}"))];

        foreach (var spec in (QuerySpec[])
        [
            new("item"),
            new("item") { Strategy = Strategy.Frontier },
            new("item") { Pairs = true },
            new("item") { Witness = true },
        ])
        {
            Assert.Equal(expected, sites.Ask(spec).Nodes);
            Assert.Equal(expected[..9001], sites.Ask(spec with { Limit = 9001 }).Nodes);
            Assert.Empty(sites.Ask(spec with { Limit = 0 }).Nodes);
        }
    }

    [Fact]
    public void A_query_past_its_memory_limit_is_refused()
    {
        var sites = LocalSites.With(
            ("ring.edges", string.Concat(Enumerable.Range(0, 20_000).Select(at => $"{at},{(at + 1) % 20_000}\n"))));

        var problem = Assert.Throws<ProblemException>(() =>
            sites.Ask(new QuerySpec("edge{900}") { Limits = Limits.Default.With(Limit.QueryMemory, 1) }));

        Assert.Equal(ProblemKind.OverLimit, problem.Kind);
    }

    private static string ChainOf(int length) => string.Concat(Enumerable.Range(0, length).Select(at => $"{at},{at + 1}\n"));

    private static string[] NamesOn(int site, int count) =>
    [
        .. Enumerable.Range(0, int.MaxValue).Select(number => $"n{number}")
            .Where(name => TwoSites.SiteOfName(Encoding.UTF8.GetBytes(name)) == site).Take(count),
    ];

    /// <summary>Follows a chain in which every edge crosses between two sites.</summary>
    private static QueryOutcome FollowZigzag(int crossings, Strategy strategy, StrategyChoice? choice = null)
    {
        string[] chain =
        [
            .. NamesOn(0, crossings).Zip(NamesOn(1, crossings)).SelectMany(pair => (string[])[pair.First, pair.Second])
                .Take(crossings + 1),
        ];
        var sites =
            new LocalSites(2).Put(("chain.edges", string.Concat(chain.Zip(chain.Skip(1), (from, to) => $"{from},{to}\n"))));
        return sites.Ask(new QuerySpec("edge+") { From = [chain[0]], CountOnly = true, Strategy = strategy }, choice).Outcome;
    }
}
