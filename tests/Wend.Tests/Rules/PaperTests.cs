using Wend.Tests.Suites;

namespace Wend.Tests.Rules;

/// <summary>
/// The queries that Bassiliades et al. work through for X-DEVICE, and the ancestors of Wuwongse et al.'s XML-DD.
/// </summary>
public class PaperTests
{
    private const string Procedure = "procedure(S) :- S {`section.title` = 'Procedure'}. ";
    private const string Incisions = "cut(1, nth(1, I)) :- _ {incision} I. cut(2, nth(2, I)) :- _ {incision} I. ";
    private const string Recent = "recent(B, Y, T) :- B {publisher = 'Addison-Wesley', @year: Y, title: T}, Y > 1991. ";

    private static readonly Dictionary<string, string> Programs = new()
    {
        ["sgml-q1"] = "result {P} :- _ {report._*.para} P. ?- {result: result()}.",
        ["sgml-q3"] = "result {P} :- _ {chapter} C, not C {intro} _, C {section.intro.para} P. ?- {result: result()}.",
        ["sgml-q4"] = """
            chapter(nth(2, C)) :- _ {chapter} C.
            section(nth(3, S)) :- chapter(C), C {_*.section} S.
            para(nth(2, P)) :- section(S), S {_*.para} P.
            ?- {result: {P}} :- para(P).
            """,
        ["sgml-q8a"] = "result {S} :- _ {section: S {_*.title: T}}, contains(T, 'is SGML'). ?- {result: result()}.",
        ["sgml-q10"] =
            "closest(nearest(T, X)) :- _ {xref: X {@xrefid = 'top4'}}, X {^_+.title} T. ?- {result: {T}} :- closest(T).",
        ["tree-q2"] = """
            figlist {figure: {@...Attributes, T}} :- _ {book.section*.figure: {title: T, @...Attributes}}.
            ?- {figlist: figlist()}.
            """,
        ["seq-q2"] = Procedure + "used(S, first(2, I)) :- procedure(S), S {_*.instrument} I. ?- {I} :- used(_, I).",
        ["seq-q3"] = Incisions
            + "next(first(2, A)) :- cut(2, I), _ {action} A, after(A, I). ?- {I} :- next(A), A {_*.instrument} I.",
        ["seq-q5"] = Procedure + Incisions + """
            inside(X, Y) :- content(X, Y).
            inside(X, Z) :- inside(X, Y), content(Y, Z).
            happened {W} :- procedure(S), inside(S, W), cut(1, A), cut(2, B), between(W, A, B), not inside(A, W).
            ?- {critical_sequence: happened()}.
            """,
        ["xmp-q1"] = Recent + "bib {book: {Y, T}} :- recent(_, Y, T). ?- {bib: bib()}.",
        ["xmp-q7"] = Recent + "bib {book: {Y, T} by T} :- recent(_, Y, T). ?- {bib: bib()}.",
        ["xmp-q6"] = """
            leading(B, first(2, A)) :- B {author} A.
            book(B) {T, A} :- B {title} T, leading(B, A).
            book(B) {et-al: {}} :- B {author} A, not leading(B, A).
            bib {book: book(B)} :- book(B).
            ?- {bib: bib()}.
            """,
        ["parts-q1"] = """
            part(P) {Id, Name} :- P {@partid: Id, @name: Name}.
            part(P) {part: part(C)} :- P {@partid = Id}, C {@partof = Id}.
            tree {part: part(P)} :- part(P), not P {@partof} _.
            ?- {parttree: tree()}.
            """,
    };

    public static TheoryData<string> Ids => [.. Programs.Keys];

    [Theory, MemberData(nameof(Ids))]
    public void Gives_the_expected_XML(string id) => UseCaseSuite.Check(id, Programs[id]);

    [Fact]
    public void A_label_variable_stands_for_one_unknown_step()
    {
        var sites = LocalSites.With(
            ("r.xml", "<s><c><cut><tool>knife</tool></cut><act><tool>clamp</tool></act><tool>none</tool></c></s>"));

        Assert.Equal(
            ["""{"Step":"act","Tool":"clamp"}""", """{"Step":"cut","Tool":"knife"}"""],
            sites.Ask("?- _ {s.c.?Step.tool} Tool.").Lines);
    }

    [Fact]
    public void Ancestors_are_derived_from_derived_elements()
    {
        var sites = LocalSites.With(("people.xml", """
            <all>
              <Person ssn="3" state="NY" gender="Male"><Name>Al</Name><Parent mother="2"/></Person>
              <Person ssn="2" state="NY" gender="Female"><Name>Bea</Name><Parent father="1"/></Person>
              <Person ssn="1" state="NY" gender="Male"><Name>Cy</Name></Person>
              <Person ssn="4" state="??"><Parent father="3"/></Person>
              <State id="NY"/>
            </all>
            """));
        const string Rules = """
            ValidPerson(S) {@ssn: S, @state: Id, @...Others, ...Data} :-
                _ {Person: {@ssn = S, @state = Id, @...Others, ...Data}}, _ {State: {@id = Id}}.
            parent(P, S) :- ValidPerson(S) {Parent: {@?Role = P}}.
            Ancestor(P, S) {@ancestor: P, @descendent: S} :- parent(P, S).
            Ancestor(P, D) {@ancestor: P, @descendent: D} :- Ancestor(_, _) {@ancestor = A, @descendent = D}, parent(P, A).
            """;

        Assert.Equal(
            [("1", "2"), ("1", "3"), ("2", "3")],
            sites.Ask(Rules + "?- {Ancestor: Ancestor(A, D)} :- Ancestor(A, D).").Rows.Select(row => row.GetProperty("Ancestor"))
                .Select(made => (made.Text("@ancestor"), made.Text("@descendent"))));
        Assert.Equal(
            """{"P":{"@ssn":"3","@state":"NY","@gender":"Male","Name":"Al","Parent":{"@mother":"2"}}}""",
            sites.Ask(Rules + "?- P = ValidPerson('3').").Lines.Single());
    }
}
