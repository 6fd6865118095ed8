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
    public Task The_command_gives_the_status_and_the_rows(string id) => CommandCase.CheckAsync(Cases[id]);
}
