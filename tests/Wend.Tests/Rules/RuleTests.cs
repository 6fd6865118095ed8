using Wend.Engine.Lowering.Programs;
using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Rules;

public class RuleTests
{
    private const string Reach = "reach(X, Y) :- X {a} Y.\nreach(X, Z) :- X {a} Y, reach(Y, Z).\n";

    private static readonly LocalSites Sites = LocalSites.With(
        ("g.edges", "1,a,2\n2,a,3\n3,a,1\n3,a,4\n4,b,5"),
        ("shop.json", """
            {"item": [{"name": "pen", "price": 2.50}, {"name": "ink", "price": 10}, {"name": "pad", "price": 2.5, "gone": true}],
             "by": {"@org/x": 1}}
            """),
        ("one.html", "<a href=two.html>on</a>"),
        ("two.html", "<a href=one.html>back</a><a href=gone.html>off</a>"),
        ("lost.html", "<p>x"));

    [Theory]
    [InlineData(
        "link(P, Q) :- doc(P), P {_*.a.@href=>} Q. ?- link(P, Q).",
        """{"P":"one.html","Q":"two.html"} {"P":"two.html","Q":"one.html"}""")]
    [InlineData("r('one.html'). r(Q) :- r(P), P {_*.@href=>} Q. ?- doc(P), P {html} _, not r(P)", """{"P":"lost.html"}""")]
    [InlineData(
        "parent(tom, bob). parent(bob, ann). g(X, Z) :- parent(X, Y), parent(Y, Z). ?- g(tom, Who).",
        """{"Who":"ann"}""")]
    [InlineData("% it's old\rp(1). % too\r?- p(X).", """{"X":1}""")]
    [InlineData("p. q :- p, not r. r :- 1 > 2. ?- q.", "{}")]
    [InlineData(
        "n(1). n(X*2) :- n(X), X < 5. ?- n(N), Odd = N-1 order by N desc.",
        """{"N":8,"Odd":7} {"N":4,"Odd":3} {"N":2,"Odd":1} {"N":1,"Odd":0}""")]
    [InlineData(
        "?- X = 7 / 2, Y = 7 mod 2, Z = 999999999999999999 * 10 + 0.50.",
        """{"X":3.5,"Y":1,"Z":9999999999999999990.5}""")]
    [InlineData("?- X = 1 / 0.", "")]
    [InlineData("?- _ {item} _I, _I {name: N, price: P}, P < 3, not _I {gone} _.", """{"N":"pen","P":2.50}""")]
    [InlineData("?- _ {name = A, price: _P}, _ {name = B, price: _Q}, number(_P) = _Q, A < B.", """{"A":"pad","B":"pen"}""")]
    [InlineData("?- _ {name = N, price: 2.5}.", """{"N":"pad"} {"N":"pen"}""")]
    [InlineData("?- _ {price} _P, val(_P, T), T > 9.", """{"T":"10"}""")]
    [InlineData(
        "t(sum(P), sum(distinct number(P)), count(P), avg(P), max(P)) :- _ {price} P. ?- t(A, B, C, D, E).",
        """{"A":15,"B":12.5,"C":3,"D":5,"E":10}""")]
    [InlineData("t(count(P), list(P)) :- _ {item.item} P. ?- t(N, L).", """{"N":0,"L":[]}""")]
    [InlineData(
        "t(list(N), string(upper(N), '+' by N)) :- _ {name} N. ?- t(L, S).",
        """{"L":["pen","ink","pad"],"S":"INK+PAD+PEN"}""")]
    [InlineData("t(first(2, N by (P desc, N))) :- _ {name: N, price: P}. ?- t(N).", """{"N":"ink"} {"N":"pad"}""")]
    [InlineData("?- _ {by.?Key} _.", """{"Key":"@org/x"}""")]
    [InlineData("?- ref('4', L, Y).", """{"L":"b","Y":"5"}""")]
    [InlineData("?- ref(X, b, '5'), X {^a.?L} '1'.", """{"X":"4","L":"a"}""")]
    [InlineData("?- W = split('a b', ' '), matches(W, '^[b-z]').", """{"W":"b"}""")]
    [InlineData("contains(car, door). ?- contains(car, X).", """{"X":"door"}""")]
    [InlineData("?- doc(D), D != 'one.html', ends-with(D, '.html'), not starts-with(D, 'l').", """{"D":"two.html"}""")]
    [InlineData(
        "o(X) {to: o(Y)} :- X {a} Y, X < 3, Y < 4. o('3') {to: o('1')}. ?- O = o('1').",
        """{"O":{"to":{"to":{"to":"o(\"1\")"}}}}""")]
    [InlineData("?- {@n: 1, #text: 'a', b: {}, #text: 'c'}.", """{"@n":1,"#content":["a",{"b":{}},"c"]}""")]
    [InlineData("?- _ {name: 'ink', ...Rest}.", """{"Rest":{"price":10}}""")]
    public void Gives_these_rows(string program, string rows)
    {
        foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Frontier])
        {
            Assert.Equal(rows, string.Join(' ', Sites.Ask(new QuerySpec(program) { Strategy = strategy }).Lines));
        }
    }

    [Theory]
    [InlineData("p(1).\nq(X, Y) :- p(X).\n?- q(A, B).", "query:2:6: the rule is unsafe: no positive atom or assignment binds Y")]
    [InlineData("p(1).\n?- not p(X).", "query:2:10: the rule is unsafe")]
    [InlineData("p(1). ?- p(X), X < Y.", "query:1:20: the rule is unsafe")]
    [InlineData("p(1). ?- p(X), X < _.", "binds _")]
    [InlineData("p(X) :- p(X + 1). ?- p(1).", "binds X")]
    [InlineData("p(1).\n\n?- q(X).", "query:3:4: unknown predicate q")]
    [InlineData("p(1).\n?- p(X, Y).", "query:2:4: p has 1 argument on line 1, and 2 here")]
    [InlineData("?- doc(X, Y).", "doc() does not take 2 arguments")]
    [InlineData(
        "p(X) :- doc(X), not q(X).\nq(X) :- p(X).\n?- p(X).",
        "query:1:21: a cycle through negation, among the rules for p, q")]
    [InlineData("p(1).\np(count(X)) :- p(X).\n?- p(X).", "query:2:3: a cycle through an aggregate")]
    [InlineData("p(X) :- doc(X).", "the program has no goal")]
    [InlineData("?- doc(X). ?- doc(Y).", "only one goal")]
    [InlineData("doc(1). ?- doc(X).", "doc is built in")]
    [InlineData("?- doc(X), N = count(X).", "count() is an aggregate")]
    [InlineData("?- doc(X), N = size(X).", "there is no function size()")]
    [InlineData("?- doc(X), X {(a.?L)*} Y.", "a label variable can only be a plain step")]
    [InlineData("p(1) q(2). ?- p(X).", "expected ':-' or '.'")]
    [InlineData("?- X {title:T}.", "in a pattern, a space follows the colon")]
    [InlineData("?- X.", "expected an atom")]
    [InlineData("p(1). ?- p(X) {a: Y}.", "no rule gives p members")]
    public void Refuses_with_the_line_and_the_cause(string program, string message)
    {
        var problem = Assert.Throws<ProblemException>(() => Sites.Ask(program));

        Assert.Equal(ProblemKind.BadInput, problem.Kind);
        Assert.Contains(message, problem.Message);
    }

    [Theory]
    [InlineData("n(0).\nn(X + 1) :- n(X).\n?- n(X).", "the rule on line 2 may never end: over the limit of 10,000")]
    [InlineData("s('a'). s(concat(X, X)) :- s(X). ?- s(X).", "may never end")]
    [InlineData("n(2). n(X * X) :- n(X). ?- n(X).", "too large")]
    [InlineData("o(0) {}. o(o(X)) {} :- o(X). ?- o(X).", "may never end")]
    public void A_program_that_would_never_end_is_stopped(string program, string message)
    {
        var problem = Assert.Throws<ProblemException>(() =>
            Sites.Ask(new QuerySpec(program) { Limits = Limits.Default.With(Limit.Computed, 10_000) }));

        Assert.Equal(ProblemKind.OverLimit, problem.Kind);
        Assert.Contains(message, problem.Message);
    }

    [Theory]
    [InlineData(Reach + "?- reach('1990', Y).", 10)]
    [InlineData(Reach + "?- reach(X, '10').", 10)]
    [InlineData(Reach + "?- '1990' {a} X, '1995' {a} Y, not reach(Y, X).", 1)]
    [InlineData(Reach + "n(X, count(Y)) :- reach(X, Y). ?- n('1990', 10).", 1)]
    [InlineData(Reach + "ok(X, Y) :- X {a} Y. ok(X, Z) :- ok(X, Y), Y {a} Z, not reach(Z, Z). ?- ok('1990', Y).", 10)]
    public void A_goal_with_constants_computes_only_what_is_relevant(string program, int rowCount)
    {
        var chain =
            LocalSites.With(("c.edges", string.Join('\n', Enumerable.Range(0, 2000).Select(node => $"{node},a,{node + 1}"))));

        var outcome = chain.Ask(new QuerySpec(program) { Without = Optimisations.Shortcut, CountOnly = true }).Outcome;

        Assert.Equal(rowCount, outcome.RowCount);
        Assert.InRange(outcome.Visited, 1, 1999);
    }

    [Fact]
    public void Explain_shows_the_rewritten_program_or_the_path_that_it_is()
    {
        string Explain(Optimisations without) =>
            string.Join('\n', Compiler.Compile(new QuerySpec(Reach + "?- reach('1', Y).") { Without = without }).Explain());

        Assert.Contains("stage 1: ends of a*.a", Explain(Optimisations.None));
        Assert.Contains("demand#reach^bf", Explain(Optimisations.Shortcut));
        Assert.DoesNotContain("demand", Explain(Optimisations.Shortcut | Optimisations.Magic));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_derivation_goes_down_to_the_data_and_never_round_a_cycle(bool isApart)
    {
        var strategy = isApart ? Strategy.Frontier : Strategy.Auto;
        var program = Reach + "n(X, count(Y)) :- X {a} Y.\n?- reach('2', '4'), not '4' {a} _, n('3', N).";

        var steps = Sites.Ask(new QuerySpec(program) { Why = true, Strategy = strategy }).Rows.Single().GetProperty("why")
            .EnumerateArray()
            .Select(step => $"{step.GetProperty("depth")} {step.Text("fact")}"
                + (step.TryGetProperty("line", out var line) ? $" {line}" : ""));

        Assert.Equal(
            [
                """0 reach("2", "4") 2""", """1 "2" {a} "3" """.Trim(), """1 reach("3", "4") 1""", """2 "3" {a} "4" """.Trim(),
                """0 n("3", 2) 3""", """1 "3" {a} "1" """.Trim(), """1 "3" {a} "4" """.Trim(), "0 not '4' {a} _",
            ],
            steps);
    }

    [Fact]
    public void A_name_or_label_that_the_data_lacks_gets_a_warning() => Assert.Equal(
        ["no document or node is named 'nope'", "the label nmae occurs nowhere in the data; did you mean name?"],
        Sites.Ask("?- 'nope' {nmae} X.").Outcome.Warnings);

    [Fact]
    public void Facts_are_spread_over_the_workers_and_a_deleted_edge_costs_little()
    {
        var edges = Enumerable.Range(1, 3000).Select(node => $"{node},a,{node / 3}").ToList();
        var sites =
            new LocalSites(4).Put(("tree.edges", string.Join('\n', edges.Skip(1).SkipLast(1))), ("leaf.edges", edges[^1]));
        var view = new LocalView(sites, new QuerySpec(Reach + "?- reach(X, Y).") { Without = Optimisations.Shortcut });
        var fill = view.Work;

        Assert.All(view.WorkByWorker, work => Assert.InRange(work, fill / 8, fill / 2));
        sites.Put(("leaf.edges", null));
        Assert.Equal(7, view.Step()!.Removed.Count);
        Assert.InRange(view.Work, 1, fill / 500);
    }
}
