using Wend.Cluster;
using Wend.Cluster.Outside;

namespace Wend.Tests.Mediators;

public sealed class OutsideTableTests : IDisposable
{
    private const string Tables = """
        extern store(+Sid, Name) = shop "Store".
        extern anyStore(Sid, Name, Phone) = shop "Store".
        extern road(+From, To) = shop "odd \"road\"; --".

        """;

    private readonly Scratch _files = new();

    public OutsideTableTests()
    {
        _files.WriteSqlite("shop.db", """"
            create table Store(sid integer primary key, name text collate nocase, phone);
            insert into Store values (1, 'Alpha', 11), (2, 'It''s; drop', null), (3, '007', 1.5), (4, 'alpha', x'00ff');
            create table "odd ""road""; --"("from ""a""", "select");
            insert into "odd ""road""; --" values (1, 2), (2, 3), (3, 1), (4, 1);
            """");
        _files.Write("want.json", """{"sid": [1, "2", 9, "x"], "name": ["It's; drop", "Alpha", "7"]}""");
    }

    private string Attachment => $"shop=sqlite:{_files["shop.db"]}";

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("?- _ {sid = _S}, store(_S, X).", "Alpha|It's; drop")]
    [InlineData("?- store(_S, X), _ {sid = _S}.", "Alpha|It's; drop")]
    [InlineData("?- _ {name = _N}, anyStore(X, _N, _).", "1|2")]
    [InlineData("?- anyStore(X, _, null).", "2")]
    [InlineData("?- anyStore(_S, _, X), _S > 2.", "1.5|\\x00ff")]
    [InlineData("?- _ {sid = X}, not store(X, _).", "9|x")]
    [InlineData("?- _ {sid = _S}, _T = _S + 2, store(_T, X).", "007|alpha")]
    [InlineData("?- _ {sid} _N, store(_S, X), _S = _N.", "Alpha|It's; drop")]
    [InlineData("?- road(3, _A), store(_B, X), _B = _A + 2.", "007")]
    [InlineData("named(S, N) :- store(S, N). ?- _ {sid = _S}, named(_S, X), X != \"Alpha\".", "It's; drop")]
    [InlineData("at(2). at(B) :- at(A), road(A, B). ?- at(_S), store(_S, X).", "007|Alpha|It's; drop")]
    [InlineData("?- road(_A, X), anyStore(_A, \"007\", _).", "1")]
    [InlineData("n(count(S)) :- anyStore(S, _, _). ?- n(X).", "4")]
    [InlineData("anyStore(S, N, _) => sells(B, S), named(B, N). ?- sells(_B, 3), named(_B, X).", "007")]
    public async Task Joins_in_an_order_that_gives_each_table_what_it_needs(string rules, string expected)
    {
        string[][] ways = [[], ["--strategy", "frontier"], ["--without", "magic", "--without", "shortcut"], ["--why"]];
        foreach (var way in ways)
        {
            var run = (await AskAsync("query", Tables + rules, way)).Succeeded();

            var cells = run.Rows.Select(row => $"{row.GetProperty("X")}");
            Assert.Equal(expected, string.Join('|', cells.Order(StringComparer.Ordinal)));
        }
    }

    [Fact]
    public async Task Explain_shows_SQL_that_has_no_value_in_it()
    {
        var run = await AskAsync("explain", Tables + "?- anyStore(S, \"secret\", _).");

        Assert.Contains(
            """: select "sid", "name", "phone" from "Store" where "name" in (select value from json_each(@given1))""",
            run.Succeeded().Output);
    }

    [Theory]
    [InlineData("?- store(S, N).", "query:1:15: store must be given Sid")]
    [InlineData("?- _ {sid} S, store(S, N).", "takes no node")]
    [InlineData("store(5, a). ?- store(5, N).", "can have no other rule")]
    [InlineData("extern t(A) = shop \"Gone\". ?- _ {none = A}, t(A).", "shop has no table \"Gone\"")]
    [InlineData("extern t(A, B, C, D) = shop \"Store\". ?- t(A, _, _, _).", "has 3 columns, and not 4")]
    [InlineData("extern t(A) = bank \"Store\". ?- t(A).", "no database is attached as bank")]
    public async Task Refuses(string rules, string complaint)
    {
        var run = await AskAsync("query", Tables + rules);

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(complaint, run.Errors);
    }

    [Theory]
    [InlineData("gone.db")]
    [InlineData("want.json")]
    public async Task A_file_that_is_no_database_fails_by_name_and_is_left_as_it_was(string name)
    {
        var before = Directory.GetFiles(_files.Folder);

        var run = await WendRun.OfAsync(
            "query", Tables + "?- store(1, N).", _files["want.json"], "--attach", $"shop=sqlite:{_files[name]}");

        Assert.Equal(3, run.Status);
        Assert.Contains("the database shop failed", run.Errors);
        Assert.Equal(before, Directory.GetFiles(_files.Folder));
    }

    [Fact]
    public async Task A_server_reads_what_it_was_started_with_but_in_no_view_or_stored_program()
    {
        const string Program = Tables + "?- store(1, N).";
        await using var server = await TestServer.StartAsync(
            database: new DatabaseSettings { Attached = OutsideDatabase.Attach([Attachment]) });
        Task<WendRun> Wend(params string[] arguments) => WendRun.OfAsync([.. arguments, "--server", server.Url]);

        Assert.Equal("{\"N\":\"Alpha\"}\n", (await Wend("query", Program)).Succeeded().Output);
        Assert.Contains("give --attach to the server itself", (await Wend("query", Program, "--attach", Attachment)).Errors);
        Assert.Contains("no view can read it", (await Wend("view", "create", "v", Program)).Errors);
        Assert.Equal("", (await Wend("view", "ls")).Output);
        var storing = await Wend("rules", "add", "r", _files.Write("r.rules", Tables));
        Assert.Contains("cannot read an outside table", storing.Errors);
    }

    private Task<WendRun> AskAsync(string command, string program, params string[] options) =>
        WendRun.OfAsync([command, program, _files["want.json"], "--attach", Attachment, .. options]);
}
