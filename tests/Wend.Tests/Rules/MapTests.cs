using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Tests.Model;

namespace Wend.Tests.Rules;

public class MapTests
{
    private const string Whole = " ?- {v: f(D)} :- doc(D).";
    private const string Bib = """{"book": {"year": 1976, "title": "DB"}, "paper": {"year": 1999}}""";

    public static TheoryData<int> SiteCounts => [1, 3, 5];

    // The first five are the functions f1 to f4 and h of "Data on the Web", section 6.4.
    [Theory]
    [InlineData("map f {?L: Y} = {result: Y} :- Y > 0. map f {?L: Y} = {...f(Y)}.", Bib, """{"result":[1976,1999]}""")]
    [InlineData(
        """map f V = text(V) :- matches(V, "^\d+$").""",
        Bib, """{"book":{"year":"1976","title":"DB"},"paper":{"year":"1999"}}""")]
    [InlineData(
        "map f {book: Y} = {book: g(Y)}. map g V = text(V).",
        Bib, """{"book":{"year":"1976","title":"DB"},"paper":{"year":1999}}""")]
    [InlineData(
        "map f {paper: Y} = {...g(Y)}. map f {?L: Y} = {...f(Y)}. map g {year: Y} = {answer: Y}. map g {?L: _} = {}.",
        Bib, """{"answer":1999}""")]
    [InlineData("map f {year: Y} = {year: Y + 1}.", Bib, """{"book":{"year":1977,"title":"DB"},"paper":{"year":2000}}""")]
    [InlineData("map f {a: Y} = {b: f(Y)}.", """{"a": [[1], []], "c": {"a": []}, "d": {"a": [2]}}""",
        """{"b":[[1],[]],"c":{"b":[]},"d":{"b":[2]}}""")]
    [InlineData("map f {a: Y} = {a: Y + 1}.", """{"a": [1], "c": {"a": []}}""", """{"a":[2],"c":{"a":[]}}""")]
    [InlineData("map f {a: Y} = {} :- Y > 1.", """{"a": [1, 2], "c": {"a": [3]}, "d": {"a": 3}}""",
        """{"a":[1],"c":{"a":[]},"d":{}}""")]
    [InlineData("map f {a: _} = {}.", """[{"a": [1, 2], "b": 1.50}, {"a": []}, null]""", """[{"b":1.50},{},null]""")]
    [InlineData("map f {?L: Y} = {?U: f(Y)} :- U = upper(L).", """{"a": {"b": true}}""", """{"A":{"B":true}}""")]
    [InlineData("map f {p: Y} = {p: f(T)} :- Y {$ref->} T. map f {t: _} = {}.",
        """{"p": {"$ref": "#/t"}, "t": {"n": [1]}}""", """{"p":{"n":[1]}}""")]
    [InlineData("secret(a). map f {?L: _} = {?L: \"***\"} :- secret(L).", """{"a": 1, "b": 2}""", """{"a":"***","b":2}""")]
    [InlineData("map f {i: _} = {}.", "<p>a <i>b</i> c <b>d</b></p>", """{"p":{"#content":["a  c ",{"b":"d"}]}}""")]
    [InlineData("map f {i: Y} = {...f(Y)}.", "<p k='1'>a <i>b</i> c</p>", """{"p":{"@k":"1","#text":"a b c"}}""")]
    [InlineData("map f {@k: Y} = {k: Y}.", "<p k='1'><q/></p>", """{"p":{"k":"1","q":""}}""")]
    public void Rewrites_each_edge_by_the_first_case_that_fits(string program, string data, string expected)
    {
        var answer = LocalSites.With((data[0] == '<' ? "d.xml" : "d.json", data)).Ask(program + Whole);

        Assert.Equal(expected, Assert.Single(answer.Rows).GetProperty("v").GetRawText());
    }

