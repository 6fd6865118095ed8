using Wend.Engine.Runtime;
using Wend.Languages;

namespace Wend.Tests.Search;

public sealed class SearchTests : IDisposable
{
    private const string Films = """
        <db>
          <film id="one"><title>Face/Off</title><cast idref="cage"/></film>
          <film id="two" genre="road movie"><title>Wild at Heart</title><cast idref="cage"/></film>
          <actor id="cage">Nicolas Cage</actor>
        </db>
        """;

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("<a>Straße, ΟΔΌΣ</a>", "οδός", true)]
    [InlineData("<a>Databases</a>", "database", false)]
    [InlineData("<a>MAX_VALUE</a>", "max", false)]
    [InlineData("<a>see java.util.List</a>", "Java.Util", true)]
    [InlineData("<a>java and util</a>", "java.util", false)]
    [InlineData("<a>東京都に住む</a>", "京都", true)]
    [InlineData("<a>東京と都</a>", "京都", false)]
    [InlineData("<a>cafe&#x301;</a>", "cafe", false)]
    [InlineData("<first-name/>", "first-name", true)]
    [InlineData("<first-name/>", "first", false)]
    [InlineData("<x:Film xmlns:x='urn:word'/>", "film", true)]
    [InlineData("<x:a xmlns:x='urn:word'><!-- word --><?word word?></x:a>", "word", false)]
    [InlineData("<a title='a word'/>", "word", true)]
    [InlineData("<a word='1'/>", "word", false)]
    [InlineData("<a id='word' href='word.xml' idref='word'/>", "word", false)]
    [InlineData("<a id='word' title='word'/>", "word", true)]
    [InlineData("<!DOCTYPE a [<!ATTLIST a key ID #REQUIRED>]><a key='word'/>", "word", false)]
    public void A_node_has_its_label_and_the_whole_words_of_its_text_and_attributes(string xml, string word, bool isFound)
    {
        foreach (var way in Enum.GetValues<LocalSites.Way>())
        {
            var answer = new LocalSites { Ways = [way] }.Put(("d.xml", xml)).Ask(SpecOf(word) with { Within = 0 });

            Assert.Equal(isFound ? 1 : 0, answer.Rows.Length);
            Assert.Equal(isFound ? [] : [$"the word \"{word}\" occurs nowhere in the data"], answer.Outcome.Warnings);
        }
    }

    [Fact]
    public void The_index_finds_every_word_of_a_document_that_fills_several_runs()
    {
        var items = Enumerable.Range(0, 100_000).Select(number => $"\"w{number} all v{number % 1000}\"");
        var sites = new LocalSites { Ways = [LocalSites.Way.InSegment] }.Put(("d.json", $"[{string.Join(',', items)}]"));
        long CountOf(string word) => sites.Ask(SpecOf(word) with { Within = 0, CountOnly = true }).Outcome.RowCount;

        Assert.Equal([1, 1, 1, 100, 100_000], ((string[])["w0", "w43690", "w99999", "v7", "all"]).Select(CountOf));
    }

    [Fact]
    public void A_link_to_a_document_is_no_way_from_one_of_its_records_to_another()
    {
        var sites = LocalSites.With(("a.json", """{"x": "one", "y": "two"}"""), ("b.json", """{"$ref": "a.json"}"""));

        Assert.Equal(["a.json", "b.json#/$ref", "b.json"], sites.Ask(SpecOf("one two") with { Within = 9 }).Nodes);
    }

    [Theory]
    [InlineData("db.film", false, "f.xml#/db[1]/film[2] f.xml#/db[1]/film[1]")]
    [InlineData("db.film.@id", false, "f.xml#/db[1]/film[2]/@id f.xml#/db[1]/film[1]/@id")]
    [InlineData("db.film[cast.@idref->[. = \"Nicolas Cage\"]].title", false, "f.xml#/db[1]/film[2]/title[1]")]
    [InlineData("db.actor.acts", false, "f.xml#/db[1]/film[2] f.xml#/db[1]/film[1]")]
    [InlineData("db.film", true, "f.xml")]
    public void The_candidates_are_the_ends_of_a_path(string find, bool isByLinks, string expected)
    {
        var sites = LocalSites.With(("f.xml", Films), ("acts.rules", "acts(A, F) :- F {cast.@idref->} A."));
        foreach (var strategy in Enum.GetValues<Strategy>())
        {
            var answer = sites.Ask(SpecOf("road cage") with { Find = find, IsByLinks = isByLinks, Strategy = strategy });

            Assert.Equal(expected, string.Join(' ', answer.Nodes));
        }
    }

    [Theory]
    [InlineData(null, 1, "a.json#/other")]
    [InlineData("name", 1, "c.json#/name")]
    [InlineData("name", 2, "c.json#/name b.json#/name")]
    public void A_limit_gives_the_first_candidates_of_the_whole_answer(string? find, int limit, string expected)
    {
        var sites = LocalSites.With(
            ("c.json", """{"name": "red rose"}"""),
            ("b.json", """{"name": {"colour": "red", "kind": "rose"}}"""),
            ("a.json", """{"other": "red rose"}"""));
        foreach (var strategy in Enum.GetValues<Strategy>())
        {
            var answer = sites.Ask(SpecOf("red rose") with { Find = find, Limit = limit, Strategy = strategy });

            Assert.Equal(expected, string.Join(' ', answer.Nodes));
        }
    }

    [Theory]
    [InlineData("give a word", "search", "?!")]
    [InlineData("--within takes a number", "search", "cage", "--within", "-1")]
    [InlineData("query:1:4", "search", "cage", "--find", "db.")]
    [InlineData("only for the language search", "query", "db", "--within", "2")]
    [InlineData("a search has no pairs", "query", "cage", "--lang", "search", "--pairs")]
    public async Task A_mistake_is_refused(string complaint, params string[] arguments)
    {
        var run = await WendRun.OfAsync([.. arguments, _files.Write("f.xml", Films)]);

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors);
    }

    [Fact]
    public async Task The_API_searches_and_a_view_of_a_search_follows_writes()
    {
        await using var server = await TestServer.StartAsync();
        await server.Client.PutAllAsync(("f.xml", Films));
        const string Body = """{"query": "heart cage", "lang": "search", "find": "db.film", "within": 2, "by": "nodes"}""";

        var reply = await server.SendAsync("POST /v1/query", Body);
        await server.SendAsync("PUT /v1/views/near", Body);
        await server.Client.PutAllAsync(("g.xml", Films));

        Assert.Equal(3, reply.Lines[0].GetProperty("row").GetProperty("score").GetInt32());
        Assert.Equal(1, reply.Lines[1].GetProperty("end").GetProperty("count").GetInt32());
        var rows = await server.Client.ReadView("near").ToListAsync(Repository.Cancellation);
        Assert.Equal(["f.xml#/db[1]/film[2]", "g.xml#/db[1]/film[2]"], rows.Select(row => row["node"]));
    }

    private static QuerySpec SpecOf(string words) => new(words) { Language = Language.Search };
}
