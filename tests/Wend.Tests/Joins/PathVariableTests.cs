using System.Text.Json;
using System.Text.RegularExpressions;
using CsCheck;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Local;
using Wend.Tests.Model;

namespace Wend.Tests.Joins;

public class PathVariableTests
{
    private const int LongestChecked = 4;

    [Theory]
    [InlineData("(_*)", @"(\w;)*")]
    [InlineData("(a|b.c)+", "(a;|b;c;)+")]
    [InlineData("(a*.^b.c?)", @"(a;)*\^b;(c;)?")]
    [InlineData("((a|$ref|@href|->)*[not c].b)", null)]
    public void It_is_the_least_of_the_shortest_routes_in_both_languages_and_in_views(string path, string? pattern)
    {
        var rowCount = 0;
        foreach (var (sources, batch) in Gen.Select(Generators.Sources, Generators.Batch).Take(5, seed: path.Length))
        {
            var sites = new LocalSites().Put(sources.Select(source => (source.Name, (string?)source.Text)));
            var select = new QuerySpec($"select S: id(A), P, E: id(B) from () A, A.{path} as ?P B");
            var rules = new QuerySpec($"?- start(_A), _A {{{path} as ?P}} _B, S = id(_A), E = id(_B).");
            static IEnumerable<(string, string, string)> Triples(IEnumerable<JsonElement> rows) =>
                rows.Select(row => (row.Text("S")!, row.Text("E")!, row.Text("P")!)).Order();

            var found = Triples(sites.Ask(select).Rows).ToList();
            Assert.Equal(found, Triples(sites.Ask(select with { Strategy = Strategy.Frontier }).Rows));
            Assert.Equal(found, Triples(sites.Ask(rules with { Strategy = Strategy.Frontier }).Rows));
            Assert.Equal(sites.Ask(new QuerySpec(path) { Pairs = true }).Rows.Length, found.Count);
            if (pattern is not null)
            {
                var shortEnough = found.Where(row => row.Item3.Split('.').Length <= LongestChecked);
                Assert.Equal(RoutesIn(new ModelGraph(sources), pattern).Order(), shortEnough);
            }

            var (view, before) = (new LocalView(sites, rules with { IsSet = true }, isPlain: false), sites.Ask(rules).Lines);
            var after = sites.Put(batch.Select(change => (change.Name, change.Source?.Text))).Ask(rules).Lines;
            if (view.Step() is { } delta) Assert.Equal(after.Order(), before.Except(delta.Removed).Concat(delta.Added).Order());
            rowCount += found.Count;
        }
        Assert.InRange(rowCount, 20, int.MaxValue);
    }

    [Theory]
    [InlineData("select P from (_*) as ?P X where contains(X, \"tea\") and not X._", "menu.drink menu.cake.with")]
    [InlineData("select P from menu.(drink|cake.with) as ?P.@hot H", "drink")]
    [InlineData("select P: concat(A, \"+\", B) from (menu) as ?A.(_.with) as ?B", "menu+cake.with")]
    [InlineData("?- doc(_D), _D {(_*.@idref->@_) as ?P} _.", "menu.cake.@idref->@hot menu.cake.@idref->@id")]
    [InlineData("?- _ {(with.^with) as ?P: _}.", "with.^with")]
    [InlineData("r(D, \"\") :- doc(D). r(Y, P) :- r(X, _), X {(menu|cake.with) as ?P} Y. ?- r(_, P).", " cake.with menu")]
    public void It_is_a_step_of_a_path(string query, string expected)
    {
        var sites =
            LocalSites.With(("m.xml", "<menu><drink id='t' hot='y'>tea</drink><cake idref='t'><with>tea</with></cake></menu>"));

        Assert.Equal(expected, string.Join(' ', sites.Ask(query).Rows.Select(row => row.Text("P"))));
    }

    [Theory]
    [InlineData("select P from node(\"0\").(next*) as ?P X where X = \"2\"")]
    [InlineData("?- \"0\" {(next*) as ?P} \"2\".")]
    public void Only_the_routes_to_wanted_ends_are_spelt_out(string query)
    {
        var sites = LocalSites.With(("g.edges", string.Concat(Enumerable.Range(0, 20_000).Select(n => $"{n},next,{n + 1}\n"))));

        // All the routes of this chain would take a gigabyte.
        var answer = sites.Ask(new QuerySpec(query) { Limits = Limits.Default.With(Limit.QueryMemory, 64) });

        Assert.Equal("next.next", answer.Rows.Single().Text("P"));
    }

    [Theory]
    [InlineData("(a) as ?P", "only for the paths of select and rules")]
    [InlineData("select P from a.b as ?P X", "in parentheses")]
    [InlineData("?- X {((a) as ?P)*} Y.", "a path variable can only be a plain step")]
    [InlineData("?- X {(a.?L) as ?P} Y.", "a label variable can only be a plain step")]
    public void It_is_refused_elsewhere(string query, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<ProblemException>(() => Programs.Compile(new QuerySpec(query))).Message);

    /// <summary>Tries every walk up to a length, the shortest and least first.</summary>
    private static IEnumerable<(string, string, string)> RoutesIn(ModelGraph graph, string pattern)
    {
        var matching = new Regex($"^({pattern.Replace(@"\w", @"[\w$]+")})$");
        List<(string Start, string End, string Steps)> level = [.. graph.Starts.Select(start => (start, start, ""))], all = [];
        for (var length = 0; length <= LongestChecked; length++)
        {
            all.AddRange(level.Where(walk => matching.IsMatch(walk.Steps)).OrderBy(walk => walk.Steps, StringComparer.Ordinal));
            var longer =
                from walk in level from step in graph.Steps[walk.End] select (walk.Start, step.To, $"{walk.Steps}{step.Step};");
            level = [.. longer.Distinct()];
        }
        return all.DistinctBy(walk => (walk.Start, walk.End))
            .Select(walk => (walk.Start, walk.End, walk.Steps.TrimEnd(';').Replace(';', '.')));
    }
}
