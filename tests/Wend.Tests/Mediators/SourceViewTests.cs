using Wend.Engine.Runtime;
using Wend.Graph;

namespace Wend.Tests.Mediators;

public class SourceViewTests
{
    // After the example for the Information Manifold in "Data on the Web".
    private const string Sources = """
        course(T, C) :- _ {textbook: {title = T, code = C}}.
        reviews(C, X) :- _ {review: {code = C, text = X}}.
        course(T, C) => title(B, T), code(B, C), type(B, "textbook").
        reviews(C, X) => code(B, C), review(B, X).

        """;

    private const string Fuse = "fuse B by code(B, C). ";
    private const string Reviewed = "?- type(_B, \"textbook\"), review(_B, Row).";

    private static readonly (string, string?)[] Data =
    [
        ("course.json", """{"textbook": [{"title": "Lisp", "code": "L1"}, {"title": "C", "code": "C1"}]}"""),
        ("reviews.json", """{"review": [{"code": "L1", "text": "deep"}, {"code": "J1", "text": "long"}]}"""),
    ];

    [Theory]
    [InlineData(Reviewed, "")]
    [InlineData(Fuse + Reviewed, "deep")]
    [InlineData("?- title(_B, Row).", "C Lisp")]
    [InlineData("?- title(Row, _).", "")]
    [InlineData(Fuse + "?- title(_B, _), Row = concat(_B, \"!\").", "")]
    [InlineData(Fuse + "?- title(_A, Row), title(_B, \"C\"), _A != _B.", "")]
    [InlineData(Fuse + "?- title(_A, Row), review(_B, _), _A = _B.", "Lisp")]
    [InlineData(Fuse + "isbn(i7, \"L1\"). isbn(B, C) => code(B, C). ?- title(Row, _).", "i7")]
    [InlineData(
        Fuse + "course(T, C) => code(B, C), cover(K, B), colour(K, T). reviews(C, X) => code(B, C), cover(K, B), worn(K, X). "
            + "fuse K by cover(K, B). ?- colour(_K, Row), worn(_K, _).",
        "Lisp")]
    [InlineData("extern(1). fuse(b). ?- extern(_), fuse(Row).", "b")]
    public void Gives_only_what_is_certain(string rules, string expected)
    {
        foreach (var strategy in (Strategy[])[Strategy.Auto, Strategy.Frontier])
        {
            var answer = LocalSites.With(Data).Ask(new QuerySpec(Sources + rules) { Strategy = strategy });

            Assert.Equal(expected, string.Join(' ', answer.Rows.Select(row => row.Text("Row"))));
        }
    }

    [Fact]
    public void A_view_merges_and_parts_objects_as_their_keys_come_and_go()
    {
        var follower = new Follower(new LocalSites(), Sources + Fuse + Reviewed);

        Assert.Equal(["deep"], follower.RowsAfter(Data));
        Assert.Equal(["deep", "short"], follower.RowsAfter(("more.json", """{"review": {"code": "C1", "text": "short"}}""")));
        Assert.Equal(["long"], follower.RowsAfter(("course.json", """{"textbook": {"title": "Java", "code": "J1"}}""")));
    }

    [Fact]
    public void A_stored_program_shows_no_unknown_object_either()
    {
        var sites = LocalSites.With([.. Data, ("books.rules", Sources + Fuse)]);

        Assert.Equal("deep", Assert.Single(sites.Ask(Reviewed).Rows).Text("Row"));
        Assert.Empty(sites.Ask("?- title(B, T).").Rows);
    }

    [Theory]
    [InlineData("?- title(_B, T), not review(_B, _).", "never certain that this does not hold")]
    [InlineData("n(count(X)) :- review(_, X). ?- n(N).", "an aggregate over them is never certain")]
    [InlineData("course(T, T) :- title(_, T). " + Reviewed, "course is a source")]
    [InlineData("fuse B by course(B, C). " + Reviewed, "course is not on the right")]
    [InlineData("fuse X by code(B, C). " + Reviewed, "X is no argument of code")]
    [InlineData("course(T, C) => title(B, lower(T)). " + Reviewed, "a variable or a constant")]
    public void Refuses_with_a_caret(string rules, string complaint)
    {
        var problem = Assert.Throws<ProblemException>(() => new LocalSites().Ask(Sources + rules));

        Assert.Contains(complaint, problem.Message);
        Assert.EndsWith("^", problem.Message);
    }
}
