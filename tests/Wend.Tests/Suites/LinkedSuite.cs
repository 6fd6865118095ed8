using Wend.Engine.Runtime;

namespace Wend.Tests.Suites;

public class LinkedSuite
{
    private static readonly Suite Suite = new("linked");

    public static TheoryData<string> Ids => Suite.Ids;

    [Theory, MemberData(nameof(Ids))]
    public async Task Gives_the_agreed_answer_with_every_strategy(string id)
    {
        var test = Suite[id];
        var isPairs = test.TryGetProperty("pairs", out var pairs);
        var expected = isPairs ? pairs.EnumerateArray().Select(pair => string.Join(" to ", pair.Texts())) : test.Texts("nodes");

        foreach (var strategy in Enum.GetNames<Strategy>())
        {
            var run = await WendRun.OfAsync([
                "query", test.Text("path")!, Path.Join(Suite.Folder, test.Text("folder")), "--base", "", "--sites", "3",
                "--strategy", strategy,
                $"--pairs={isPairs}", .. test.Texts("from").Select(name => $"--from={name}")]);
            var found = run.Succeeded().Rows.Select(row => (isPairs ? row.Text("from") + " to " : "") + row.Text("node"));
            Assert.Equal(expected.Order(StringComparer.Ordinal), found.Order(StringComparer.Ordinal));
        }
    }
}
