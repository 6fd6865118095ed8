using System.Text.Json;

namespace Wend.Tests.Suites;

/// <summary>Small files like those that people really have, each with a command that is run among them.</summary>
[Collection(nameof(InCurrentFolder))]
public class WildSuite
{
    private static readonly string[] Kinds =
    [
        "stored", "web", "markdown", "schema", "dita", "xml", "repository", "folder", "command", "validation", "reader", "rdf",
        "crawl",
        "value",
    ];

    private static readonly Suite Cases = new("wild");

    public static TheoryData<string> Ids => Cases.IdsWhere(row => Kinds.Contains(row.Text("kind")));

    [Theory, MemberData(nameof(Ids))]
    public async Task The_command_gives_the_status_and_the_rows(string id)
    {
        var expected = Cases[id];
        using var folder = new Scratch();
        foreach (var file in expected.GetProperty("files").EnumerateObject()) folder.Write(file.Name, file.Value.GetString()!);

        var run = await InCurrentFolder.RunAsync(folder, [.. expected.Texts("args"), "--output", "jsonl"]);

        Assert.True(expected.GetProperty("exit").GetInt32() == run.Status, $"status {run.Status}: {run.Output}{run.Errors}");
        Assert.Contains(expected.Text("stderr") ?? "", run.Errors);
        Assert.True(expected.GetProperty("rows").GetArrayLength() == run.Rows.Length, run.Output + run.Errors);
        foreach (var (wanted, row) in expected.GetProperty("rows").EnumerateArray().Zip(run.Rows))
        {
            Assert.All(
                wanted.EnumerateObject(),
                member => Assert.True(JsonElement.DeepEquals(member.Value, row.GetProperty(member.Name)), run.Output));
        }
    }
}
