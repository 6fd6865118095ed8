using System.Text.Json.Nodes;
using CsCheck;
using Wend.Engine.Runtime;
using Wend.Tests.Model;

namespace Wend.Tests.Mediators;

/// <summary>What is exported must answer as the same would if it were written in the files.</summary>
public class ExportProperties
{
    private const Optimisations Both = Optimisations.Magic | Optimisations.Indexes;
    private const string Sizes = "n(X, count(Y)) :- X {a|b} Y. export n.";

    // They write !n for _, which would follow the written member.
    private static readonly string[] Queries =
    [
        "select v: id(X) from (!n)* X where X.n > 1",
        "select v: id(Y) from (!n)* X, X[a] Y where Y.a.n",
        "select v: id(Y) from (!n)* X, X[!n] Y where not Y.!n.n = 1",
        "select v: concat(id(X), \" \", id(Y)) from (a|b)* X, X.!n Y where X.n = Y.n",
        "select v: concat(N, \" \", count(*)) from (!n)*.n N group by N",
        "select v: id(X) from (!n)*[n = !n.n] X",
        "?- N {^n} X, N > 1, V = id(X).",
        "?- X {n = N}, V = concat(id(X), N).",
        "?- X {(!n)*.n[. = 2]} _, V = id(X).",
        "?- X {a} _, not X {a.n} _, V = id(X).",
        "two(N) :- val(N, \"2\"). ?- X {n} N, two(N), V = id(X).",
        "?- _N {[. < 2]} _M, X {n} _M, V = id(X).",
    ];

    [Fact]
    public void An_exported_attribute_is_like_a_member()
    {
        var rowCount = 0;
        foreach (var sources in Generators.SourceNamed("j.json").Array[3].Take(8, seed: 5))
        {
            var texts = sources.Select((source, at) => (Name: $"{at}.json", source.Text)).ToList();
            var derived = new LocalSites().Put([.. texts, ("n.rules", Sizes)]);
            static string? Rewritten(string json) => WithSizes(JsonNode.Parse(json)!).ToJsonString();
            var written = new LocalSites().Put(texts.Select(text => (text.Name, Rewritten(text.Text))));
            foreach (var query in Queries)
            {
                var expected = ValuesOf(written.Ask(new QuerySpec(query)));
                Assert.Equal(expected, ValuesOf(derived.Ask(new QuerySpec(query))));
                Assert.Equal(expected, ValuesOf(derived.Ask(new QuerySpec(query) { Strategy = Strategy.Frontier })));
                Assert.Equal(expected, ValuesOf(derived.Ask(new QuerySpec(query) { Without = Both })));
                rowCount += expected.Length;
            }
        }
        Assert.InRange(rowCount, 200, int.MaxValue);
    }

    [Fact]
    public void A_stored_program_does_not_count_the_values_that_it_exports()
    {
        var sites = LocalSites.With(("d.json", """{"a": 1}"""), ("n.rules", "n(D, count(X)) :- doc(D), val(X, _). export n."));

        Assert.Equal(["1"], sites.Ask("n").Values);
    }

    private static string[] ValuesOf(Answer answer) => [.. answer.Rows.Select(row => row.Text("v") ?? row.Text("V")!).Order()];

    private static JsonNode WithSizes(JsonNode node)
    {
        static IEnumerable<JsonNode> ItemsOf(JsonNode? member) =>
            member is JsonArray items ? items.OfType<JsonNode>() : member is null ? [] : [member];

        if (node is not JsonObject members) return node;
        foreach (var item in members.SelectMany(member => ItemsOf(member.Value)).ToList()) WithSizes(item);
        if (ItemsOf(members["a"]).Concat(ItemsOf(members["b"])).Count() is > 0 and var size) members["n"] = size;
        return node;
    }
}
