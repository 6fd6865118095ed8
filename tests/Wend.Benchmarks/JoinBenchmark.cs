using System.Diagnostics;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Benchmarks;

/// <summary>Joins JSON orders to as many XML customers by value, each in a document of its own, and reads all the rows.</summary>
internal static class JoinBenchmark
{
    public const string Join = "select O.total, C.name from order O, customer C where O.customer = C.@id";

    public static async Task RunAsync(string[] options)
    {
        foreach (var count in options.DefaultIfEmpty("100000").Concat(options is [] ? ["1000000"] : []).Select(int.Parse))
        {
            await using var database = Database.InMemory(new DatabaseSettings());
            foreach (var ids in Enumerable.Range(0, count).Chunk(20_000))
            {
                await database.WriteAsync(new WriteBatch { Put = [.. ids.SelectMany(id => DocumentsOf(id, count))] });
            }

            Console.WriteLine($"{GC.GetTotalMemory(forceFullCollection: true) / (2 * count)} bytes for each document");
            List<double> times = [];
            for (var run = 0; run < (count > 100_000 ? 3 : 9); run++)
            {
                var clock = Stopwatch.StartNew();
                if (await database.Query(new Query(Join)).CountAsync() != count)
                {
                    throw new InvalidOperationException("The join lost rows.");
                }
                times.Add(clock.Elapsed.TotalMilliseconds);
            }
            Console.WriteLine(
                $"{count:N0} documents to {count:N0}: median {times.Percentile(0.5):F0} ms, first run {times[0]:F0} ms");
        }
    }

    // 7,919 is prime, so each customer has one order.
    public static SourcePut[] DocumentsOf(int id, int count) =>
    [
        SourcePut.OfText(
            $"orders/{id}.json", $$$"""{"order": {"customer": "c{{{id * 7919L % count}}}", "total": {{{id % 1000}}}}}"""),
        SourcePut.OfText($"customers/{id}.xml", $"<customer id='c{id}'><name>Customer {id}</name></customer>"),
    ];
}
