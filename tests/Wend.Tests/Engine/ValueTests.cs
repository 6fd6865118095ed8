using Wend.Engine.Values;
using Wend.Graph.Documents;

namespace Wend.Tests.Engine;

/// <summary>What the languages share of values.</summary>
public class ValueTests
{
    private const string Hosts = "h:\n- {n: a, up: True}\n- {n: b, up: true}\n- {n: c, up: 'True'}\n- {n: d, up: FALSE}\n";

    [Theory]
    [InlineData("0.1 + 0.2", "0.3")]
    [InlineData("1 / 3", "0.3333333333333333333333333333")]
    [InlineData("9007199254740993 + 2", "9007199254740995")]
    [InlineData("1e-30 + 1e-30", "2e-30")]
    [InlineData("1e-20 * 1e-20", "1e-40")]
    [InlineData("2e28 * 5", "1e29")]
    [InlineData("1e40 / 1e38", "100")]
    [InlineData("1 / 1e-30 - 1e30 < 1e15", "true")]
    [InlineData("round(1.26e-40, 41)", "1.3e-40")]
    [InlineData("abs(-1e99)", "1e99")]
    public async Task Arithmetic_is_decimal_where_decimals_can_hold_it(string term, string expected)
    {
        Assert.Equal($"{{x:{expected}}}", await AskAsync($"select x: {term}", "a.json", "{}"));
        if (expected != "true") Assert.Equal($"{{X:{expected}}}", await AskAsync($"?- X = {term}.", "a.json", "{}"));
    }

    [Theory]
    [InlineData("select s: sum(V), a: avg(V) from v V", "[1e-39, 3e-39]", "{s:4e-39,a:2e-39}")]
    [InlineData("select s: sum(V) from v V", "[1e40, 0.5, -1e40]", "{s:0.5}")]
    [InlineData("select s: sum(V), a: avg(V) from v V", "[7e28, 7e28]", "{s:1.4e29,a:70000000000000000000000000000}")]
    [InlineData("select a: avg(V) from v V", "[1e-20, 3e-20]", "{a:0.00000000000000000002}")]
    [InlineData("select hi: max(V), lo: min(V), n: count(V) from v V", "[3, null, 7]", "{hi:7,lo:3,n:3}")]
    [InlineData("m(max(V), count(V)) :- _ {v} V. ?- m(Hi, N).", "[3, null, 7]", "{Hi:7,N:3}")]
    [InlineData("m(min(V)) :- _ {v = V}. ?- m(Lo).", "[0.03, 2e-40]", "{Lo:2e-40}")]
    [InlineData("?- _ {v} V, V = 1.0e-30.", "[0, 1e-30]", "{V:1e-30}")]
    [InlineData("select V, n: count(*) from v V group by V", "[null, \"null\", null]", "{V:null,n:2} {V:null,n:1}")]
    public async Task Aggregates_lose_no_number_and_skip_null(string query, string values, string expected) =>
        Assert.Equal(expected, await AskAsync(query, "a.json", $$"""{"v": {{values}}}"""));

    [Theory]
    [InlineData("select H.n from h H where H.up = true", "{n:a} {n:b}")]
    [InlineData("select H.n from h H where H.up = if(true, true)", "{n:a} {n:b}")]
    [InlineData("select H.n from h H where H.up != false", "{n:a} {n:b} {n:c}")]
    [InlineData("select H.n from h H where H.up = 'True'", "{n:a} {n:c}")]
    [InlineData("select H.n from h H, h G where G.n = 'b' and H.up = G.up", "{n:a} {n:b}")]
    [InlineData("select U, n: count(*) from h.up U group by U", "{U:true,n:2} {U:True,n:1} {U:false,n:1}")]
    public async Task A_boolean_is_one_in_any_spelling(string query, string expected) =>
        Assert.Equal(expected, await AskAsync(query, "a.yaml", Hosts));

    [Fact]
    public async Task A_shared_scalar_is_copied_as_itself() =>
        Assert.Equal("{r:{t:Tea}}", await AskAsync("select r: copy(B) from b B", "a.ssd", """{a: {t: &o "Tea"}, b: {t: &o}}"""));

    [Theory]
    [InlineData("string-length(/r)", "3")]
    [InlineData("count(/r[string-length() = 3])", "1")]
    [InlineData("substring(/r, 2, 1)", "a")]
    [InlineData("substring('12345', 1.5, 2.6)", "234")]
    [InlineData("substring('12345', -42, 1 div 0)", "12345")]
    [InlineData("concat(substring('12345', 3, -1), substring('1', 0 div 0), substring('1', -1 div 0, 1 div 0), '.')", ".")]
    [InlineData("translate(/r, '😀b', 'x')", "xa")]
    [InlineData("string(round(-0.4))", "0")]
    [InlineData("string(1000000 * 1000000 * 1000000 * 1500)", "1500000000000000000000")]
    [InlineData("concat(-1 div 10000000, ' ', 1 div 0)", "-0.0000001 Infinity")]
    [InlineData("string-length(concat(string-length(/(r|s)), substring(2 + 10, 2)))", "2")]
    public async Task XPath_counts_code_points_and_writes_no_exponent(string query, string expected) =>
        Assert.EndsWith($",value:{expected}}}", await AskAsync(query, "a.xml", "<r>😀ab</r>", "--lang", "xpath"));

    [Fact]
    public void Taking_numbers_out_of_a_sum_leaves_the_sum_of_the_rest()
    {
        var random = new Random(21);
        string AnyNumber() => $"{random.Next(-999, 999)}e{random.Next(-320, 300) / random.Next(1, 30)}";
        for (var round = 0; round < 200; round++)
        {
            Value[] numbers = [.. Enumerable.Range(0, 8).Select(_ => new Value(NodeKind.Number, AnyNumber()))];
            var sum = new Accumulator("sum");
            foreach (var number in numbers) sum.Add(number, 1);
            foreach (var number in numbers[1..]) sum.Add(number, -1);

            Assert.Equal(numbers[0].Number, sum.Result[0].Number);
        }
    }

    private static async Task<string> AskAsync(string query, string name, string text, params string[] options)
    {
        using var folder = new Scratch();
        var run = await WendRun.OfAsync(["query", query, folder.Write(name, text), .. options]);
        return run.Succeeded().Output.Replace("\"", "").Trim().Replace('\n', ' ');
    }
}
