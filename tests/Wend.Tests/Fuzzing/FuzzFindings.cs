using System.Text;

namespace Wend.Tests.Fuzzing;

/// <summary>What the fuzzer has found, cut down to the part that mattered.</summary>
public class FuzzFindings
{
    [Theory]
    [InlineData("html", "<meta charset=utf-8>\n<title>a</title>\n<h1>b</h1>\n<p>c")]
    [InlineData("yaml", "%TAG !e! %00\n---\na")]
    [InlineData("yaml", "%TAG !e! \n---\na")]
    public void It_is_answered_or_refused_with_a_reason(string target, string input) =>
        Assert.Null(FuzzRun.FindingOf(FuzzTargets.Named(target), Encoding.UTF8.GetBytes(input)));
}
