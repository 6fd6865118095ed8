using Wend.Engine.Runtime;

namespace Wend.Tests.Engine;

/// <summary>Graphs large enough for a search to pull, and for pairs to be counted many starts at a time.</summary>
public class LargeGraphProperties
{
    private static readonly string[] Paths = ["a+", "(a|b)*.c", "^a+", "(a.b)+", "_*", "(a|^b)+.^c", "(!a)+", "r7|a*.r3"];

    [Theory, InlineData(2, 3000, 4), InlineData(3, 2000, 12), InlineData(8, 40_000, 5)]
    public void Pulling_finds_what_pushing_does_also_after_changes(int siteCount, int nodeCount, int degree)
    {
        var (random, sites) = (new Random(siteCount), new LocalSites(siteCount));
        sites.Put(("all.edges", EdgesOf(random, nodeCount, nodeCount * degree)));
        foreach (var extra in (int[])[0, 60, 20])
        {
            sites.Put(("more.edges", EdgesOf(random, nodeCount + 20, extra)));
            foreach (var spec in Paths.Select(path => new QuerySpec(path) { From = ["0", "1", "2"], CountOnly = true }))
            {
                // A worker for each site sees only part of the graph, and so never pulls.
                Assert.Equal(
                    sites.Ask(spec with { Strategy = Strategy.Frontier }).Outcome.RowCount, sites.Ask(spec).Outcome.RowCount);
            }
        }
    }

    [Theory, InlineData(300, 400, 9), InlineData(500, 900, 0), InlineData(400, 3000, 9), InlineData(20_000, 9000, 0)]
    public void Counted_pairs_are_the_listed_ones(int nodeCount, int edgeCount, int changeCount)
    {
        var (random, sites) = (new Random(nodeCount), new LocalSites(2));
        sites.Put(("all.edges", EdgesOf(random, nodeCount, edgeCount)))
            .Put(("more.edges", EdgesOf(random, nodeCount, changeCount)));
        string[] paths = [.. Paths[..4], "c.c?|b", "(r1|r2|c).^b?"];
        foreach (var spec in paths.Select(path => new QuerySpec(path) { Pairs = true }))
        {
            var listed = sites.Ask(spec).Outcome.RowCount;
            Assert.All(
                [Strategy.Auto, Strategy.Frontier],
                strategy =>
                    Assert.Equal(listed, sites.Ask(spec with { CountOnly = true, Strategy = strategy }).Outcome.RowCount));
        }
    }

    [Theory, InlineData(300, 500), InlineData(300, 3000), InlineData(9000, 20_000)]
    public void A_goal_with_both_ends_holds_if_the_one_is_among_the_ends_from_the_other(int nodeCount, int edgeCount)
    {
        var (random, sites) = (new Random(edgeCount), new LocalSites(2));
        sites.Put(("all.edges", EdgesOf(random, nodeCount, edgeCount))).Put(("more.edges", EdgesOf(random, nodeCount, 9)));
        HashSet<bool> outcomes = [];
        foreach (var path in Paths)
        {
            var start = $"{random.Next(20)}";
            var ends = sites.Ask(path, start).Nodes;
            foreach (var end in Enumerable.Range(0, 8).Select(_ => $"{random.Next(nodeCount / 3)}").Append(start))
            {
                var holds = sites.Ask(new QuerySpec($$"""?- "{{start}}" {{{path}}} "{{end}}".""")).Rows is [_];
                Assert.True(ends.Contains(end) == holds, $"{path} from {start} to {end}");
                outcomes.Add(holds);
            }
        }
        Assert.Equal(2, outcomes.Count);
    }

    [Fact]
    public void A_goal_with_both_ends_stops_where_its_searches_meet()
    {
        var tree = string.Concat(Enumerable.Range(2, 30_000).Select(node => $"{node / 2},child,{node}\n"));

        var answer = LocalSites.With(("tree.edges", tree)).Ask(new QuerySpec("""?- "1" {child+} "29999"."""));

        Assert.Single(answer.Rows);
        Assert.InRange(answer.Outcome.Visited, 1, 200);
    }

    // Low numbers are hubs, and the labels r0 to r39 are too rare for tables of their own.
    private static string EdgesOf(Random random, int nodeCount, int edgeCount)
    {
        int Node() => random.Next(1 + random.Next(nodeCount));
        string Label() => random.Next(20) == 0 ? $"r{random.Next(40)}" : $"{"aaabbc"[random.Next(6)]}";
        return "from,label,to\n" + string.Concat(Enumerable.Range(0, edgeCount).Select(_ => $"{Node()},{Label()},{Node()}\n"));
    }
}
