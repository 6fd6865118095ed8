using CsCheck;
using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Tests.Model;
using Wend.Tests.XPath;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Engine;

public class IndexProperties
{
    private static readonly Gen<string> Edges = AnyOf("a", "b", "_", "_*", "_*.a", "_*.b", "(a|c)+", "@id", "a?", "!a", "_{2}");

    private static readonly Gen<string> Test = Gen.Select(
        AnyOf(".", "_", "a", "@id", "_*.b"),
        AnyOf(
            "$ = 1",
            "$ != 2",
            "$ < 3",
            "$ >= 2",
            "$ = \"x\"",
            "$ < \"2\"",
            "$ >= \"10\"",
            "$ != \"i0\"",
            "contains($, \"1\")",
            "$"),
        (path, test) => test.Replace("$", path)).Where(test => test != ".");

    private static readonly Gen<string> Twig = Gen.Select(
        Edges, Test, AnyOf("{0}", "{0}", "not {0}", "{0} and {1}", "{0} or not {1}", "_[{0}]"), Test, Edges,
        (first, one, shape, other, last) => $"{first}[{string.Format(null, shape, one, other)}].{last}");

    private static readonly Gen<QuerySpec> Query = Gen.OneOf(
        Twig.Select(text => new QuerySpec(text)),
        Twig.Select(text => new QuerySpec($"select X, n: count(X._) from ({text}) X")),
        Generators.Path.Select(Starts, (path, from) => new QuerySpec(path.Text) { From = [.. from] }),
        XPathProperties.Expression.Select(text => new QuerySpec(text) { Language = Language.XPath }));

    [Theory, InlineData(1), InlineData(2), InlineData(5)]
    public void Answers_are_the_same_with_indexes_and_without_while_sources_change(int siteCount)
    {
        // With these unchanged, a summary outlives several batches before it is made again.
        var sites = new LocalSites(siteCount).Put(Enumerable.Range(0, 30 * siteCount)
            .Select(number => SourceNamed($"kept{number}.{(number % 4 == 0 ? "json" : "xml")}").Take(1, number).Single())
            .Select(source => (source.Name, (string?)source.Text)));
        List<string> notes = [];
        var staleCount = 0;
        foreach (var (batch, specs) in Gen.Select(Batch, Query.Array[16]).Take(40, seed: 800 + siteCount))
        {
            sites.Put(batch.Select(change => (change.Name, change.Source?.Text)));
            staleCount += sites.Partitions.Any(partition => !partition.Index.ChangedSlots.IsEmpty) ? 1 : 0;
            foreach (var spec in specs.Select((spec, number) => spec with { Strategy = (Strategy)(number % 3) }))
            {
                var expected = sites.Ask(spec with { Without = Optimisations.Indexes }).Lines;
                var indexed = sites.Ask(spec with { Analyse = true });
                Assert.True(expected.SequenceEqual(indexed.Lines), spec.Text);
                Assert.True(expected.Length == sites.Ask(spec with { CountOnly = true }).Outcome.RowCount, spec.Text);
                notes.AddRange(indexed.Outcome.Analysis!);
            }
        }

        Assert.InRange(staleCount, 20, 40);
        Assert.InRange(notes.Count(note => note.Contains("from the value index", StringComparison.Ordinal)), 100, int.MaxValue);
    }

    [Theory]
    [InlineData("//v[contains(., 'e12')]"), InlineData("//v[starts-with(., 'name7')]"), InlineData("//v[. > 'x']")]
    [InlineData("//v[. != 'x']"), InlineData("//v[@n >= 150]"), InlineData("//v[@n != 3]"), InlineData("//v[@n < '1e1']")]
    [InlineData("r.v[contains(., \"me19\")]"), InlineData("r.v[@n = 10]"), InlineData("r.v[. >= \"name50\"]")]
    public void A_value_index_with_many_values_finds_what_reading_them_does(string query)
    {
        var numbered = string.Concat(Enumerable.Range(0, 300).Select(n => $"<v n='{n}'>name{n}</v>"));
        var sites = LocalSites.With(("d.xml", $"<r><v n='1e1'/><v n='NaN'/>{numbered}</r>"));
        Assert.Equal(
            sites.Ask(new QuerySpec(query) { Without = Optimisations.Indexes }).Lines,
            sites.Ask(new QuerySpec(query) { Analyse = true }).Lines);
    }

    [Fact]
    public void A_selective_query_looks_at_a_few_nodes_once_it_has_been_asked_twice()
    {
        var sites =
            new LocalSites(2).Put(Enumerable.Range(0, 500).Select(n => ($"{n}.xml", (string?)$"<a><b k='{n}'><c/></b></a>")));
        long[] visited = [.. Enumerable.Range(0, 3).Select(_ => sites.Ask("_*.b[@k = 7].c").Outcome.Visited)];
        Assert.InRange(visited[0], 1000, long.MaxValue);
        Assert.InRange(visited[2], 1, 20);
    }

    [Fact]
    public async Task Large_indexes_are_made_beside_the_queries_that_ask_for_them()
    {
        var items = string.Concat(Enumerable.Range(0, 120_000).Select(n => $"<b k='{n}'/>"));
        var sites = new LocalSites(1).Put(("a.xml", $"<a>{items}</a>"));
        var spec = new QuerySpec("//b[@k = '7']");

        Assert.InRange(sites.Ask(spec).Outcome.Visited, 120_000, long.MaxValue);
        Assert.InRange(sites.Ask(spec).Outcome.Visited, 120_000, long.MaxValue);
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(sites.Ask(spec) is { Rows: [_], Outcome.Visited: < 20 }));
    }

    [Fact]
    public void A_test_goes_backward_from_many_nodes_and_forward_from_few()
    {
        var sites = LocalSites.With(
            ("d.xml", $"<r>{string.Concat(Enumerable.Range(0, 300).Select(n => $"<v n='{n}'><w>{n % 2}</w></v>"))}</r>"));
        var answer = sites.Ask(new QuerySpec("r.v[@n < 3].w[. = 0]") { Analyse = true });
        Assert.Equal(["d.xml#/r[1]/v[1]/w[1]", "d.xml#/r[1]/v[3]/w[1]"], answer.Nodes);
        Assert.Equal(
            ["backward, from the value index; estimated 4, actual 3", "forward, reading each node; estimated 2, actual 2"],
            answer.Outcome.Analysis!.Where(line => line[0] == '[').Select(line => line.Split("]: ")[1]));
    }

    [Fact]
    public void A_document_too_deep_for_the_summary_is_still_searched()
    {
        var deep = string.Concat(Enumerable.Repeat("<a>", 100)) + "<b/>" + string.Concat(Enumerable.Repeat("</a>", 100));
        var sites = LocalSites.With(("deep.xml", deep), ("flat.xml", "<a><b/></a>"));
        Assert.All(["//b", "_*.b"], query => Assert.Equal(2, sites.Ask(new QuerySpec(query) { Analyse = true }).Rows.Length));
    }
}
