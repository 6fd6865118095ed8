namespace Wend.Tests.Joins;

/// <summary>The questions that <i>Data on the Web</i> works through in chapter 4 and sections 5.1 and 8.3.2.</summary>
public class BookTests
{
    private static readonly LocalSites Sites = LocalSites.With(
        ("biblio.ssd", """
            {biblio: {book: {author: "Roux", author: "Combalusier", title: "Database Systems", year: 1976},
                      book: {author: "Smith", title: "Compilers", year: 1999},
                      paper: &p1 {author: "Smith", title: "On Databases", year: 1997, cites: &p2, cites: &p3},
                      paper: &p2 {author: "Jones", title: "Trees", year: 1988},
                      paper: &p3 {author: "Jones", title: "Graphs", year: 1997}}}
            """),
        ("r.json",
            """{"r1": {"row": [{"a": 1, "b": 2}, {"a": 1, "b": 3}]}, "r2": {"row": [{"b": 2, "c": 4}, {"b": 2, "c": 3}]}}"""),
        ("staff.json", """{"employee": {"name": "Ann", "salary": 9, "room": 4}}"""),
        ("bib.xml", """
            <bib><book language="French"><publisher><name>MK</name></publisher><title>A</title><author>Ceri</author>
            <author>Widom</author><price>5</price></book><book language="English"><title>B</title><author>Ceri</author></book>
            <article><title>C</title><editor>Ceri</editor></article></bib>
            """),
        ("parts.xml", """
            <part><name>car</name><brand>Ford</brand><part><name>tyre</name><brand>Avon</brand>
            <part><name>valve</name><brand>Ford</brand></part></part></part>
            """),
        ("people.xml",
            "<people><person><last>X</last><first>x</first></person><person><first>y</first><last>Y</last></person></people>"),
        ("catalog.json", """{"entry": [{"code": 1, "title": "Java", "type": "guide"}, {"code": 2, "title": "Lisp"}]}"""),
        ("reviews.xml", """
            <reviews><review code="1" title="Java">good</review><review code="3" title="Perl">odd</review>
            <review code="1" title="Java">long</review></reviews>
            """));

    [Theory]
    [InlineData("select author: X from biblio.book.author X", "{author:Roux} {author:Combalusier} {author:Smith}")]
    [InlineData("select row: X.title from biblio._ X where 'Smith' in X.author", "{row:Compilers} {row:On Databases}")]
    [InlineData(
        "select author: Y from biblio._ X, X.author Y, X.title Z where matches(Z, '[Dd]atabase')",
        "{author:Roux} {author:Combalusier} {author:Smith}")]
    [InlineData(
        "select row: {title: Y, author: Z} from biblio.book[year < 1980] X, X.title Y, X.author Z",
        "{row:{title:Database Systems,author:Roux}} {row:{title:Database Systems,author:Combalusier}}")]
    [InlineData(
        "select row: {(select author: Y from X.author Y)} from biblio.book X",
        "{row:{author:[Roux,Combalusier]}} {row:{author:Smith}}")]
    [InlineData(
        "select row: (select author: Y, title: T from X.author Y, X.title T) from biblio.book X where 'Roux' in X.author",
        "{row:[{author:Roux,title:Database Systems},{author:Combalusier,title:Database Systems}]}")]
    [InlineData("select a: A, c: C from r1.row X, r2.row Y, X.a A, X.b B, Y.b B2, Y.c C where B = B2", "{a:1,c:4} {a:1,c:3}")]
    [InlineData(
        "select distinct W from biblio.paper X, X.cites Y, Y.author W, X.cites Z where NOT (Y = Z) and W "
            + "in Z.author and contains(X.title, 'Database')",
        "{W:Jones}")]
    [InlineData("select X.author from biblio.book X", "{author:[Roux,Combalusier]} {author:Smith}")]
    [InlineData("select X from biblio.paper X where exists Y in X.author (Y = 'Smith')", "{X:biblio.ssd#p1}")]
    [InlineData("select X from biblio.paper X where X.year > 1993", "{X:biblio.ssd#p1} {X:biblio.ssd#p3}")]
    [InlineData("select biblio.paper.author from biblio.paper where biblio.paper.year = 1997", "{author:Smith} {author:Jones}")]
    [InlineData("select author from biblio.paper where year = 1997", "{author:Smith} {author:Jones}")]
    [InlineData(
        "select title: T from {biblio: {paper: {title: T, year: Y}}} where Y > 1989",
        "{title:On Databases} {title:Graphs}")]
    [InlineData("select title: X from biblio.paper.{author: 'Smith', title: X}", "{title:On Databases}")]
    [InlineData("select a: A, c: C from {r1.row: {a: A, b: B}, r2.row: {b: B, c: C}}", "{a:1,c:4} {a:1,c:3}")]
    [InlineData(
        "select ?L: X from biblio._*.?L X where matches(X, 'Smith|Trees')",
        "{author:Smith} {author:Smith} {title:Trees}")]
    [InlineData(
        "select employee: {(select ?L: V from E.?L V where L != 'salary')} from employee E",
        "{employee:{name:Ann,room:4}}")]
    [InlineData(
        "select publication: {type: L, title: T} from biblio.?L X, X.title T where X.year > 1998",
        "{publication:{type:book,title:Compilers}}")]
    [InlineData(
        "select distinct ?Y: (select P.title from biblio.paper P where P.year = Y) from biblio.paper.year Y",
        "{1997:[On Databases,Graphs]} {1988:[Trees]}")]
    public void Lorel_and_UnQL(string query, string rows) => Assert.Equal(rows, Sites.Brief(query));

