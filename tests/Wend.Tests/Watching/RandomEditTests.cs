namespace Wend.Tests.Watching;

public class RandomEditTests
{
    private const int Rounds = 6;
    private const int MostActs = 8;
    private const string Values = "_*.(n|@n)";

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 4)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task After_random_edits_the_rows_equal_those_of_a_fresh_query(int seed)
    {
        using var files = new Scratch();
        var random = new Random(seed);
        var edits = new RandomEdits(files, random);
        edits.Build();
        files.Write("site/first.html", "<a n='0' href='nowhere'></a>");
        string[] folder = [edits.Site, "--exclude", "left-out.html"];
        await using var values = new RunningWend(["watch", Values, .. folder]);
        await using var links = new RunningWend(["watch", "--lang", "check", "links.", .. folder]);

        // A folder that is missing at the start is an error.
        await values.UntilAsync(() => values.Output is not [] && links.Output is not [], () => "there is no first answer");
        for (var round = 0; round < Rounds; round++)
        {
            for (var left = random.Next(MostActs); left >= 0; left--) await edits.ActAsync();
            await values.AgreeWithAsync(["query", Values, .. folder]);
            await links.AgreeWithAsync(["query", "--lang", "check", "links.", .. folder]);
        }
    }
}
