using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Tests.Model;

namespace Wend.Tests.Rules;

public class KeptEdgeTests
{
    private const string Needs = "needs(P, Q) :- doc(P), P {uses = N}, doc(Q), Q {name = N}.";
    private const int ChainLength = 3000;

    private static readonly QuerySpec FromLast = new("needs") { From = [$"{ChainLength - 2}.json"] };

    [Theory, InlineData(1), InlineData(3), InlineData(8)]
    public void Kept_edges_equal_those_derived_afresh_at_versions_in_any_order(int siteCount)
    {
        const string Program = """
            link(X, Y) :- X {_*.(@href|$ref)->} Y.
            far(X, Y) :- X {a|b} Y. far(X, Z) :- far(X, Y), Y {c} Z, not Z {a} _.
            same(X, Y) :- _ {c} X, _ {b} Y, val(X, T), val(Y, T).
            """;
        var sites = new LocalSites(siteCount).Put(("own.rules", Program));
        List<Partition[]> versions = [];
        foreach (var batch in Generators.Batch.Take(30, 700 + siteCount))
        {
            versions.Add([.. sites.Put(batch.Select(change => (change.Name, change.Source?.Text))).Partitions]);
        }

        var (random, rowCount) = (new Random(siteCount), 0);
        foreach (var version in random.GetItems([.. versions], 40))
        {
            var old = new LocalSites(siteCount) { Partitions = version };
            foreach (var spec in (QuerySpec[])[new("_*.(link|^far|same)") { Pairs = true }, new("?- X {far.^link?|^same} Y.")])
            {
                var afresh = old.Ask(spec with { Without = Optimisations.Indexes }).Lines;
                Assert.Equal(afresh.Order(), old.Ask(spec).Lines.Order());
                rowCount += afresh.Length;
            }
        }
        Assert.InRange(rowCount, 400, int.MaxValue);
    }

    [Fact]
    public void A_query_costs_only_what_has_changed_since_the_last()
    {
        var sites = Chain();
        Assert.InRange(sites.Ask(FromLast).Outcome.Visited, ChainLength, long.MaxValue);
        Assert.InRange(sites.Ask(FromLast).Outcome.Visited, 1, 10);
        sites.Put(("other.json", "1")).Ask(FromLast);

        var answer = sites.Put(("other.json", $$"""{"name": {{ChainLength - 1}}}""")).Ask(FromLast);

        Assert.Equal([$"{ChainLength - 1}.json", "other.json"], answer.Nodes);
        Assert.InRange(answer.Outcome.Visited, 1, 100);
    }

    [Fact]
    public void New_rules_replace_what_was_kept_for_the_old()
    {
        var sites = Chain();
        foreach (var name in Enumerable.Range(0, 6).Select(number => $"more{number}.rules"))
        {
            Assert.Single(sites.Put((name + ".json", "1")).Ask(FromLast).Rows);
            Assert.Equal(2, sites.Put((name, "needs(P, P) :- doc(P).")).Ask(FromLast).Rows.Length);
            Assert.Single(sites.Put((name, null)).Ask(FromLast).Rows);
        }
    }

    [Fact]
    public void Rules_that_are_too_large_to_keep_running_still_answer()
    {
        var (sites, tight) = (Chain(), FromLast with { Limits = Limits.Default.With(Limit.QueryMemory, 2) });
        foreach (var number in Enumerable.Range(0, 4))
        {
            var answer = sites.Put(("other.json", $"{number}")).Ask(tight);

            Assert.Single(answer.Rows);
            Assert.InRange(answer.Outcome.Visited, ChainLength, long.MaxValue);
        }
    }

    [Fact]
    public void A_step_that_fails_spoils_no_later_version()
    {
        var sites = Chain().Put(("more.rules", "n(0) :- _ {endless} _. n(X + 1) :- n(X). needs(P, P) :- doc(P), n(-1)."));
        var bounded = FromLast with { Limits = Limits.Default.With(Limit.Computed, 1000) };
        foreach (var number in Enumerable.Range(0, 2)) sites.Put(("other.json", $"{number}")).Ask(bounded);

        sites.Put(("other.json", """{"endless": 1}"""), ($"{ChainLength - 1}.json", null));

        Assert.Contains("may never end", Assert.Throws<ProblemException>(() => sites.Ask(bounded)).Message);
        Assert.Empty(sites.Put(("other.json", null)).Ask(bounded).Rows);
    }

    // A snapshot may give old ids to new names, so after one the edges are derived afresh.
    private static LocalSites Chain() => new LocalSites { Ways = [LocalSites.Way.Loose, LocalSites.Way.InSegment] }
        .Put(("own.rules", Needs))
        .Put(Enumerable.Range(0, ChainLength)
            .Select(number => ($"{number}.json", (string?)$$"""{"name": {{number}}, "uses": {{number + 1}}}""")));
}
