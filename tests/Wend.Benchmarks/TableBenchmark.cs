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
        await using var server = await ServerProcess.StartAsync("--db", files["db"], "--attach", $"shop=sqlite:{sqlite}");
        var orders = Enumerable.Range(1, DocumentCount)
            .Select(number => SourcePut.OfText($"{number}.json", $$"""{"item": {{number * 9973}}}"""));
        await server.Client.WriteAsync(new WriteBatch { Put = [.. orders] });

        var join = new Query("""extern item(Id, Name) = shop "item". ?- D {item = _Id}, item(_Id, Name).""");
        var first = await server.Client.TimeOneCountAsync(join, DocumentCount);
        Console.WriteLine($"first {first:F0} ms, warm {await server.Client.TimeCountAsync(join, DocumentCount):F1} ms");
    }
}
