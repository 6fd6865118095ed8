using CsCheck;
using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Tests.Model;

namespace Wend.Tests.Search;

public class SearchProperties
{
    private static readonly Gen<(string[] Words, int Within, bool IsByLinks)> Searches = Gen.Select(
        Generators.AnyOf("X", "1", "2", "10", "3", "c", "b", "7").Array[1, 3].Select(words => words.Distinct().ToArray()),
        Gen.Int[0, 7],
        Gen.Int[0, 3].Select(dice => dice == 0));

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(5)]
    public void A_search_agrees_with_the_model_on_any_sites_and_after_updates(int siteCount)
    {
        var rowCount = 0;
        var trials = Gen.Select(Generators.Sources, Gen.Select(Generators.Batch, Searches).Array[7]);
        foreach (var (first, steps) in trials.Take(12, seed: siteCount))
        {
            var sources = first.ToDictionary(source => source.Name);
            var sites = new LocalSites(siteCount).Put(first.Select(source => (source.Name, (string?)source.Text)));
            foreach (var (batch, (words, within, isByLinks)) in steps)
            {
                sites.Put(batch.Select(change => (change.Name, change.Source?.Text)));
                foreach (var (name, source) in batch)
                {
                    if (source is null) sources.Remove(name);
                    else sources[name] = source;
                }

                var spec =
                    new QuerySpec(string.Join(' ', words)) { Language = Language.Search, Within = within, IsByLinks = isByLinks };
                var answer = sites.Ask(spec);
                var model = new ModelSearch(new ModelGraph(sources.Values), isByLinks);
                Check(answer, model, words, within);
                Check(sites.Ask(spec with { Witness = true, Strategy = Strategy.Frontier }), model, words, within);
                Assert.Equal(answer.Lines, sites.Ask(spec with { Strategy = Strategy.Frontier }).Lines);
                Assert.Equal(answer.Lines.Take(3), sites.Ask(spec with { Limit = 3, Strategy = Strategy.Frontier }).Lines);
                foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Frontier])
                {
                    var most = (2 * answer.Rows.Length / 3) + 1;
                    Assert.Equal(answer.Lines.Take(most), sites.Ask(spec with { Limit = most, Strategy = strategy }).Lines);
                }
                Assert.Equal(answer.Rows.Length, sites.Ask(spec with { CountOnly = true }).Outcome.RowCount);
                rowCount += answer.Rows.Length;
            }
        }
        Assert.InRange(rowCount, 1000, int.MaxValue);
    }

    private static void Check(Answer answer, ModelSearch model, string[] words, int within)
    {
        var distances = Array.ConvertAll(words, word => model.DistancesFrom(model.HoldersOf(word), within));
        var expected = distances[0].Keys.Where(node => distances.All(near => near.ContainsKey(node)))
            .Select(node => (Node: node, Score: distances.Sum(near => near[node])));
        var found = answer.Rows.Select(row => (Node: row.Text("node")!, Score: row.GetProperty("score").GetInt32())).ToList();
        Assert.Equal(expected.Order(), found.Order());
        Assert.Equal(found.Select(row => row.Score).Order(), found.Select(row => row.Score));

        foreach (var row in answer.Rows.Where((_, at) => at % 5 == 0))
        {
            foreach (var (word, nearest) in words.Zip(row.GetProperty("nearest").EnumerateArray()))
            {
                var (node, holder, distance) =
                    (row.Text("node")!, nearest.Text("node")!, nearest.GetProperty("distance").GetInt32());
                Assert.Contains(holder, model.HoldersOf(word));
                Assert.Equal(distance, model.DistancesFrom([holder], within)[node]);
                if (!nearest.TryGetProperty("via", out _)) continue;

                string[] route = [.. nearest.Texts("via")];
                Assert.Equal((node, holder, distance), (route[0], route[^1], route.Length - 1));
                Assert.True(model.IsRoute(route), string.Join(' ', route));
            }
        }
    }
}
