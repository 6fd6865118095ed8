using System.Text.Json;

namespace Wend.Tests.Mediators;

public sealed class OutsidePostgresTests : IDisposable
{
    private const string Password = "hunter2";

    private readonly Scratch _files = new();
    private readonly Postgres _postgres;
    private readonly string _url;

    public OutsidePostgresTests()
    {
        Repository.Require(Postgres.IsInstalled, "PostgreSQL");
        _postgres = new Postgres();
        _url = _postgres.NewDatabase();
    }

    public void Dispose()
    {
        _postgres.Dispose();
        _files.Dispose();
    }

    [Fact]
    public async Task Each_type_comes_as_it_is_and_finds_its_own_row()
    {
        Postgres.Execute(_url, """"
            create schema "my schema";
            create table "my schema"."T ""1"";" (
                "@id" int, big numeric(40, 3), real real, day date, at timestamptz, ok bool, key uuid, doc jsonb,
                code varchar(9));
            insert into "my schema"."T ""1"";" values
                (1, 1234567890123456789012345678901234.125, 0.1, '2024-02-29', '2024-02-29 12:00+01', true,
                    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '[1]', 'it''s'),
                (2, null, null, null, null, null, null, null, null);
            """");
        const string Table = """extern t(A, B, C, D, E, F, G, H, I) = shop "my schema" "T \"1\";". """;

        var rows = (await AskAsync(Table + "?- t(A, B, C, D, E, F, G, H, I) order by A.")).Succeeded().Rows;

        var expected = JsonElement.Parse("""
            {"A": 1, "B": 1234567890123456789012345678901234.125, "C": 0.1, "D": "2024-02-29", "E": "2024-02-29T11:00:00+00:00",
             "F": true, "G": "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", "H": "[1]", "I": "it's"}
            """);
        Assert.True(JsonElement.DeepEquals(expected, rows[0]), rows[0].GetRawText());
        Assert.All(rows[1].EnumerateObject().Skip(1), cell => Assert.Equal(JsonValueKind.Null, cell.Value.ValueKind));

        // Every column is asked for every value, most of which are not of its type.
        string[] values = [.. expected.EnumerateObject().Select(cell => cell.Value.GetRawText()), "\"\\u0000\"", "1e400", "\"\""];
        var data = $$"""{"v": [{{string.Join(", ", values)}}]}""";
        foreach (var (column, value) in values[..9].Index())
        {
            var arguments = Enumerable.Range(0, 9).Select(other => other == column ? "V" : "_");
            var found = await AskAsync(Table + $"?- _ {{v = V}}, t({string.Join(", ", arguments)}).", data);

            Assert.Equal([value.Trim('"')], found.Succeeded().Rows.Select(row => row.Text("V")));
        }
    }

    [Fact]
    public async Task A_database_that_writes_stalls_or_stops_fails_by_name_and_shows_no_password()
    {
        Postgres.Execute(_url, """
            create sequence counter;
            create view writing as select 1, nextval('counter');
            create view slow as select 1, pg_sleep(60)::text;
            create view stopping as
                select n, case when n = 50000 then pg_terminate_backend(pg_backend_pid()) end from generate_series(1, 99999) n;
            """);
        async Task CheckAsync(string view, string complaint, params string[] options)
        {
            var run = await AskAsync($"extern t(A, B) = shop \"{view}\". ?- t(A, B).", "{}", options);

            Assert.Equal((3, ""), (run.Status, run.Output));
            Assert.Contains(complaint, run.Errors);
            Assert.DoesNotContain(Password, run.Errors);
        }

        Assert.Contains(Password, _url);
        await CheckAsync("writing", "shop failed: 25006");
        await CheckAsync("stopping", "shop failed");
        await CheckAsync("slow", "shop", "--timeout", "3");
        _postgres.Stop();
        await CheckAsync("slow", "shop failed");
        _postgres.Start();
    }

    [Fact]
    public async Task A_server_warns_at_its_start_of_each_database_that_it_cannot_read()
    {
        await using var server = await ServerProcess.StartAsync(
            "--db", _files["db"], "--attach", $"shop={_url}", "--attach", $"gone={_url}x", "--attach", "lost=sqlite:lost.db");

        string[] expected = ["the database gone failed", "the database lost failed"];
        await DatabaseShorthand.EventuallyAsync(() => Task.FromResult(expected.All(server.Log.Contains)));
        await server.StopAsync();
        Assert.DoesNotContain("shop", server.Log);
        Assert.DoesNotContain(Password, server.Log);
    }

    private Task<WendRun> AskAsync(string program, string data = "{}", params string[] options) =>
        WendRun.OfAsync(["query", program, _files.Write("d.json", data), "--attach", $"shop={_url}", .. options]);
}
