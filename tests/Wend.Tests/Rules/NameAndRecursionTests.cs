using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Local;

namespace Wend.Tests.Rules;

public class NameAndRecursionTests
{
    private const string Distances = """
        road(A, B, K) :- _ {row: _ {from = A, to = B, km = K}}.
        far("0", 0).
        far(B, min(K)) :- far(A, J), road(A, B, L), K = J + L.
        ?- far(Town, Km).
        """;

    private static readonly (string, string?)[] Manifests =
    [
        ("app/a.json", """{"needs": ["../lib/b.json#top", "gone.json"]}"""),
        ("lib/b.json", """{"title": "B"}"""),
        ("own.rules", "uses(P, Q) :- doc(P), P {needs = T}, Q = resolve(P, T), doc(Q).\nwants(P, T, 1) :- P {needs = T}."),
    ];

    [Theory]
    [InlineData("?- _ {needs = _T}, _Q = resolve(\"app/a.json\", _T), _Q {title} X.", "B")]
    [InlineData("?- _P {needs = _T}, X = resolve(_P, _T), not doc(X).", "app/gone.json")]
    [InlineData("?- doc(_D), glob(_D, \"lib/**\"), X = dirname(_D).", "lib")]
    [InlineData("select X: dirname(D) from [title] D where glob(D, \"*.json\")", "lib")]
    [InlineData("?- uses(_, X).", "lib/b.json")]
    [InlineData("?- wants(\"app/a.json\", X, 1), starts-with(X, \"g\").", "gone.json")]
    public void Names_can_be_computed_and_stored_predicates_asked(string query, string value)
    {
        var sites = new LocalSites(3).Put(Manifests);

        foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Frontier])
        {
            Assert.Equal(value, Assert.Single(sites.Ask(new QuerySpec(query) { Strategy = strategy }).Rows).Text("X"));
        }
    }

    [Fact]
    public void A_plan_names_what_it_leaves_to_stored_programs_and_a_run_refuses_what_none_defines()
    {
        const string Query = "?- nowhere(A).";

        Assert.Contains("nowhere has no rule here", Programs.Compile(new QuerySpec(Query)).Explain().Last());
        foreach (var sites in (LocalSites[])[new(3), new LocalSites(3).Put(Manifests)])
        {
            Assert.Contains("unknown predicate nowhere", Assert.Throws<ProblemException>(() => sites.Ask(Query)).Message);
        }
    }

    [Fact]
    public void A_computed_name_follows_its_document_in_a_view()
    {
        var sites = new LocalSites(3).Put(Manifests);
        var view = new LocalView(sites, new QuerySpec("?- P {needs = _T}, Q = resolve(P, _T), not doc(Q)."));

        sites.Put(("app/gone.json", "1"));
        Assert.Single(view.Step()!.Removed);
        sites.Put(("lib/b.json", null));
        Assert.Contains("lib/b.json", Assert.Single(view.Step()!.Added));
    }

    [Fact]
    public void A_derivation_goes_into_a_derived_edge()
    {
        var row = Assert.Single(new LocalSites(3).Put(Manifests).Ask(new QuerySpec("?- X {uses} Y.") { Why = true }).Rows);

        var steps = row.GetProperty("why").EnumerateArray().Select(step => (step.Text("fact"), step.Text("source"))).ToList();
        Assert.Contains(("uses(\"app/a.json\", \"lib/b.json\")", "own.rules"), steps);
        Assert.Contains(("doc(\"lib/b.json\")", null), steps);
    }

    [Theory, InlineData(1), InlineData(4)]
    public void Shortest_distances_equal_those_of_repeated_relaxation_under_updates(int siteCount)
    {
        const int TownCount = 8;
        var (random, sites) = (new Random(siteCount), new LocalSites(siteCount).Put(("other.json", "1")));
        var view = new LocalView(sites, new QuerySpec(Distances));
        var rows = sites.Ask(Distances).Lines.ToHashSet();
        Dictionary<int, (int From, int To, int Km)> roads = [];
        for (var step = 0; step < 120; step++)
        {
            var number = random.Next(16);
            var road = roads[number] = (random.Next(TownCount), random.Next(TownCount), random.Next(6));
            sites.Put(($"{number}.csv", $"from,to,km\n{road.From},{road.To},{road.Km}\n"));
            var delta = view.Step()!;
            rows.ExceptWith(delta.Removed);
            rows.UnionWith(delta.Added);

            Dictionary<int, int> best = new() { [0] = 0 };
            foreach (var (from, to, km) in Enumerable.Repeat(roads.Values, TownCount).SelectMany(all => all))
            {
                if (best.TryGetValue(from, out var sofar)) best[to] = Math.Min(best.GetValueOrDefault(to, 999), sofar + km);
            }
            var expected = best.Select(town => $$"""{"Town":"{{town.Key}}","Km":{{town.Value}}}""").Order().ToList();
            Assert.Equal(expected, rows.Order());
            Assert.Equal(expected, sites.Ask(new QuerySpec(Distances) { Strategy = (Strategy)(step % 3) }).Lines.Order());
        }
    }

    [Fact]
    public void A_recursion_in_which_a_better_value_gives_a_worse_is_refused()
    {
        var refusal = Assert.Throws<ProblemException>(() => new LocalSites().Ask(Distances.Replace("J + L", "L - J")));

        Assert.Contains("min and max may recur only", refusal.Message);
    }

    [Fact]
    public void A_view_of_rules_sleeps_through_a_write_without_its_labels()
    {
        var sites = new LocalSites(3).Put(("a.json", "1"));
        var view = new LocalView(sites, new QuerySpec("p(X, Y) :- X {next} Y. ?- p(X, Y), not p(Y, X)."));

        sites.Put(("a.json", """{"other": 1}"""));
        Assert.False(view.IsAffected);
        sites.Put(("a.json", """{"next": 1}"""));
        Assert.Single(view.Step()!.Added);
    }
}
