using System.Text;
using Wend.Cluster.Journal.Pieces;
using Wend.Cluster.Stored;
using Wend.Graph;

namespace Wend.Tests.Fuzzing;

/// <summary>What the fuzzer has found, cut down to the part that mattered.</summary>
public class FuzzFindings
{
    [Theory]
    [InlineData("html", "<meta charset=utf-8>\n<title>a</title>\n<h1>b</h1>\n<p>c")]
    [InlineData("yaml", "%TAG !e! ")]
    [InlineData("toml", "a = \"\\")]
    [InlineData("toml", "a = \"\\u")]
    [InlineData("rules", "?- doc(P), no < \"a\" {b*} P")]
    [InlineData("backup", "wend backup 1")]
    public void It_is_answered_or_refused_with_a_reason(string target, string input) =>
        Assert.Null(FuzzRun.FindingOf(FuzzTargets.Named(target), Encoding.UTF8.GetBytes(input)));

    [Fact]
    public void A_goal_with_a_thousand_sort_keys_is_refused()
    {
        var query = "?- P {has} Q order by " + string.Join(", ", Enumerable.Repeat("P", 1000));
        Assert.Contains("--max-query-depth", Assert.Throws<ProblemException>(() => new LocalSites().Ask(query)).Message);
    }

    [Theory, InlineData("a</B c"), InlineData("a&;b")]
    public void The_quick_reader_keeps_what_only_looks_like_markup(string text) =>
        Assert.Equal([text], LocalSites.With(("a.html", $"<title>{text}</title>")).Ask("_*.title").Values);

    [Fact]
    public void A_stored_attribute_with_no_name_is_damage() =>
        Assert.Throws<InvalidDataException>(() => new LabelRecord { Kind = (int)LabelKind.Attribute }.ToLabel());
}
