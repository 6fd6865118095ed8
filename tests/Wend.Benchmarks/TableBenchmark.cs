using Wend.Client;

namespace Wend.Benchmarks;

/// <summary>Joins 1,000 documents to an indexed outside table of 10 million rows.</summary>
internal static class TableBenchmark
{
    private const int DocumentCount = 1000;

    public static async Task RunAsync()
    {
        using var files = new Scratch();
        var sqlite = files.WriteSqlite("shop.db", """
            create table item(id integer primary key, name text);
            with recursive n(id) as (select 1 union all select id + 1 from n where id < 10000000)
            insert into item select id, 'item ' || id from n;
            """);
        await JoinAsync("SQLite", $"sqlite:{sqlite}");

        using var postgres = new Postgres();
        var url = postgres.NewDatabase();
        Postgres.Execute(url, """
            create unlogged table item as select id, 'item ' || id as name from generate_series(1, 10000000) as id;
            alter table item add primary key (id);
            analyze item;
            """);
        await JoinAsync("PostgreSQL", url);
    }

    private static async Task JoinAsync(string name, string address)
    {
        using var files = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", files["db"], "--attach", $"shop={address}");
        var orders = Enumerable.Range(1, DocumentCount)
            .Select(number => SourcePut.OfText($"{number}.json", $$"""{"item": {{number * 9973}}}"""));
        await server.Client.WriteAsync(new WriteBatch { Put = [.. orders] });

        var join = new Query("""extern item(Id, Name) = shop "item". ?- D {item = _Id}, item(_Id, Name).""");
        var first = await server.Client.TimeOneCountAsync(join, DocumentCount);
        Console.WriteLine($"{name}: first {first:F0} ms, warm {await server.Client.TimeCountAsync(join, DocumentCount):F1} ms");
    }
}
