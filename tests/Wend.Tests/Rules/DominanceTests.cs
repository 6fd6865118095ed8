using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Rules;

public class DominanceTests
{
    private const string Nixon = "[dove] is(pacifist). [hawk] is(hawk). [hawk] > [dove]. ";

    private const string Tom = """
        lives(tom). male(tom). married(X) :- _ {married = X}.
        [student(X)] is(north-dorm) :- lives(X), male(X).
        [employee(X)] is(west-apartments) :- lives(X), married(X).
        [employee(X)] > [student(X)].
        """;

    private static readonly (string, string?)[] Chain =
    [
        ("a.json", """{"extends": {"$ref": "b.json"}, "opts": {"x": 1}}"""),
        ("b.json", """{"extends": {"$ref": "c.json"}, "opts": {"x": 2, "y": 2}}"""),
        ("c.json", """{"opts": {"x": 3, "y": 3, "z": 3}}"""),
    ];

    // Examples 12 to 14 of Nantajeewarawat and Wuwongse's paper, and what follows from a tie.
    [Theory]
    [InlineData(Nixon, "{}", "hawk")]
    [InlineData(Nixon + "[dove] > [hawk].", "{}", "")]
    [InlineData(Nixon + "[dove] > [hawk]. said(torn) :- undecided [dove].", "{}", "torn")]
    [InlineData(Tom, """{"married": "tom"}""", "west-apartments")]
    [InlineData(Tom, "{}", "north-dorm")]
    [InlineData("[a] is(a). [b] is(b) :- is(a). [c] is(a) :- is(b). [c] > [b].", "{}", "a")]
    public void The_clause_that_dominates_wins_if_it_applies(string program, string data, string expected)
    {
        var text = program + " said(X) :- is(X). ?- said(X).";

        Assert.Equal(expected, string.Join(' ', LocalSites.With(("d.json", data)).Ask(text).Rows.Select(row => row.Text("X"))));
    }

    [Fact]
    public void What_rests_on_a_tie_is_neither_true_nor_false()
    {
        var answer = new LocalSites().Ask(Nixon + "[dove] > [hawk]. all(hawk). all(other). ?- all(X), not is(X).");

        Assert.Equal(["""{"X":"other"}"""], answer.Lines);
    }

    [Fact]
    public void The_nearest_setting_wins_and_its_derivation_names_the_others()
    {
        const string Program = """
            [from(P, K, A)] value(P, K, V) :- doc(P), P {(extends.$ref=>)*} A, A {opts.?K = V}.
            [from(P, K, A)] > [from(P, K, B)] :- A {(extends.$ref=>)+} B.
            ?- value("a.json", K, V) order by K.
            """;

        var answer = LocalSites.With(Chain).Ask(new QuerySpec(Program) { Why = true });

        Assert.Equal(["x1", "y2", "z3"], answer.Rows.Select(row => row.Text("K") + row.Text("V")));
        var beaten = answer.Rows.Select(row => row.GetProperty("why").EnumerateArray().Select(step => step.Text("fact")!)
            .Where(fact => fact.StartsWith("beats", StringComparison.Ordinal)).ToArray()).ToArray();
        Assert.Equal([2, 1, 0], beaten.Select(facts => facts.Length));
        Assert.Contains("c.json", beaten[1][0]);
    }

    [Theory]
    [InlineData("[a(X)] p(X) :- doc(X). [a(X)] > [a(Y)] :- X < Z.", "1:47", "Z")]
    [InlineData("[a(X)] p(X) :- doc(X). [a(X)] > [a(Y)] :- not p(Z).", "1:49", "Z")]
    [InlineData("[a(Y)] p(X) :- doc(X).", "1:4", "Y")]
    [InlineData("[a] p(1). [a] > [b].", "1:18", "no clause has the label b")]
    [InlineData("[a(1)] p(1). [a] > [a(1)].", "1:15", "has 1 argument")]
    [InlineData("[a] p(1) :- not q(1). [b] q(1) :- not p(1). [a] > [b].", "1:", "negation")]
    [InlineData("[a] p(1) :- undecided [a]. [a] > [a].", "1:", "undecided")]
    [InlineData("[a] p(1). [b] p(count(X)) :- p(X). [b] > [a].", "1:", "aggregate")]
    public void Refuses_with_a_caret(string program, string position, string complaint)
    {
        var problem = Assert.Throws<ProblemException>(() => new LocalSites().Ask(program + " ?- p(X)."));

        Assert.StartsWith($"query:{position}", problem.Message);
        Assert.Contains(complaint, problem.Message.Split('\n')[0]);
        Assert.EndsWith("^", problem.Message);
    }
}
