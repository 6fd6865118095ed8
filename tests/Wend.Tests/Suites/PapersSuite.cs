namespace Wend.Tests.Suites;

/// <summary>Small cases after the worked examples of the papers.</summary>
[Collection(nameof(InCurrentFolder))]
public class PapersSuite
{
    private static readonly string[] Kinds = ["history", "defeasible", "recursion", "build", "mediator", "search"];

    private static readonly Suite Cases = new("papers");

    public static TheoryData<string> Ids => Cases.IdsWhere(row => Kinds.Contains(row.Text("kind")));

    [Theory, MemberData(nameof(Ids))]
    public Task The_command_gives_the_status_and_the_rows(string id) => CommandCase.CheckAsync(Cases[id]);
}
