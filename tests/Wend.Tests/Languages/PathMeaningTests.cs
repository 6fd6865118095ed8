using System.Collections.Immutable;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Languages;

public class PathMeaningTests
{
    private static readonly LocalSites Data = LocalSites.With(
        ("a.xml", """
            <r xmlns="urn:r" xmlns:dc="http://purl.org/dc/"
               year="1"><dc:title xml:lang="en">T</dc:title><Title>U<b>V</b></Title><e/></r>
            """),
        ("a.json", """{"@year": 2, "first name": "Zoë", "c++": true, "dc:title": "J"}"""),
        ("a.ttl", """@prefix dc: <http://purl.org/dc/> . <http://x/s> dc:title " R "@en-GB ."""));

    [Theory]
    [InlineData("r.title", "T")]
    [InlineData("_*.title", "T", "R")]
    [InlineData("_*.dc:title", "J", "T", "R")]
    [InlineData("_*.p:title", "T", "R")]
    [InlineData("_*.<http://purl.org/dc/title>", "T", "R")]
    [InlineData("r.\"[tT]itle\"", "T", "UV")]
    [InlineData("r.\"itle\"")]
    [InlineData("\"c++\"", "true")]
    [InlineData("`first name`", "Zoë")]
    [InlineData("_*.@year", "2", "1")]
    [InlineData("_*.@_", "1", "en")]
    [InlineData("r._.@xml:lang", "en")]
    [InlineData("r.!(title|Title)", "")]
    [InlineData("r", "a.xml#/r[1]")]
    [InlineData("r[. = \"TUV\"]._[starts-with(., \"U\")]", "UV")]
    [InlineData("_[matches(., \"o.$\")]", "Zoë")]
    [InlineData("_[. > \"Zoz\" and . < \"a\"]", "Zoë")]
    [InlineData("_[. != 1]", "2")]
    [InlineData("node(\"a.xml#/r[1]/Title[1]\").b", "V")]
    [InlineData("node(\"./a.json\").`c++`", "true")]
    [InlineData("node('\" R \"@en-GB').^title", "http://x/s")]
    public void Reaches(string path, params string[] values)
    {
        var spec = new QuerySpec(path) { Prefixes = ImmutableDictionary<string, string>.Empty.Add("p", "http://purl.org/dc/") };

        Assert.Equal(values, Data.Ask(spec).Values, StringComparer.OrdinalIgnoreCase);
    }

    [Fact]
    public void An_unknown_start_gives_no_rows_and_a_warning()
    {
        var answer = Data.Ask("_*", "nowhere.xml");

        Assert.Empty(answer.Rows);
        Assert.Equal(["no document or node is named 'nowhere.xml'"], answer.Outcome.Warnings);
    }

    [Theory]
    [InlineData("r.titel", "the label titel occurs nowhere in the data; did you mean Title or dc:title or title?")]
    [InlineData("r.year", "the label year occurs nowhere in the data; did you mean @year?")]
    [InlineData("zzzzzz", "the label zzzzzz occurs nowhere in the data")]
    public void An_unknown_label_gives_a_warning_with_the_nearest(string path, string warning) =>
        Assert.Equal([warning], Data.Ask(new QuerySpec(path) { Strategy = Strategy.Frontier }).Outcome.Warnings);

    [Fact]
    public void A_regular_expression_that_would_backtrack_for_ever_is_answered_or_stopped()
    {
        var sites = LocalSites.With(("a.json", $"\"{new string('a', 60)}!\""));
        var needsBacktracking =
            new QuerySpec(@"[matches(., ""^(a+)+\1$"")]") { Limits = Limits.Default.With(Limit.RegexTime, 20) };

        Assert.Empty(sites.Ask("[matches(., \"^(a+)+$\")]").Rows);
        Assert.Contains("--max-regex-ms", Assert.Throws<ProblemException>(() => sites.Ask(needsBacktracking)).Message);
    }
}
