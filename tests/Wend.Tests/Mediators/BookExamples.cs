using Wend.Cluster.Outside;

namespace Wend.Tests.Mediators;

/// <summary>The examples that "Data on the Web" gives for its mediators, for Ozone and for Lore, on data of our own.</summary>
public sealed class BookExamples : IDisposable
{
    private const string Tables = """
        extern store(Sid, Name, Phone) = shop "Store".
        extern book(Bid, Title, Authors) = shop "Book".
        extern sells(Sid, Price, Stock, Bid) = shop "StoreBook".

        """;

    private const string Stores = Tables + """
        shop(S) {name: N, phone: P} :- store(S, N, P).
        shop(S) {book: {title: T, authors: A, price: P}} :- sells(S, P, K, B), K > 0, book(B, T, A).
        export "stores" {store: shop(S)} :- shop(S).
        """;

    private readonly Scratch _files = new();
    private readonly string _shop;

    public BookExamples() => _shop = "shop=sqlite:" + _files.WriteSqlite("shop.db", """
        create table Store(sid, name, phone);
        create table Book(bid, title, authors);
        create table StoreBook(sid, price, stock, bid);
        insert into Store values (1, 'Alpha', '11'), (2, 'Beta', '22'), (3, 'Gamma', '33');
        insert into Book values (1, 'Java', 'Arnold'), (2, 'Psalms', 'David');
        insert into StoreBook values (1, 20, 3, 1), (2, 19, 0, 1), (3, 30, 5, 1), (3, 8, 1, 2), (1, 9, 1, 2);
        """);

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("store[book[title = \"Java\" and price < 25]].name")]
    [InlineData("/store[book[title = 'Java'][price < 25]]/name")]
    public async Task A_relational_database_is_exported_as_stores_with_their_books(string query) =>
        Assert.Equal(["Alpha"], await ValuesAsync("query", query, _files.Write("m.rules", Stores), "--attach", _shop));

    [Fact]
    public async Task That_view_is_read_afresh_and_stops_no_query_that_can_do_without_it()
    {
        Task<WendRun> Wend(params string[] arguments) => WendRun.OfAsync([.. arguments, "--db", _files["db"]]);
        var own = _files.Write("a.json", """{"store": {"name": "Own"}}""");
        (await Wend("load", _files.Write("m.rules", Stores), own)).Succeeded();
        await using (var server = await TestServer.StartAsync(database: new() { Attached = OutsideDatabase.Attach([_shop]) }))
        {
            await server.Client.PutAllAsync(("m.rules", Stores));
            Assert.Equal(3, (await server.Client.AskAsync("store")).Length);
            _files.WriteSqlite("shop.db", "insert into Store values (4, 'Delta', '44');");
            Assert.Equal(4, (await server.Client.AskAsync("store")).Length);
        }

        var without = (await Wend("query", "store.name")).Succeeded();
        Assert.Equal("Own", without.Rows.Single().Text("value"));
        Assert.Contains("m.rules exports is left out", without.Errors);
        Assert.Contains("no database is attached as shop", (await Wend("query", "store", "--from", "stores")).Errors);
        Assert.Contains("no view can read it", (await Wend("view", "create", "v", "store", "--from", "stores")).Errors);
        Assert.Contains("unknown predicate store", (await Wend("query", "?- store(S, N, P).", "--attach", _shop)).Errors);
        (await Wend("view", "create", "v", "store")).Succeeded();
    }

    [Fact]
    public async Task Bibles_in_Paris_come_from_three_sources_of_which_one_must_be_given_a_store()
    {
        var pages = _files.Write("yellow.json", """
            {"store": [{"sid": 1, "name": "Alpha", "address": {"city": "Lyon"}},
                {"sid": 3, "name": "Gamma", "address": {"city": "Paris"}}]}
            """);
        var catalog =
            _files.Write("catalog.xml", "<c><book code='2' type='Bible' title='Psalms'/><book code='1' title='Java'/></c>");
        const string Question = """
            extern sells(+Sid, Price, Stock, Bid) = shop "StoreBook".
            ?- {value: concat(N, " ", T, " ", P)} :- _ {store: {sid = S, name = N, address.city = "Paris"}},
                _ {book: {@type = "Bible", @code = C, @title = T}}, sells(S, P, _, C), P < 10.
            """;

        Assert.Equal(["Gamma Psalms 8"], await ValuesAsync("query", Question, pages, catalog, "--attach", _shop));
    }

    [Fact]
    public async Task Fusion_trusts_the_title_of_the_catalogue_over_that_of_a_review()
    {
        var data = _files.Write("d.json", """
            {"book": {"title": "Java", "code": "J"},
                "review": [{"booktitle": "Jav", "bookcode": "J"}, {"booktitle": "Lisp", "bookcode": "L"}]}
            """);
        var mediator = _files.Write("m.rules", """
            bk(C) {title: T} :- _ {book: {title = T, code = C}}.
            bk(C) {title: T} :- _ {review: {booktitle = T, bookcode = C}}, not _ {book.code = C}.
            export "BigCatalog" {book: bk(C)} :- bk(C).
            """);

        Assert.Equal(["Java", "Lisp"], await ValuesAsync("query", "book.title", data, mediator, "--from", "BigCatalog"));
    }

    [Fact]
    public async Task Ozone_takes_an_age_from_a_value_or_a_method_and_casts_to_a_class()
    {
        string[] data =
        [
            _files.Write("d.json", """
                {"project": [{"name": "Verso", "manager": {"born": 1970}}, {"name": "Lore", "manager": {"age": 30}, "ceo": "x"},
                    {"name": "Old", "manager": {"born": 1940}}]}
                """),
            _files.Write("m.rules", "age(P, 2000 - Y) :- P {born = Y}. export age."),
            "--schema",
            _files.Write("s.schema", "Project { name!: string, manager: Person } Person { born!: integer, age: integer }"),
        ];
        Task<string[]> AskAsync(string query) => ValuesAsync(["query", query, .. data]);

        Assert.Equal(["Verso", "Lore"], await AskAsync("select value: X.name from project X where X.manager.age < 32"));
        Assert.Equal(["Verso"], await AskAsync("select value: Y.name from project X, X[is Project] Y where Y.manager.age < 32"));
        Assert.Equal(2, (await WendRun.OfAsync(["query", "select Y.ceo from project X, X[is Project] Y", .. data])).Status);
    }

    [Fact]
    public async Task Lore_finds_the_film_by_its_label_and_two_actors()
    {
        var run =
            await WendRun.OfAsync("search", "film Cage Travolta", Path.Join(Repository.Samples, "films.xml"), "--find", "db._");

        Assert.EndsWith("/film[1]", run.Succeeded().Nodes[0]);
    }

    [Fact]
    public async Task A_path_variable_says_where_a_word_occurs_in_cyclic_data()
    {
        var data = _files.Write("d.ssd", """{protein: &p {name: "Ubiquitin", binds: {to: &p, note: "like ubiquitin"}}}""");

        var found = await ValuesAsync("query", "select value: P from (_*) as ?P X where matches(X, \"[Uu]biquitin\")", data);

        Assert.Equal(["protein.name", "protein.binds.note"], found);
    }

    private static async Task<string[]> ValuesAsync(params string[] arguments) =>
        [.. (await WendRun.OfAsync(arguments)).Succeeded().Rows.Select(row => row.Text("value")!)];
}