    [Theory]
    [InlineData("select A from bib.book {publisher.name: 'MK', title: T, author: A}", "{A:Ceri} {A:Widom}")]
    [InlineData(
        "select answer: {(select result: {author: A, title: T} from bib.book {publisher.name: 'MK', title: T, author: A})}",
        "{answer:{result:[{author:Ceri,title:A},{author:Widom,title:A}]}}")]
    [InlineData(
        "select booktitle: T, (select bookprice: P from B.price P) from bib.book B {title: T}",
        "{booktitle:A,bookprice:5} {booktitle:B}")]
    [InlineData(
        "select distinct author: A, (select title: T from bib.book {author: A, title: T}) from bib.book.author A",
        "{author:Ceri,title:[A,B]} {author:Widom,title:A}")]
    [InlineData("select copy(B) from bib.book B {title: 'B'}", "{book:{@language:English,title:B,author:Ceri}}")]
    [InlineData("select T from bib.book {@language: 'French', title: T}", "{T:A}")]
    [InlineData("select result: L from bib.book {@language: L}", "{result:French} {result:English}")]
    [InlineData("select distinct A from bib.book X {author: A}, bib.book Y {author: A} where not X is Y", "{A:Ceri}")]
    [InlineData(
        "select ?P: {title: T, ?E: 'Ceri'} from bib.?P {title: T, ?E: 'Ceri'} where E in ('author', 'editor') and T > 'A'",
        "{book:{title:B,author:Ceri}} {article:{title:C,editor:Ceri}}")]
    [InlineData("select R from part+ {name: R, brand: 'Ford'}", "{R:car} {R:valve}")]
    [InlineData("select L from people.person {last: L, first: F} where before(L, F)", "{L:X}")]
    [InlineData("select T from bib._.title T order by T desc limit 2", "{T:C} {T:B}")]
    [InlineData(
        "select (select author: A from B.author A order by position(A) desc) from bib.book[price] B",
        "{author:[Widom,Ceri]}")]
    public void XML_QL(string query, string rows) => Assert.Equal(rows, Sites.Brief(query));

    [Fact]
    public void Skolem_functions_fuse_a_catalogue_with_its_reviews() => Assert.Equal(
        "{book:{title:Java,code:1,type:guide,review:[good,long]}} {book:{title:Lisp,code:2}} "
            + "{book:{title:Perl,code:3,review:odd}}",
        Sites.Brief("""
            select book: BK(C) {E.title, code: C, E.type} from entry E {code: C}
            union
            select book: BK(C) {title: T, code: C, review: R} from reviews.review R {@code: C, @title: T}
            """));
}
