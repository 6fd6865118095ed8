using Wend.Client;
using static Wend.Tests.History.Past;

namespace Wend.Tests.History;

/// <summary>Steps into the past, all on one small history.</summary>
public sealed class StepTests(StepTests.Shop shop) : IClassFixture<StepTests.Shop>
{
    private WendClient Database => shop.Server.Client;

    [Theory]
    // An item that only moved was not added, and one with an id is matched by that.
    [InlineData("select T, I.name from shop.<added T>item I order by T, I.name", "2001 cup|2001 pan|2001 pot|2003 jug")]
    [InlineData("select T, I.name, I.price from shop.<removed T>item I", "2004 pan 20")]
    [InlineData("select I.name, T, Old, P from shop.item I, I.<changed T from Old>price P", "pot 2002 10 12|pot 2003 11 12")]
    [InlineData("select L, Old from shop.<changed T from Old>@?L", "@open yes")]
    [InlineData("select U from shop.<removed T>item.<added U>name", "2001")]
    [InlineData("select id(X) from shop.<removed _>item.see.@href=> X", "index.html")]
    [InlineData("select n: count(I) from shop.<added T>item I where T > \"2002-06\" group by T", "1")]
    [InlineData("select I.name from shop.item I where not exists (select T from I.<changed T>price)", "cup|jug")]
    [InlineData("select D, T from <deleted T> D order by T", "old.json 2002|c 2003|back.json 2003")]
    [InlineData("select T from node(\"back.json\").<created T>", "2001|2004")]
    [InlineData("select T, N from node(\"old.json\").<deleted T>.n N", "2002 5")]
    [InlineData("select X, T, Y from <created _> X, X.<removed T>e Y", "b 2003 c")]
    [InlineData("select X, T from <added T>e X order by T, X", "b 2001|c 2001|d 2002")]
    [InlineData("select N from shop.item.name N", "cup|pot|jug")]
    [InlineData("?- _ {shop.<removed T>item} I, I {name = N}.", "2004 shop.xml#/shop[1]/item[2] pan")]
    [InlineData("?- I {name = N}, _ {<removed T>item: I}, not I {colour} _.", "shop.xml#/shop[1]/item[2] pan 2004")]
    [InlineData("name(I, N) :- I {name = N}. lost(N) :- _ {<removed _>item} I, name(I, N). ?- lost(N).", "pan")]
    [InlineData("?- \"old.json\" {<deleted T>} _.", "2002")]
    [InlineData("?- doc(D), D {<created T>} _, not D {<deleted _>} _, T > \"2001-06\".", "")]
    [InlineData("?- X {<removed T>?L} _, L = \"e\".", "b 2003 e")]
    public async Task A_step_finds_what_happened(string query, string rows) =>
        Assert.Equal(rows.Split('|', StringSplitOptions.RemoveEmptyEntries).Order(), (await Database.CellsAsync(query)).Order());

    [Fact]
    public async Task A_start_may_be_gone_and_a_version_has_only_its_own_past()
    {
        Assert.Equal(["2002"], await Database.CellsAsync("select T from <deleted T>", "old.json", "shop.xml"));
        Assert.Single(await Database.JsonAsync(new("select T from _*.<changed T>price") { At = new(2) }));
    }

    [Fact]
    public async Task The_book_s_query_runs_as_it_is_printed()
    {
        const string Films = """{"db": {"South-America": {"country": ["Peru", "Chile"]}, "movies": [MOVIES]}}""";
        static string Film(string title, string land) => $$"""{"title": "{{title}}", "director": {"country": "{{land}}"} }""";
        await using var server = await ServerAsync();
        await server.Client.InAsync(1989, ("db.json", Films.Replace("MOVIES", Film("Old", "Peru"))));
        var later = string.Join(',', Film("New", "Chile"), Film("Old", "Peru"), Film("Far", "Laos"));
        await server.Client.InAsync(1991, ("db.json", Films.Replace("MOVIES", later)));

        var rows = await server.Client.CellsAsync("""
            select X
            from db. < added T > movies X
            where X.director.country in db.South-America.country
            and T > "1990/06/12"
            """);

        Assert.Equal(["db.json#/db/movies/0"], rows);
    }

