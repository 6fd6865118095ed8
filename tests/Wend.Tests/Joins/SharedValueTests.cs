using System.Collections.Immutable;
using Wend.Engine.Runtime;
using Wend.Languages;

namespace Wend.Tests.Joins;

/// <summary>What the languages share about values.</summary>
public class SharedValueTests
{
    private const string Turtle = """
        @prefix : <http://e.example/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
        :a a :City; :n 9; :m 10.0; :label "Stadt"@de; :at "2020-01-01T01:00:00+02:00"^^xsd:dateTime; :due "2020-01-01"^^xsd:date .
        :b a :River; :n 10; :m 9; :label "river"@en; :at "2019-12-31T23:00:00-02:00"^^xsd:dateTime; :due "2020-01-01"^^xsd:date .
        """;

    [Theory]
    [InlineData("[n < m]")]
    [InlineData("[at < due]")]
    [InlineData("[at < \"2020-01-01T00:00:00Z\"]")]
    [InlineData("[lang(label) = \"de\"]")]
    [InlineData("[starts-with(lang(label), \"d\")]")]
    [InlineData("[datatype(m) = xsd:decimal]")]
    [InlineData("[type = node(e:City)]")]
    [InlineData("[type != node(<http://e.example/River>)]")]
    [InlineData("node(e:City).^type")]
    [InlineData("node(:city).^type")]
    [InlineData("select node: X from [n] X where X.n < X.m")]
    [InlineData("select node: X from [n] X where X.at < X.due")]
    [InlineData("select node: X from [n] X where lang(X.label) = \"de\"")]
    [InlineData("select node: X from [n] X where ends-with(datatype(X.m), \"#decimal\")")]
    [InlineData("select node: X from [n] X where X.type = node(e:City)")]
    [InlineData("?- X {[n < m]} _.")]
    [InlineData("?- X {at} _A, X {due} _D, _A < _D.")]
    [InlineData("?- X {label} _L, lang(_L) = \"de\".")]
    [InlineData("?- X {type} node(e:City).")]
    public void Every_language_knows_the_types_of_RDF(string query)
    {
        var sites = new LocalSites(3).Put(("t.ttl", Turtle));
        var spec = new QuerySpec(query)
        {
            Prefixes = new Dictionary<string, string>
            {
                ["e"] = "http://e.example/",
                ["xsd"] = "http://www.w3.org/2001/XMLSchema#",
            }.ToImmutableDictionary(),
            Parameters = ImmutableDictionary<string, string>.Empty.Add("city", "\"http://e.example/City\""),
        };

        Assert.Contains("http://e.example/a", Assert.Single(sites.Ask(spec).Lines));
        Assert.Equal(sites.Ask(spec).Lines, sites.Ask(spec with { Strategy = Strategy.Frontier }).Lines);
        Assert.Equal(1, new LocalView(sites, spec).RowCount);
    }

    [Theory]
    [InlineData("r[a < b]", "r[number(a) < b]")]
    [InlineData("select R from r R where R.a < R.b", "select R from r R where number(R.a) < R.b")]
    public void Numbers_that_are_ordered_as_texts_get_a_warning_that_names_the_cure(string asTexts, string asNumbers)
    {
        var sites = LocalSites.With(("r.xml", "<r><a>9</a><b>10</b></r>"));

        Assert.Empty(sites.Ask(asTexts).Rows);
        Assert.Contains(sites.Ask(asTexts).Outcome.Warnings, warning => warning.Contains("number()", StringComparison.Ordinal));
        Assert.Single(sites.Ask(asNumbers).Rows);
        Assert.Empty(sites.Ask(asNumbers).Outcome.Warnings);
    }

    [Theory]
    [InlineData("count(//v[. > 1])", "1")]
    [InlineData("count(//v[position() > 0][1 < .])", "1")]
    [InlineData("string(/r/v[2] + 1)", "NaN")]
    [InlineData("string(-/r/v[2])", "NaN")]
    [InlineData("string(number('Infinity'))", "NaN")]
    [InlineData("string(/r/v = 1 div 0)", "false")]
    [InlineData("string((/r/v)[2] > 7)", "false")]
    [InlineData("string(sum(//v))", "NaN")]
    [InlineData("string(sum(//v[1]) + floor(/r/v))", "14")]
    [InlineData("string(1 div 0 > /r/v)", "true")]
    public void The_text_Infinity_is_no_number_in_XPath(string query, string value)
    {
        var sites = LocalSites.With(("r.xml", "<r><v>7</v><v>Infinity</v></r>"));

        Assert.Equal([value], sites.Ask(new QuerySpec(query) { Language = Language.XPath }).Values);
    }

    [Fact]
    public async Task N_Triples_has_the_edges_of_all_routes_and_no_others()
    {
        using var folder = new Scratch();
        var file = folder.Write("g.ttl", """
            @prefix : <x:> .
            :s :p :left, :right, :dead . :left :p :end . :right :p :end . :end :name "a \"b\""@en . :other :p :end .
            """);

        var run = await WendRun.OfAsync("query", "<x:p>+.<x:name>", file, "--from", "<x:s>", "--output", "nt");

        Assert.Equal(
            """
            <x:end> <x:name> "a \"b\""@en .
            <x:left> <x:p> <x:end> .
            <x:right> <x:p> <x:end> .
            <x:s> <x:p> <x:left> .
            <x:s> <x:p> <x:right> .

            """,
            run.Succeeded().Output);
    }
}