    [Fact]
    public async Task Makes_one_object_of_a_node_for_each_map_and_so_ends_on_a_cycle()
    {
        using var files = new Scratch();
        var data = files.Write("d.ssd", "{book: &b {year: 1976, ref: &p {year: 1999, ref: &b}}, paper: &p}");
        const string Program = "map f {book: Y} = {book: g(Y)}. map g {year: Y} = {year: Y + 1}.";

        var run = await WendRun.OfAsync("query", Program + Whole, data, "--output", "ssd");

        Assert.Equal(
            "{v: {book: &o1 {year: 1977, ref: {year: 2000, ref: &o1}}, paper: &o2 {year: 1999, ref: {year: 1976, ref: &o2}}}}\n",
            run.Succeeded().Output);
        Assert.Equal("2000", Assert.Single(LocalSites.With(("o.ssd", run.Output)).Ask("v.book.(ref.ref)+.ref.year").Values));
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void The_identity_gives_every_tree_back(int siteCount)
    {
        const string Trees = " :- doc(D), not glob(D, \"*.ssd\"), D {_+} X.";
        string[] identities = ["map f {none: _} = {}.", "map f {?L: Y} = {?L: f(Y)} :- Y {_} _. map f {a: Y} = {a: Y}."];
        foreach (var (number, sources) in Generators.Sources.Take(20, siteCount).Index())
        {
            var sites = new LocalSites(siteCount).Put(sources.Select(source => (source.Name, (string?)source.Text)));

            Assert.Equal(
                sites.Ask("?- {at: id(X), v: X}" + Trees).Lines,
                sites.Ask(identities[number % 2] + "?- {at: id(X), v: f(X)}" + Trees).Lines);
        }
    }

    [Theory]
    [InlineData("""{"a": [], "b": [[]], "c": [[1], [[2, {}]]], "d": [null]}""")]
    [InlineData("""{"": "", "e": -0.0e+1, "#text": "\u0000\"", "@x": {}}""")]
    [InlineData("""[[], [[]], {"a": []}, 12345678901234567890123456789012345.10, "1", true]""")]
    [InlineData("\"only a text\"")]
    [InlineData("[]")]
    public void The_identity_gives_odd_json_back(string json)
    {
        foreach (var identity in (string[])["map f {none: _} = {}.", "map f {?L: Y} = {?L: f(Y)}. map f V = V."])
        {
            var mapped = Assert.Single(LocalSites.With(("d.json", json)).Ask(identity + Whole).Rows).GetProperty("v");
            Assert.True(JsonElement.DeepEquals(JsonElement.Parse(json), mapped), mapped.GetRawText());
        }
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void A_view_equals_recomputation(int siteCount)
    {
        string[] programs =
        [
            "map f {a: Y} = {} :- Y {b} _. map f {c: Y} = {...g(Y)}. map g V = concat(V, \"!\")." + Whole,
            "map f {$ref: Y} = {to: f(T)} :- Y {->} T. map f {b: _} = {}. ?- {v: f(D)} :- doc(D), glob(D, \"*.json\").",
            "map f {a: Y} = {}. map f {b: Y} = {b: id(Y)}. ?- {n: X, v: f(X)} :- start(X), X {c} _.",
        ];
        var specs = programs.Select(text => new QuerySpec(text) { Objects = ObjectForm.Numbered });

        RandomViews.Follow(siteCount, specs, (_, _, _) => { });
    }

    [Theory]
    [InlineData("map f {a: Y} = {a: f(f(Y))}.", "1:20: this might never end")]
    [InlineData("map f {a: Y} = {a: f(Y + 1)}.", "1:20: this might never end")]
    [InlineData("map f V = {a: f(V)}.", "1:15: this might never end")]
    [InlineData("map f {a: Y} = {a: f(Z)}.", "1:22:")]
    [InlineData("map f {a: Y} = {a: f(Z)} :- Z = f(Y).", "1:1: a case can use only the data")]
    [InlineData("map f {a.b: Y} = {}.", "1:5: a case is for one edge")]
    [InlineData("map f {a: Y} = {a: length(f(Y))}.", "1:27: f(...) is an object")]
    [InlineData("map text {a: Y} = {}.", "1:5: text is a function")]
    public void Refuses_with_a_caret(string program, string start)
    {
        var problem = Assert.Throws<ProblemException>(() => new LocalSites().Ask(program + Whole));

        Assert.StartsWith($"query:{start}", problem.Message);
        Assert.EndsWith("^", problem.Message);
    }
}