    [Fact]
    public async Task A_view_gets_each_annotation_as_it_is_made()
    {
        await using var server = await ServerAsync();
        await server.Client.InAsync(2001, ("a.json", """{"n": 1}"""));
        await server.Client.InAsync(2002, ("a.json", """{"n": 2}"""));
        await server.Client.CreateViewAsync("old", new Query("select Old from <changed T from Old>n"), Cancellation);
        await using var subscriber = new Subscriber(server.Client, "old");
        await subscriber.NextAsync();

        await subscriber.UntilAsync(await server.Client.PutAsync("a.json", """{"n": 3}""", Cancellation));

        Assert.Equal(["""{"Old":"1"}""", """{"Old":"2"}"""], subscriber.Rows.Order());
    }

    [Theory]
    [InlineData("shop.<added T>item", "only for the paths of select and rules")]
    [InlineData("select X from (<added T>item)* X", "only for the paths of select and rules")]
    [InlineData("?- X {(<added T>item)*} Y.", "can only be a plain step")]
    [InlineData("?- X {^<added T>item} Y.", "can only be a plain step")]
    [InlineData("?- X {^?L} Y.", "can only be a plain step")]
    [InlineData("?- X {<added t>item} Y.", "starts with a capital")]
    [InlineData("select T from <added T from Old>item", "only <changed T from Old> has an old text")]
    public async Task A_step_where_none_can_stand_is_refused(string query, string complaint) =>
        Assert.Contains(complaint, await RefusalAsync(() => Database.CellsAsync(query)));

    [Fact]
    public async Task Files_and_stored_rules_have_no_past()
    {
        const string Stored = "p(T) :- _ {<created T>} _.";
        var onFiles = await WendRun.WithInputAsync("{}"u8.ToArray(), "query", "select T from <created T>", "-");

        Assert.Equal(2, onFiles.Status);
        Assert.Contains("a database that keeps its history", onFiles.Errors);
        Assert.Contains("cannot step", await RefusalAsync(() => Database.InAsync(2005, ("a.rules", Stored))));
    }

    public sealed class Shop : IAsyncLifetime
    {
        private const string Cup = "<item><name>cup</name><price>3</price></item>";
        private const string Pan = "<item id='pan'><name>pan</name><price>20</price><see href='index.html'/></item>";
        private const string Jug = "<item id='jug'><name>jug</name></item>";

        internal TestServer Server { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            static string Pot(int price) => $"<item id='pot'><name>pot</name><price>{price}</price></item>";
            var database = (Server = await ServerAsync()).Client;
            await database.InAsync(
                2001,
                ("shop.xml", $"<shop open='yes'>{Pot(10)}{Pan}{Cup}</shop>"),
                ("index.html", ""),
                ("old.json", """{"n": 5}"""),
                ("back.json", "{}"),
                ("g.edges", "a e b\nb e c\n"));
            await database.InAsync(
                2002,
                ("shop.xml", $"<shop open='no'>{Cup}{Pot(11)}{Pan}</shop>"),
                ("old.json", null),
                ("h.edges", "a e b\nb e d\n"));
            await database.InAsync(
                2003, ("shop.xml", $"<shop open='no'>{Cup}\n{Pan}{Pot(12)}{Jug}</shop>"), ("back.json", null), ("g.edges", null));
            await database.InAsync(2004, ("shop.xml", $"<shop open='no'>{Cup}{Pot(12)}{Jug}</shop>"), ("back.json", "{}"));
        }

        public ValueTask DisposeAsync() => Server.DisposeAsync();
    }
}
