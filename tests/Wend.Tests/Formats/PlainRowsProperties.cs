using CsCheck;
using Wend.Engine.Runtime;
using Wend.Graph;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Formats;

public class PlainRowsProperties
{
    [Fact]
    public void An_edge_list_reads_the_same_whether_or_not_its_first_line_is_plain()
    {
        var cell = Gen.Frequency(
            (40, AnyOf("1", "22", "a b", "x!", "a-longer-name-than-a-vector")),
            (1, AnyOf("", " p", "é", "\"q,r\"", "t\t", "a,b")));
        var line = Gen.Select(
            cell, cell, cell, AnyOf("\n", "\n", "\n", "\n", "\r\n", "\r\n", "\n\n"), (a, b, c, end) => $"{a},{b},{c}{end}");
        foreach (var rows in line.Array[0, 12].Select(string.Concat).Take(500, seed: 3))
        {
            Assert.Equal(Outcome("from ,label,to\n" + rows), Outcome("from,label,to\n" + rows));
        }
    }

    [Fact]
    public void An_error_far_into_a_plain_list_has_its_line()
    {
        var rows = string.Concat(Enumerable.Range(0, 40_000).Select(number => $"{number},{number + 1}\n"));
        Assert.Equal(40_001, LocalSites.With(("g.edges", rows + "40000,40001")).Ask("edge+", "0").Outcome.RowCount);
        Assert.StartsWith("g.edges:40001:3: cell 2", Outcome(rows + "x,\n"), StringComparison.Ordinal);
    }

    private static string Outcome(string text)
    {
        try
        {
            return string.Concat(
                LocalSites.With(("g.edges", text)).Ask(new QuerySpec("_") { Pairs = true, Witness = true }).Lines);
        }
        catch (ProblemException problem)
        {
            return problem.Message;
        }
    }
}
