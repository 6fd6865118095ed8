using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Languages;
using Wend.Local;

namespace Wend.Tests.Budgets;

/// <summary>
/// Small queries that ask for too much. Each is answered, or refused by its limit's name, and then does no more.
/// </summary>
public class GreedyQueryTests
{
    private const string Depth = "--max-query-depth";
    private const string Memory = "--max-query-mb";
    private const string Moves = "--max-automaton-size";
    private const string Recursion = "recurses too deeply";
    private const string AllNodes = "<xsl:variable name='all' select='//*'/>";

    private static readonly Limits Tight = Limits.Default.With(Limit.QueryMemory, 4);
    private static readonly string Letters = new('a', 170);
    private static readonly LocalSites Small = new LocalSites(1).Put(("s.xml", $"<s><t>{Letters}</t></s>"));
    private static readonly LocalSites Wide = new LocalSites(1).Put(("r.xml", $"<r>{Times(5000, "<c>some text</c>")}</r>"));

    private static readonly Dictionary<string, (QuerySpec Query, string Reason)> RefusedWhenCompiled = new()
    {
        ["XSLT: nested brackets"] = (Root(ValueOf($"{Times(20_000, "(")}1{Times(20_000, ")")}")), Depth),
        ["XSLT: a long union"] = (Root(ValueOf($"a{Times(40_000, "|a")}")), Depth),
        ["XSLT: a long pattern"] = (Sheet($"<xsl:template match='a{Times(40_000, "/a")}'/>"), Depth),
        ["XSLT: many predicates in an attribute"] = (Root($"<o a='{{a{Times(20_000, "[b]")}}}'/>"), Depth),
        ["XSLT: many arguments"] = (Root(ValueOf($"concat(.{Times(20_000, ",.")})")), Depth),
        ["XSLT: attribute sets that double"] = (
            Sheet(Each(40, at => $"<xsl:attribute-set name='s{at + 1}' use-attribute-sets='s{at} s{at}'/>")),
            "--max-query-length"),
        ["XSLT: many local variables"] = (Root(Doubled(1000)), Depth),
        ["XSLT: a run of predicates"] = (Root(ValueOf($"a{Times(700, "[last()]")}")), Depth),
        ["XSLT: a template of many far steps"] = (Root(Times(20, ValueOf($"a{Times(60, "//a/..")}"))), Depth),
        ["XSLT: a long path"] = (Root(ValueOf($"a{Times(250, "//a/..")}")), Depth),
        ["XSLT: a template of many steps"] = (Root(Times(200, ValueOf($"a{Times(190, "/a")}"))), Depth),
        ["XSLT: variables in a cycle"] = (Root(ValueOf("$a"), Variable("a", "$b") + Variable("b", "$a")), "defined by itself"),
        ["XSLT: the guard's own name"] = (Root("<o xmlns:wend-guard='urn:other'/>"), "reserved"),
        ["XPath: nested brackets"] = (XPath($"{Times(20_000, "(")}1{Times(20_000, ")")}"), Depth),
        ["XPath: a long union"] = (XPath($"a{Times(40_000, "|a")}"), Depth),
        ["select: chains in chains"] = (new($"select x: {ChainsInChains()}"), Depth),
        ["rules: chains in chains"] = (new($"?- X = {ChainsInChains()}."), Depth),
        ["rules: label variables"] = (new($"?- doc(X), X {{?A{Times(5000, ".?A")}}} Y."), Depth),
        ["rules: a long negation"] = (new($"?- doc(X), not X {{a: _{Times(10_000, ", a: _")}}}."), Depth),
        ["rules: a head that computes"] = (new($"q(1). p(X{Times(10_000, ",X+1")}) :- q(X). ?- q(X)."), Depth),
        ["regex: nested groups"] = (Matching($"{Times(20_000, "(")}a{Times(20_000, ")*")}"), Depth),
        ["regex: nested counts"] = (Matching("(((a?){99999}){99999}){99999}"), Moves),
        ["check: a key of many parts"] = (new($"key {{a}}: {{b}}{Times(5000, ", {b}")}.") { Language = Language.Check }, Depth),
        ["XSD: groups that double"] = (
            Xsd(Each(40, at =>
                $"<group name='g{at + 1}'><sequence><group ref='my:g{at}'/><group ref='my:g{at}'/></sequence></group>")),
            Moves),
        ["XSD: a chain of types"] = (
            Xsd(Each(1000, at => $"<simpleType name='t{at + 1}'><restriction base='my:t{at}'/></simpleType>")), Depth),
    };

    private static readonly Dictionary<string, (QuerySpec Query, string Reason)> RefusedWhenRun = new()
    {
        ["XSLT: an attribute set that uses itself"] = (
            Root(
                "<o xsl:use-attribute-sets='s'/>",
                "<xsl:attribute-set name='s'><xsl:attribute name='a'><xsl:variable name='v'><i xsl:use-attribute-sets='s'/>"
                    + $"</xsl:variable>{ValueOf("$v")}</xsl:attribute></xsl:attribute-set>"),
            Recursion),
        ["XSLT: a variable whose body uses it"] = (Root(ValueOf("$v"), Fragment("v", ValueOf("$v"))), Recursion),
        ["XSLT: texts that double"] = (Root(Doubled(40) + ValueOf("$v40")), Memory),
        ["XSLT: fragments that double"] = (
            Root(Fragment("v0", "ab") + Each(40, at => Fragment($"v{at + 1}", Times(2, $"<xsl:copy-of select='$v{at}'/>")))
                + ValueOf("$v40")),
            Memory),
        ["XSLT: a literal in a loop"] = (
            Root(Fragment("v", $"<xsl:for-each select='//*'>{Times(50, Letters)}</xsl:for-each>") + ValueOf("string-length($v)")),
            Memory),
        ["XSLT: an attribute that joins"] = (Root($"{Doubled(16)}<o a='{Times(100, "{$v16}")}'/>"), Memory),
        ["XPath: concat"] = (XPath($"string-length(concat(.{Times(700, ",.")}))"), Memory),
        ["select: replace"] = (new($"select x: length({ReplacedThrice()})"), Memory),
        ["select: join"] = (new("select x: length(join(P.c, join(P.c, ''))) from r P"), Memory),
        ["select: split"] = (new($"select P, count(split(join(P.c, '{Letters}'), 'a')) from r P"), Memory),
        ["select: a list of lists"] = (new($"select P, count((P.c{Times(50, ", P.c")})) from r P"), Memory),
        ["select: a copy for each child"] = (new("select copy(P) from r P, P.c C"), Memory),
        ["select: a row of copies"] = (new("select x: (select copy(P) from P.c C) from r P"), Memory),
        ["select: objects that double"] = (
            new($"select V40 from r V0{Each(40, at => $", (select a: V{at}, b: V{at}) V{at + 1}")}"), Memory),
        ["rules: replace"] = (new($"?- X = {ReplacedThrice()}."), Memory),
        ["rules: an aggregate that joins"] = (
            new($"p(string(X, '{Times(10, Letters)}')) :- doc(D), D {{r.c}} C, X = id(C). ?- p(X)."), Memory),
    };

    private static readonly Dictionary<string, QuerySpec> Endless = new()
    {
        ["for-each over the document"] = Root(NestedLoops("//*")),
        ["for-each over a variable"] = Root(AllNodes + NestedLoops("$all")),
        ["predicates over a variable"] = Root(AllNodes + ValueOf($"{Times(4, "count($all[")}1{Times(4, "]) > position()")}")),
        ["a stripped document"] = Root(ValueOf(NestedCounts()), "<xsl:strip-space elements='*'/>"),
        ["a fragment as nodes"] =
            Root(Fragment("v", "<xsl:copy-of select='/'/>") + ValueOf($"count(exsl:node-set($v)[{NestedCounts()}])")),
        ["a search in a long text"] = Root(Doubled(22) + ValueOf("contains($v22, concat($v20, 'baab'))")),
        ["the general evaluator"] = XPath($"{NestedCounts()} + count(namespace::*)"),
        ["the fast path"] = XPath($"count(//*[{Times(4, "count(ancestor::*[last()]//*[")}1{Times(4, "]) + position()")}])"),
        ["pairs of texts"] = new($"select P from r P where contains((P.c{Times(9, ", P.c")}), (id(P.c){Times(3, ", id(P.c)")}))"),
    };

    public static TheoryData<string> CompiledCases => [.. RefusedWhenCompiled.Keys];

    public static TheoryData<string> RunCases => [.. RefusedWhenRun.Keys];

    public static TheoryData<string> EndlessCases => [.. Endless.Keys];

    [Theory, MemberData(nameof(CompiledCases))]
    public void What_is_too_deep_or_large_to_compile_is_refused_on_a_small_stack(string name)
    {
        var (query, reason) = RefusedWhenCompiled[name];

        Assert.Contains(reason, Assert.IsType<ProblemException>(FailureToCompile(query)).Message);
    }

    [Fact]
    public void A_long_chain_of_templates_compiles_on_a_small_stack() => Assert.Null(FailureToCompile(
        Sheet(Each(600, at => $"<xsl:template name='t{at}'><xsl:call-template name='t{(at + 1) % 600}'/></xsl:template>"))));

    [Theory, MemberData(nameof(RunCases))]
    public async Task What_grows_without_bound_is_refused(string name)
    {
        var (query, reason) = RefusedWhenRun[name];

        var refusal = await Assert.ThrowsAsync<ProblemException>(() => RunAsync(() => Wide.Ask(query with { Limits = Tight })));

        Assert.Equal(ProblemKind.OverLimit, refusal.Kind);
        Assert.Contains(reason, refusal.Message);
    }

    [Theory, InlineData("select copy(P), position(C) from r P, P.c C"), InlineData("select C, copy(C.^_) from r.c C")]
    public async Task A_change_of_a_view_by_many_copies_is_refused(string query)
    {
        var sites = new LocalSites(1).Put(("r.xml", "<r/>"));
        var view = new LocalView(sites, new QuerySpec(query) { Limits = Tight });
        sites.Put(("r.xml", $"<r>{string.Concat(Enumerable.Range(0, 5000).Select(at => $"<c>some text {at}</c>"))}</r>"));

        var refusal = await Assert.ThrowsAsync<ProblemException>(() =>
            RunAsync(() => Record.Exception(view.Step) is { } error ? throw error.GetBaseException() : 0));

        Assert.Contains(Memory, refusal.Message);
    }

    [Theory, MemberData(nameof(EndlessCases))]
    public async Task What_would_not_end_stops_when_its_time_is_up(string name)
    {
        var program = Programs.Compile(Endless[name]);
        using var budget = Budget.Begin(
            WorkKind.Query, Limits.Default, new TimeLimit(TimeSpan.FromMilliseconds(150), "--timeout"), CancellationToken.None);

        // Unlike RunAsync, this waits for the thread itself.
        var error = await budget.Fork(() => Record.Exception(() => Wide.Ask(program.Spec)));

        Assert.Contains("--timeout", budget.Explain(error!)!.Message);
    }

    [Theory, InlineData('a'), InlineData('\u4e00')]
    public void A_regular_expression_of_2000_alternatives_is_answered(char first)
    {
        var words = Each(2000, at => first == 'a' ? $"w{at}|" : $"{(char)(first + at)}x|");

        Assert.Single(Small.Ask(Matching($"{words}aaa")).Rows);
        Assert.Empty(Small.Ask(Matching($"{words}b")).Rows);
    }

    [Fact]
    public void Variables_that_each_name_the_last_twice_are_answered() => Assert.Single(
        Small.Ask(new QuerySpec($"select V60 from s V0{Each(60, at => $", (select coalesce(V{at}, V{at})) V{at + 1}")}")).Rows);

    [Theory]
    [InlineData("count(a{0})", "|//t", 300, "1")]
    [InlineData("translate($text, $text, 'xy')", "", 0, "xyx")]
    [InlineData("concat(substring-before($text, $b), '|', substring-after($text, $b), contains($text, $b))", "", 0, "a|atrue")]
    [InlineData("concat('$[(,', $b, 1, true(), /s/u, 2 * 3)", "", 0, "$[(,b1true6")]
    [InlineData("name($all[$b = 'b'][2])", "", 0, "t")]
    [InlineData("count(exsl:node-set($tree)/i[generate-id() = generate-id(../i)] | exsl:node-set($tree)/i)", "", 0, "2")]
    public void Guards_change_no_value(string expression, string repeated, int count, string value)
    {
        var variables = AllNodes + Variable("text", "'aba'") + Variable("b", "'b'") + Fragment("tree", "<i/><i/>");
        var query = Root(variables + ValueOf(expression.Replace("{0}", Times(count, repeated))), "<xsl:output method='text'/>");

        Assert.Equal([value], Small.Ask(query).Values);
    }

    [Fact]
    public void Guards_do_not_show_in_the_output_or_in_errors()
    {
        var output = Assert.Single(Small.Ask(Root(Variable("v", "1") + "<o a='{{{$v}}}{$v + 1}'/>")).Values);
        var error = Assert.Throws<ProblemException>(() => Small.Ask(Root(Variable("v", "1") + ValueOf("concat($v, 1 +)"))));

        Assert.EndsWith("<o a=\"{1}2\" />", output);
        Assert.DoesNotContain("guard", error.Message);
    }

    [Fact]
    public void A_search_by_windows_finds_a_part_wherever_it_lies()
    {
        var part = $"b{new string('a', (1 << 16) - 1)}";

        Assert.All([0, 1023, 1024, 1025, 5000], at =>
        {
            var text = new string('a', at) + part + part;
            Assert.Equal((at, 2), (TextSearch.IndexOf<char>(text, part), TextSearch.Count(text, part)));
            Assert.Equal(text.Replace(part, "x"), TextSearch.Replace(text, part, "x"));
        });
    }

    private static async Task<T> RunAsync<T>(Func<T> work)
    {
        using var budget = Budget.Begin(WorkKind.Query, Tight, timeLimit: null, CancellationToken.None);
        return await budget.RunAsync(work);
    }

    private static Exception? FailureToCompile(QuerySpec query)
    {
        Exception? failure = null;
        var thread = new Thread(() => failure = Record.Exception(() => Programs.Compile(query)), maxStackSize: 1 << 20);
        thread.Start();
        thread.Join();
        return failure;
    }

    private static string Each(int count, Func<int, string> piece) => string.Concat(Enumerable.Range(0, count).Select(piece));

    private static string Times(int count, string piece) => Each(count, _ => piece);

    private static string ChainsInChains() => $"{Times(190, "(")}1{Each(190, at => $"{Times(at + 5, "+1")})")}";

    private static string ReplacedThrice() => $"{Times(3, "replace(")}'{Letters}'{Times(3, $", 'a', '{Letters}')")}";

    private static string NestedCounts() => $"{Times(4, "count(//*[")}1{Times(4, "]) + position()")}";

    private static string NestedLoops(string nodes) =>
        $"{Times(6, $"<xsl:for-each select='{nodes}'>")}<xsl:if test='position() = 0'>x</xsl:if>{Times(6, "</xsl:for-each>")}";

    private static string ValueOf(string expression) => $"<xsl:value-of select=\"{expression}\"/>";

    private static string Variable(string name, string expression) => $"<xsl:variable name='{name}' select=\"{expression}\"/>";

    private static string Fragment(string name, string body) => $"<xsl:variable name='{name}'>{body}</xsl:variable>";

    private static string Doubled(int times) =>
        Variable("v0", "'ab'") + Each(times, at => Variable($"v{at + 1}", $"concat($v{at}, $v{at})"));

    private static QuerySpec Root(string body, string top = "") => Sheet($"{top}<xsl:template match='/'>{body}</xsl:template>");

    private static QuerySpec Sheet(string body) => new($"""
        <xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
          xmlns:exsl="http://exslt.org/common" exclude-result-prefixes="exsl">{body}</xsl:stylesheet>
        """)
    { Language = Language.Xslt };

    private static QuerySpec XPath(string text) => new(text) { Language = Language.XPath };

    private static QuerySpec Matching(string pattern) => new($"s.t[matches(., \"{pattern}\")]");

    private static QuerySpec Xsd(string body)
    {
        var schema = $"<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:my='u' targetNamespace='u'>{body}</schema>";
        return new("xsd \"a.xsd\".") { Language = Language.Check, Parameters = [new("a.xsd", JsonSerializer.Serialize(schema))] };
    }
}
