using System.Text;
using Wend.Cluster.Stored;
using Wend.Graph;

namespace Wend.Tests.Fuzzing;

/// <summary>What the fuzzer has found, cut down to the part that mattered.</summary>
public class FuzzFindings
{
    [Theory]
    [InlineData("html", "<meta charset=utf-8>\n<title>a</title>\n<h1>b</h1>\n<p>c")]
    [InlineData("yaml", "%TAG !e! ")]
    [InlineData("backup", "wend backup 1")]
    public void It_is_answered_or_refused_with_a_reason(string target, string input) =>
        Assert.Null(FuzzRun.FindingOf(FuzzTargets.Named(target), Encoding.UTF8.GetBytes(input)));

    [Fact]
    public void A_goal_with_a_thousand_sort_keys_is_refused()
    {
        var query = "?- P {has} Q order by " + string.Join(", ", Enumerable.Repeat("P", 1000));
        Assert.Contains("--max-query-depth", Assert.Throws<ProblemException>(() => new LocalSites().Ask(query)).Message);
    }

    [Fact]
    public void What_only_looks_like_an_end_tag_keeps_its_case() =>
        Assert.Equal(["a</B c"], LocalSites.With(("a.html", "<title>a</B c</title>")).Ask("_*.title").Values);

    [Fact]
    public void A_stored_attribute_with_no_name_is_damage() =>
        Assert.Throws<InvalidDataException>(() => new LabelRecord { Kind = (int)LabelKind.Attribute }.ToLabel());
}
