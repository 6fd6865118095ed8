using CsCheck;
using Wend.Engine.Runtime;
using Wend.Tests.Model;

namespace Wend.Tests.Engine;

public class SearchProperties
{
    private const int CasesPerSeed = 60;

    public static TheoryData<int> SiteCounts => [1, 2, 3, 5, 8];

    [Theory, MemberData(nameof(SiteCounts))]
    public void Every_strategy_equals_the_obvious_evaluator(int siteCount)
    {
        var withRows = 0;
        foreach (var (sources, paths, from) in Gen.Select(Generators.Sources, Generators.Path.Array[4], Generators.Starts)
            .Take(CasesPerSeed, seed: siteCount))
        {
            var sites = new LocalSites(siteCount).Put(sources.Select(source => (source.Name, (string?)source.Text)));
            withRows += paths.Count(path => Check(sites, sources, path, from));
        }
        Assert.InRange(withRows, CasesPerSeed * 2, int.MaxValue);
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void Answers_follow_replaced_and_deleted_sources(int siteCount)
    {
        var sites = new LocalSites(siteCount);
        Dictionary<string, ModelSource?> present = [];
        foreach (var (batch, path, from) in Gen.Select(Generators.Batch, Generators.Path, Generators.Starts)
            .Take(CasesPerSeed, seed: 100 + siteCount))
        {
            sites.Put(batch.Select(change => (change.Name, change.Source?.Text)));
            foreach (var (name, source) in batch) present[name] = source;
            Check(sites, [.. present.Values.OfType<ModelSource>()], path, from);
        }
    }

    private static IEnumerable<StrategyChoice> ChoicesFor(int siteCount)
    {
        int[] all = [.. Enumerable.Range(0, siteCount)];
        foreach (var strategy in Enum.GetValues<Strategy>()) yield return StrategyChoice.For(strategy, [all]);

        // As in a cluster: several sites to a worker, and a change of strategy part of the way.
        var slow = new SearchClock(new TickingTime(TimeSpan.FromSeconds(1)));
        yield return StrategyChoice.For(Strategy.Auto, [.. all.Chunk(3)]) with { Clock = slow };

        // As if the product graph were too large for one process.
        yield return StrategyChoice.For(Strategy.Frontier, [all]) with { ShareGathered = 0 };
    }

    /// <summary>Returns whether the answer has rows.</summary>
    private static bool Check(LocalSites sites, ModelSource[] sources, ModelPath path, string[] from)
    {
        var graph = new ModelGraph(sources);
        var starts = from.Length == 0 ? graph.Starts : from.Where(graph.Texts.ContainsKey).Distinct();
        var distances = starts.SelectMany(
            start => path.EndsFrom(graph, start),
            (start, end) => KeyValuePair.Create((From: start, To: end.Key), end.Value)).ToDictionary();

        foreach (var choice in ChoicesFor(sites.Layout.SiteCount))
        {
            try
            {
                var spec = new QuerySpec(path.Text) { From = [.. from] };
                CheckRows(sites, spec, choice, distances.GroupBy(pair => (From: "", pair.Key.To), pair => pair.Value)
                    .ToDictionary(end => end.Key, end => end.Min()));
                CheckRows(sites, spec with { Pairs = true }, choice, distances);
            }
            catch (Exception error)
            {
                Assert.Fail(
                    $"{path} from [{string.Join(", ", from)}], {choice.Reason}, on\n{string.Join('\n', sources)}\n{error}");
            }
        }
        return distances.Count > 0;

        void CheckRows(
            LocalSites sites, QuerySpec spec, StrategyChoice choice, Dictionary<(string From, string To), int> expected)
        {
            var (plain, witnessed) = (sites.Ask(spec, choice), sites.Ask(spec with { Witness = true }, choice));
            Assert.Equal(expected.Keys.Order(), plain.Rows.Select(row => (row.Text("from") ?? "", row.Text("node")!)).Order());
            Assert.Equal(expected.Count, sites.Ask(spec with { CountOnly = true }, choice).Outcome.RowCount);
            Assert.Equal(plain.Nodes.Order(), witnessed.Nodes.Order());
            foreach (var row in witnessed.Rows)
            {
                var (via, steps) = (row.Texts("via"), row.Texts("steps"));
                Assert.Contains(via[0], spec.Pairs ? [row.Text("from")!] : starts);
                Assert.Equal(row.Text("node"), via[^1]);
                Assert.True(path.Matches(graph, via, steps), $"{row} is not a matching route");
                Assert.Equal(expected[(row.Text("from") ?? "", via[^1])], steps.Length);
            }
        }
    }
}
