using Wend.Engine.Lowering.Programs;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;

namespace Wend.Tests.Joins;

public class SelectTests
{
    private static readonly LocalSites Sites = LocalSites.With(
        ("a.json", """
            {"p": [{"n": "x", "v": 1.0, "t": ["b", "a"]}, {"n": "y", "v": 10}, {"n": "z", "v": 2, "$ref": "b.xml#e"}],
             "big": 9007199254740993}
            """),
        ("b.xml", """<r xmlns:m="urn:m"><q id="e" v="01">one <b>bold</b></q><m:q v="2"><i/><j/><i/></m:q></r>"""),
        ("g.nt", "<urn:s> <urn:knows> <urn:o> .\n<urn:s> <urn:likes> <urn:o> .\n<urn:o> <urn:name> \"x\" ."));

    [Theory]
    [InlineData("select P.n, Q.@v from p P, r.q Q where P.v = Q.@v", "{n:x,@v:01} {n:z,@v:2}")]
    [InlineData("select P.n from p P, r.q Q where P.$ref-> is Q", "{n:z}")]
    [InlineData("select P.n, B from p P, P.$ref-> Q, Q.b B", "{n:z,B:bold}")]
    [InlineData(
        "select S, L, P.v from ?L S, S.`urn:name` N, p P where P.n = N",
        "{S:urn:o,L:urn:knows,v:1.0} {S:urn:o,L:urn:likes,v:1.0}")]
    [InlineData(
        "select sum(P.v), avg(P.v), min(P.v), max(P.n), count(*), list(P.n) from p P",
        "{sum:13,avg:4.333333333333333,min:1.0,max:z,count:3,list:[x,y,z]}")]
    [InlineData("select count(*), sum(P.v), max(P.v), list(P) from p P where P.n = 'none'", "{count:0,sum:0,list:[]}")]
    [InlineData("select P.n, count(P.t) from p P order by count desc, P.v desc", "{n:x,count:2} {n:y,count:0} {n:z,count:0}")]
    [InlineData("select P.t, n: count(distinct P.n) from p P group by P.t", "{t:b,n:1} {t:a,n:1} {n:2}")]
    [InlineData(
        "select a: 0.1 + 0.2, b: B+1, c: -7 mod 4, d: 1 / 0, e: round(2 / 3, 2) from big B",
        "{a:0.3,b:9007199254740994,c:-3,e:0.67}")]
    [InlineData("select B from big B where B = 9007199254740992 + 0", "")]
    [InlineData(
        "select upper(concat(P.n, '-', P.t)), j: join(sort(P.t), '+'), s: substring('😀bc', 2, 1) from p[t] P",
        "{upper:[X-B,X-A],j:a+b,s:b}")]
    [InlineData(
        "select id(Q), source(Q), label(Q), position(Q) from r.q.i Q limit 1",
        "{id:b.xml#/r[1]/m:q[1]/i[1],source:b.xml,label:i,position:1}")]
    [InlineData(
        "select copy(Q) from r.q Q",
        "{q:{@id:e,@v:01,#content:[one ,{b:bold}]}} {m:q:{@xmlns:m:urn:m,@v:2,#content:[{i:},{j:},{i:}]}}")]
    [InlineData("select copy(P) from p[t] P", "{p:{n:x,v:1.0,t:[b,a]}}")]
    [InlineData("select n: count(p) % a comment", "{n:3}")]
    [InlineData("select P.n from p P where P.v = node('b.xml')._*.@v", "{n:x} {n:z}")]
    [InlineData("select all: {(select k: K(P.v > 1) {P.n} from p P)}", "{all:{k:[{n:x},{n:[y,z]}]}}")]
    public void Gives(string query, string rows) => Assert.Equal(rows, Sites.Brief(query));

    [Theory]
    [InlineData("select X from p P", "query:1:8: the variable X is unbound; from declares P")]
    [InlineData("select Y from X.a Y, p X", "query:1:15: the variable X is unbound here")]
    [InlineData("select P.v from p P group by P.n", "query:1:8: P differs within a group")]
    [InlineData("select P from p P where", "query:1:24: the query ends where a variable")]
    [InlineData("select P from p P where P.?L", "query:1:27: a label variable can only")]
    [InlineData("select size(P) from p P", "query:1:8: there is no function size()")]
    [InlineData("select P from p P where matches(P, '(')", "query:1:25: Invalid pattern")]
    [InlineData("select P from p P where P = :x", "query:1:29: the parameter 'x' has no value")]
    [InlineData("select N.a from (select 1 from p P) N", "query:1:8: no path can start at N")]
    [InlineData("select P from p P order P", "query:1:25: expected 'by'")]
    [InlineData("select x: 1e200 * 1e200", "a number is too large")]
    public void Refuses(string query, string start) =>
        Assert.StartsWith(start, Assert.Throws<ProblemException>(() => Sites.Ask(query)).Message);

