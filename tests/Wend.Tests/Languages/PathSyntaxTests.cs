using System.Text;
using Wend.Engine.Paths.Planning;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Tests.Languages;

public class PathSyntaxTests
{
    [Theory]
    [InlineData("a/b|c", "a.b|c")]
    [InlineData("state-of.$ref.200", "state-of.$ref.200")]
    [InlineData("@href->title", "@href->.title")]
    [InlineData("@href=>*_", "@href.=>*._")]
    [InlineData("^(a.b[c])", "[c].^b.^a")]
    [InlineData("^a[c]*", "(^a[c])*")]
    [InlineData("(^=>.^_*)+[not ^_]", "(^=>.^_*)+[not ^_]")]
    [InlineData("`first name`.`a``b`", "`first name`.`a``b`")]
    [InlineData("!(a|^b|c)", "!(a|c)|^!b")]
    [InlineData("a{2}.b{2,}.c{2,5}.d{,3}", "a{2}.b{2,}.c{2,5}.d{0,3}")]
    [InlineData("[=> and not ->]", "[=> and not ->]")]
    [InlineData("[a or b and not c]", "[a or (b and not c)]")]
    [InlineData("[(a|b).c >= -1.5e3]", "[(a|b).c[. >= -1.5e3]]")]
    [InlineData("[1 < a]", "[a[. > 1]]")]
    [InlineData("[\"x\" = .]", "[. = \"x\"]")]
    [InlineData("[\"[ab]\" = 'x']", "[\"[ab]\"[. = \"x\"]]")]
    [InlineData("[200.description and 404]", "[200.description and 404]")]
    [InlineData("[not = 1 or not.a or contains]", "[not[. = 1] or not.a or contains]")]
    [InlineData("[-><1]", "[->[. < 1]]")]
    [InlineData("[matches(., \"\\d+\")]", "[matches(., \"\\\\d+\")]")]
    [InlineData("(node(\"a\")|node(\"b\")).c", "(node(\"a\")|node(\"b\")).c")]
    public void Parses_as(string text, string normalForm) =>
        Assert.Equal(normalForm, Planner.Plan(new QuerySpec(text)).Query.Path.ToString());

    [Theory]
    [InlineData("", "query:1:1: the query ends where a label")]
    [InlineData("a..b", "query:1:3: expected a label, '_', '(' or an arrow\n  a..b\n    ^")]
    [InlineData("a b", "query:1:3: expected '.', '|' or the end")]
    [InlineData("a.\n(b", "query:2:3: the query ends where '.', '|' or ')' should come")]
    [InlineData("a[b == 1]", "query:1:6: the operators are")]
    [InlineData("a[b = \"x]", "query:1:7: this string is never closed")]
    [InlineData("a{3,2}", "query:1:2: {3,2} has its lower bound above its upper")]
    [InlineData("a.node(\"x\")", "query:1:3: node(...) can only be the first step")]
    [InlineData("node(\"x\")*", "query:1:1: node(...) can only be the first step")]
    [InlineData("node(\"x\").a|b", "query:1:1: node(...) starts only one of the alternatives")]
    [InlineData("[matches(., \"(\")]", "query:1:13: Invalid pattern")]
    public void Refuses_with_the_place(string text, string message)
    {
        var problem = Assert.Throws<ProblemException>(() => Planner.Plan(new QuerySpec(text)));

        Assert.Equal(ProblemKind.BadInput, problem.Kind);
        Assert.StartsWith(message, problem.Message);
    }

    [Theory]
    [InlineData("(", 5000, "a", "query-depth")]
    [InlineData("^", 5000, "a", "query-depth")]
    [InlineData("a[", 5000, "a", "query-depth")]
    [InlineData("[not ", 5000, "a", "query-depth")]
    [InlineData("", 0, "a{10001}", "repeat")]
    [InlineData("", 0, "a{99999999999999999999}", "repeat")]
    [InlineData("", 0, "((a{1000}){1000}){1000}", "automaton-size")]
    [InlineData("a.", 60_000, "a", "query-length")]
    public void Refuses_past_a_limit_and_names_its_option(string repeated, int times, string end, string limit)
    {
        var problem = Assert.Throws<ProblemException>(() =>
            Planner.Plan(new QuerySpec(string.Concat(Enumerable.Repeat(repeated, times)) + end)));

        Assert.Equal(ProblemKind.OverLimit, problem.Kind);
        Assert.Contains($"--max-{limit}", problem.Message);
    }

    [Fact]
    public void A_long_run_of_postfix_operators_is_depth_too() =>
        Assert.Contains(
            "--max-query-depth",
            Assert.Throws<ProblemException>(() => Planner.Plan(new QuerySpec("a" + new string('*', 50_000)))).Message);

    [Theory]
    [InlineData("9007199254740993", "9007199254740992", 1)]
    [InlineData("1.50", "15e-1", 0)]
    [InlineData("-0", "0.0", 0)]
    [InlineData("007", "+7.", 0)]
    [InlineData(".05", "0.5", -1)]
    [InlineData("-10", "-9.99", -1)]
    [InlineData("10.01", "10.1", -1)]
    [InlineData("1e400", "9e399", 1)]
    public void Numbers_compare_on_all_their_digits(string left, string right, int order) =>
        Assert.Equal(
            order,
            Math.Sign(DecimalText.Of(Encoding.UTF8.GetBytes(left)).CompareTo(DecimalText.Of(Encoding.UTF8.GetBytes(right)))));

    [Theory]
    [InlineData("")]
    [InlineData(".")]
    [InlineData("1,5")]
    [InlineData("1.2.3")]
    [InlineData("1e")]
    [InlineData("NaN")]
    public void Other_text_is_no_number(string text) => Assert.False(DecimalText.TryRead(Encoding.UTF8.GetBytes(text), out _));
}
