using System.Text;
using Wend.Formats;
using Wend.Graph;

namespace Wend.Tests.Formats;

public class BareFileTests
{
    [Theory]
    [InlineData("notes.txt", "[1] Smith, 2020\n", false)]
    [InlineData("run.log", "[2020-01-01 12:00] started\n", false)]
    [InlineData("LICENSE", "[true story]", false)]
    [InlineData("chat.txt", "<ada> hello\n<bo> hi\n", false)]
    [InlineData("data.txt", "[{\"a\": 1},,", true)]
    [InlineData("a.props", "<a>x</b>", true)]
    [InlineData("a.toml", "name = {{ name }}", true)]
    [InlineData("a.nq", "words", true)]
    [InlineData("a.trig", "words", true)]
    public void In_a_folder_it_stays_bare_with_a_warning_if_it_was_meant_as_data(string name, string text, bool warns)
    {
        List<string> warnings = [];

        Assert.Equal(Format.Bare, Read(new SourceOrigin(name) { MayBeBare = true }, text, warnings));
        Assert.Equal(warns ? 1 : 0, warnings.Count);
    }

    [Fact]
    public void Named_text_is_of_no_format_and_named_data_is_refused()
    {
        List<string> warnings = [];

        Assert.Equal(Format.Bare, Read(new SourceOrigin("notes.txt"), "[1] Smith", warnings));
        Assert.Contains("no known format", Assert.Single(warnings));
        Assert.Throws<ProblemException>(() => Read(new SourceOrigin("stdin"), "[1, 2", warnings));
        Assert.Throws<ProblemException>(() => Read(new SourceOrigin("a.toml"), "a = ", warnings));
    }

    private static Format Read(SourceOrigin origin, string text, List<string> warnings) =>
        SourceReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), origin, ReadOptions.Default, warnings.Add).Format;
}