    [Theory, InlineData("("), InlineData("1 + "), InlineData("{a: "), InlineData("not "), InlineData("(select "), InlineData("-")]
    public void Deep_nesting_is_refused_and_overflows_no_stack(string opening) => Assert.Contains(
        "--max-query-depth",
        Assert.Throws<ProblemException>(
            () => Sites.Ask("select " + string.Concat(Enumerable.Repeat(opening, 10_000)) + "1")).Message);

    [Theory, InlineData("select"), InlineData("select.option"), InlineData("select | a"), InlineData("a/b[c]")]
    public void What_is_a_path_stays_one(string query) =>
        Assert.Equal(Language.Path, Compiler.Compile(new QuerySpec(query)).Spec.Language);

    [Fact]
    public void Many_rows_come_by_source_name_and_then_in_document_order()
    {
        string[] names = [.. Enumerable.Range(0, 20_000).Select(number => $"in/{number % 7}/a-long-folder/{number}.json")];
        var sites = new LocalSites().Put(names.Select(name => (name, (string?)"""{"k": [2, 1]}""")));

        var rows = sites.Ask("select at: source(K), K from k K").Rows.Select(row => $"{row.Text("at")} {row.GetProperty("K")}");

        Assert.Equal(names.Order(StringComparer.Ordinal).SelectMany(name => (string[])[$"{name} 2", $"{name} 1"]), rows);
    }

    [Fact]
    public void A_predicate_that_sources_spell_differently_binds_a_label_variable_once()
    {
        var sites = LocalSites.With(("a.ttl", "@prefix p: <urn:> . p:a p:k p:b ."), ("b.nt", "<urn:a> <urn:k> <urn:b> ."));

        Assert.Equal("{L:urn:k,V:urn:b}", sites.Brief("select L, V from ?L V"));
        Assert.Equal(1, new LocalView(sites, new QuerySpec("select L, V from ?L V")).RowCount);
    }

    [Fact]
    public void A_small_side_sends_its_keys_so_that_the_large_side_sends_only_its_matches()
    {
        var sites = Orders(2000).Put(("wanted.json", """{"wanted": [5, 1999]}"""));

        var answer =
            sites.Ask(new QuerySpec("select O.total from order O, wanted W where O.id = W") { Strategy = Strategy.Frontier });

        Assert.Equal(["""{"total":5}""", """{"total":9}"""], answer.Lines.Order());
        Assert.InRange(answer.Outcome.Bytes, 1, 1000);
    }

    [Theory]
    [InlineData("select O.id, C.name from customer C, order O where O.customer = C.id")]
    [InlineData(
        "select C.name, n: count(O), sum(O.total), max(O.total) from customer C, order O where O.customer = C.id group by C")]
    [InlineData("select O.id from order O where O.customer not in (select C.id from customer C)")]
    [InlineData("select O.id from order O order by O.total desc limit 3")]
    public void One_changed_document_among_ten_thousand_costs_about_one_document(string query)
    {
        var sites = Orders(10_000).Put(("c.json", """{"customer": [{"id": 0, "name": "a"}, {"id": 1, "name": "b"}]}"""));
        var view = new LocalView(sites, new QuerySpec(query));

        sites.Put(("7.json", """{"order": {"id": 7, "customer": 2, "total": 99}}"""));

        Assert.False(view.Step()!.IsEmpty);
        Assert.InRange(view.Work, 1, 100);
    }

    private static LocalSites Orders(int count) => new LocalSites().Put(Enumerable.Range(0, count).Select(
        id => ($"{id}.json", (string?)$$$"""{"order": {"id": {{{id}}}, "customer": {{{id % 2}}}, "total": {{{id % 10}}}}}""")));
}

internal static class BriefRows
{
    /// <summary>The rows without their quotes.</summary>
    public static string Brief(this LocalSites sites, string query) => string.Join(' ', sites.Ask(query).Lines).Replace("\"", "");
}
