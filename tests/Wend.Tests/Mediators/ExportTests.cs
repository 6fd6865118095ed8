using Wend.Client;
using Wend.Engine.Runtime;
using Wend.Languages;

namespace Wend.Tests.Mediators;

public sealed class ExportTests : IDisposable
{
    // After the fusion of a catalogue with reviews in "Data on the Web". The review gives its book a second title.
    private const string Catalog = """
        bk(C) {title: T, code: C} :- _ {book: {title = T, code = C}}.
        bk(C) {code: C, review: X, title: T} :- _ {review: {code = C, text = X, title = T}}.
        export "catalog" {book: bk(C)} :- bk(C).
        """;

    private const string Authors = """
        authors(B, count(A)) :- B {author} A.
        tag(B, T) :- B {tags = All}, T = split(All, " ").
        tag(B, A) :- B {author} A.
        hidden(B, 1) :- B {author} _.
        export authors. export tag.
        """;

    private static readonly (string, string?)[] Shop =
    [
        ("books.json", """{"book": [{"title": "Java", "code": "J1"}, {"title": "SQL", "code": "S1"}]}"""),
        ("reviews.json", """{"review": [{"code": "J1", "text": "good", "title": "Java PL"}]}"""),
    ];

    private static readonly (string, string?)[] Books =
    [
        ("b.json", """
            {"book": [{"title": "Pots", "author": ["A", "B"], "tags": "new clay"}, {"title": "Cups", "author": "A"}]}
            """),
        ("c.xml", "<book><title>Jugs</title><author>C</author></book>"),
        ("g.edges", "urn,author,D\n"),
        ("n.rules", Authors),
    ];

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("book[review].title", "value", "Java|Java PL")]
    [InlineData("/book[review]/code", "node", "catalog#/book/0/code")]
    [InlineData("select T from node(\"catalog\").book.title T", "T", "Java|Java PL|SQL")]
    [InlineData("?- doc(D), D {book.review} _.", "D", "catalog")]
    [InlineData("?- \"catalog#/book/1\" {title = T}.", "T", "SQL")]
    public void Every_language_reads_an_exported_document(string query, string member, string expected) =>
        Assert.Equal(expected, Ask([.. Shop, ("cat.rules", Catalog)], new QuerySpec(query), member));

    [Fact]
    public void So_do_searches_guides_and_checks()
    {
        (string, string?)[] sources = [.. Shop, ("cat.rules", Catalog)];

        Assert.Equal("catalog#/book/0", Ask(sources, new("good J1") { Language = Language.Search, Find = "book" }, "node"));
        Assert.Contains("book.review", Ask(sources, new("guide") { Language = Language.Schema }, "path"));
        Assert.Equal("catalog", Ask(sources, new(":- B {review} _, B {code} _.") { Language = Language.Check }, "source"));
    }

    [Fact]
    public void Links_lead_into_and_out_of_it_but_not_for_stored_programs()
    {
        (string, string?)[] sources =
        [
            ("a.json", """{"$ref": "index#/first"}"""),
            ("b.json", """{"name": "b"}"""),
            ("index.rules", """export "index" {first: {"$ref": "b.json"}, count: 1}."""),
            ("other.rules", """
                seen(D, D) :- doc(D).
                seen(D, X) :- D {$ref->$ref->} X.
                seen(D, X) :- doc(D), D {[^->].name} X.
                seen(D, X) :- D {count} X.
                """),
        ];

        Assert.Equal("b", Ask(sources, new("$ref->$ref->name") { From = ["a.json"] }, "value"));
        Assert.Equal("index#/first/$ref", Ask(sources, new("^->") { From = ["b.json"] }, "node"));
        Assert.Equal("a.json|b.json", Ask(sources, new("?- seen(_, X)."), "X"));
        Assert.Equal("a.json|b.json", Ask(sources, new("seen"), "node"));
    }

    [Theory]
    [InlineData("a,knows,b\nb,knows,a\n", "person[name = \"a\"].knows.knows.knows.name", "b")]
    [InlineData("a,knows,c\nb,knows,c\n", "/person/knows/name", "c|c")]
    public void Objects_may_be_shared_or_inside_themselves(string edges, string query, string expected)
    {
        const string People = """
            p(X) {name: text(X)} :- X {knows|^knows} _.
            p(X) {knows: p(Y)} :- X {knows} Y.
            export "people" {person: p(X)} :- p(X).
            """;

        Assert.Equal(expected, Ask([("g.edges", edges), ("p.rules", People)], new(query) { From = ["people"] }, "value"));
    }

    [Fact]
    public void A_document_is_there_with_no_member_and_a_clash_of_names_is_told()
    {
        var sites = LocalSites.With(
            ("taken.json", """{"a": 1}"""),
            ("one.rules", """export "empty" {a: X} :- _ {none = X}. export "taken.json" {a: 2}. export "twice" {a: 3}."""),
            ("two.rules", """export "twice" {a: 4}."""));
        foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Auto, Strategy.Frontier])
        {
            var answer = sites.Ask(new QuerySpec("a?") { Strategy = strategy });

            Assert.Equal(["empty", "taken.json", "1", "twice", "3"], answer.Values);
            Assert.Equal(2, answer.Outcome.Warnings.Count(warning => warning.Contains("export")));
        }
    }

    [Theory]
    [InlineData("book[authors > 1].title", "value", "Pots")]
    [InlineData("authors", "node", "authors#urn")]
    [InlineData("book.authors", "node", "b.json#/book/0/authors|b.json#/book/1/authors|c.xml#/book[1]/authors")]
    [InlineData("book[title = \"Pots\"].tag", "value", "A|B|clay|new")]
    [InlineData("book.tag[. = \"clay\"].^tag.title", "value", "Pots")]
    [InlineData("book.authors.(^_|_|^@_)", "node", "")]
    [InlineData("book.hidden", "node", "")]
    [InlineData("select n: sum(B.authors) from book B", "n", "4")]
    [InlineData("select B.title from book B order by B.authors desc, B.title", "title", "Pots|Cups|Jugs")]
    [InlineData("select p: position(N) from book.authors N", "p", "1|1|1")]
    [InlineData("?- _ {title = T, authors = 2}.", "T", "Pots")]
    [InlineData("select P from (book.authors) as ?P N where N = 2", "P", "book.authors")]
    public void An_exported_predicate_has_edges_to_scalars(string query, string member, string expected) =>
        Assert.Equal(expected, Ask(Books, new QuerySpec(query), member));

    [Fact]
    public void A_derived_number_is_a_number_and_has_a_derivation()
    {
        var sites = LocalSites.With(Books);

        Assert.Equal("""{"node":"c.xml#/book[1]/authors","value":1}""", sites.Ask("book.authors", "c.xml").Lines.Single());
        Assert.Contains("n.rules", sites.Ask(new QuerySpec("?- B {authors = 2}.") { Why = true }).Lines.Single());
    }

    [Theory]
    [InlineData("export p.", "needs rules here")]
    [InlineData("p(1). export p.", "needs rules here")]
    [InlineData("export \"\" {a: 1}.", "a document's name")]
    [InlineData("export \"a\" :- doc(_).", "the document's members")]
    [InlineData("export \"a\" {b: X}.", "unsafe")]
    [InlineData("[l] export \"a\" {b: 1}.", "a label goes before")]
    public async Task A_bad_export_is_not_stored(string program, string complaint)
    {
        var run = await WendRun.OfAsync("rules", "add", "p", _files.Write("p.rules", program), "--db", _files["db"]);

        Assert.Equal(2, run.Status);
        Assert.Contains(complaint, run.Errors);
    }

    [Fact]
    public void A_predicate_may_still_be_called_export() =>
        Assert.Equal("2", Ask([], new("export(1, 2). ?- export(1, X)."), "X"));

    [Theory]
    [InlineData("book.review")]
    [InlineData("/book/review")]
    [InlineData("book[reviews > 0].title")]
    public async Task A_view_follows_what_is_exported_as_data_and_programs_change(string query)
    {
        const string Counts = "reviews(B, count(R)) :- _ {book: B {code = C}}, _ {review: R {code = C}}. export reviews.";
        await using var server = await TestServer.StartAsync();
        var database = server.Client;
        await database.PutAllAsync(Shop[0]!, Shop[1]!);
        await database.CreateViewAsync("v", new Query(query), Repository.Cancellation);
        async Task ExpectAsync(int count)
        {
            var viewed = await database.ReadView("v").ToListAsync(Repository.Cancellation);
            var asked = await database.Query(new Query(query)).ToListAsync(Repository.Cancellation);
            Assert.Equal(asked.Select(row => row.Json.GetRawText()).Order(), viewed.Select(row => row.Json.GetRawText()).Order());
            Assert.Equal(count, viewed.Count);
        }

        await ExpectAsync(0);
        await database.PutAllAsync(("cat.rules", Catalog), ("counts.rules", Counts));
        await ExpectAsync(1);
        await database.PutAllAsync(("more.json", """{"review": {"code": "S1", "text": "dry", "title": "SQL"}}"""));
        await ExpectAsync(2);
        var dropping = new WriteBatch { Delete = ["cat.rules", "counts.rules"] };
        await database.WriteAsync(dropping, cancellationToken: Repository.Cancellation);
        await ExpectAsync(0);
    }

    /// <summary>It must be the same when it is kept from the first time, and with a worker for each site.</summary>
    private static string Ask((string, string?)[] sources, QuerySpec spec, string member)
    {
        var sites = LocalSites.With(sources);
        var answers = ((Strategy[])[Strategy.Auto, Strategy.Auto, Strategy.Frontier, Strategy.Closure])
            .Select(strategy => sites.Ask(spec with { Strategy = strategy }).Rows.Select(row => row.GetProperty(member)));
        return Assert.Single(answers.Select(cells => string.Join('|', cells)).Distinct());
    }
}
