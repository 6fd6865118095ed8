using Wend.Engine.Runtime;

namespace Wend.Tests.Suites;

public class PropertyPathSuite
{
    private static readonly Suite Suite = new("w3c-paths");

    public static TheoryData<string> Ids => Suite.Ids;

    [Theory, MemberData(nameof(Ids))]
    public void Gives_the_pairs_that_sparql_gives(string id)
    {
        var test = Suite[id];
        var sites = new LocalSites();
        foreach (var file in test.Texts("files")) sites.Put(file, File.ReadAllBytes(Path.Join(Suite.Folder, file)));

        // Unlike SPARQL, Wend starts no path at a node that the data lacks.
        var startsAtAbsentNode = test.Text("note")?.Contains("absent from the data") == true;
        var expected = startsAtAbsentNode
            ? []
            : test.GetProperty("pairs").EnumerateArray().Select(pair => string.Join(" to ", pair.Texts()));

        var textOf = sites.Ask("()").Rows.ToDictionary(row => row.Text("node")!, row => row.Text("value") ?? row.Text("node"));
        foreach (var strategy in Enum.GetValues<Strategy>())
        {
            var spec = new QuerySpec(test.Text("path")!)
            {
                From = test.Text("from") is { } from ? [from] : [],
                Pairs = true,
                Strategy = strategy,
            };
            var found = sites.Ask(spec).Rows
                .Where(row => test.Text("to") is not { } to || row.Text("node") == to)
                .Select(row => $"{textOf[row.Text("from")!]} to {textOf[row.Text("node")!]}");
            Assert.Equal(expected.Order(StringComparer.Ordinal), found.Order(StringComparer.Ordinal));
        }
    }
}
