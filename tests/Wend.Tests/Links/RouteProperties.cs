using Wend.Engine.Runtime;

namespace Wend.Tests.Links;

public class RouteProperties
{
    [Theory, InlineData(1, 30), InlineData(3, 90), InlineData(2, 200)]
    public void A_route_is_the_shortest_chain_that_takes_the_earliest_links(int siteCount, int pageCount)
    {
        var random = new Random(pageCount);
        int[] TargetsOfPage() => [.. Enumerable.Range(0, random.Next(5)).Select(_ => random.Next(pageCount + 2))];
        int[][] targets = [.. Enumerable.Range(0, pageCount).Select(_ => TargetsOfPage())];
        var pages = targets.Select((own, page) =>
            ($"{page}.html", (string?)string.Concat(own.Select(to => $"<a href={to}.html>x</a>"))));
        var sites = new LocalSites(siteCount).Put(pages);

        // Many loose links have no index, so only the second turn is sure to search from both ends.
        for (var turn = 0; turn < 2; turn++, sites.Compact())
        {
            for (var trial = 0; trial < 40; trial++)
            {
                var (start, goal) = (random.Next(pageCount), random.Next(pageCount));
                var spec = new QuerySpec($"route \"{start}.html\" \"{goal}.html\".") { Strategy = (Strategy)(trial % 2) };

                var found = sites.Ask(spec).Rows.Select(row => row.GetProperty("target").GetString());

                Assert.Equal(StepsOfFirstChain(targets, start, goal).Select(page => $"{page}.html"), found);
            }
        }
    }

    private static int[] StepsOfFirstChain(int[][] targets, int start, int goal)
    {
        HashSet<int> seen = [start];
        for (Queue<int[]> chains = new([[start]]); chains.TryDequeue(out var chain);)
        {
            if (chain[^1] == goal) return chain[1..];
            foreach (var next in (targets.ElementAtOrDefault(chain[^1]) ?? []).Where(seen.Add)) chains.Enqueue([.. chain, next]);
        }
        return [];
    }
}
