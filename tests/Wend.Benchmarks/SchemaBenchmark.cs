using Wend.Client;
using Wend.Cluster;

namespace Wend.Benchmarks;

/// <summary>The guide of a loaded database, and what knowing the shape of the data saves a query.</summary>
internal static class SchemaBenchmark
{
    private const int PersonCount = 100_000;

    public static async Task RunAsync()
    {
        using var folder = new Scratch();
        await using var server = await ServerProcess.StartAsync("--db", folder.Folder);
        await server.Client.WriteAsync(Datasets.DocumentsOf("cldr"));
        async Task<double> GuideAsync() =>
            (await server.Client.Query(new Query("guide") { Language = QueryLanguage.Schema }).CompleteAsync()).Stats.Ms;
        Console.WriteLine(
            $"the guide of cldr: first {await GuideAsync():F0} ms, second {await GuideAsync():F0} ms, "
            + $"then {await Bench.WarmMedianAsync(GuideAsync):F1} ms");
        await server.Client.PutAsync("fr.xml", await File.ReadAllTextAsync(Datasets.PathOf("cldr", "docs/de.xml")));
        Console.WriteLine($"after one of the largest files is replaced: {await Bench.WarmMedianAsync(GuideAsync):F1} ms");

        await using var people = Database.InMemory(new DatabaseSettings());
        await people.WriteAsync(new WriteBatch
        {
            Put =
            [
                .. Enumerable.Range(0, PersonCount).Chunk(1000).Select(
                    some => SourcePut.OfText($"{some[0]}.xml", $"<people>{string.Concat(some.Select(PersonOf))}</people>")),
            ],
        });
        foreach (var (text, count) in ((string, int)[])
        [
            ("_*.person[vehicle and school].name.lastname", PersonCount / 10),
            ("people.person._*.url", PersonCount / 2),
        ])
        {
            foreach (var query in (Query[])[new(text) { Without = [QueryOptimisation.Indexes] }, new(text)])
            {
                var ms = await people.TimeCountAsync(query, count);
                var visited = (await people.Query(query with { Count = true }).CompleteAsync()).Stats.Visited;
                Console.WriteLine(
                    $"{text} {(query.Without.Count > 0 ? "without" : "with")} pruning: {visited} visits, {ms:F2} ms");
            }
        }
    }

    // One in five has a vehicle, and one in two is at school.
    private static string PersonOf(int number) => $"<person><name><lastname>N{number}</lastname></name><address>A</address>"
        + (number % 5 == 0 ? "<vehicle><model>M</model><gear>auto</gear></vehicle>" : "")
        + (number % 2 == 0 ? "<school name='S'/>" : "<company name='C'><url>u</url></company>") + "</person>";
}
