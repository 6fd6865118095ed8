using System.Xml;
using System.Xml.Linq;

namespace Wend.Tests.Cli;

public class ResultDtdTests
{
    private static readonly string Bib = Path.Join(Repository.Root, "docs", "samples", "bib.xml");

    [Theory]
    [InlineData("(node, value?)", "_*")]
    [InlineData("(from, node, value?, via*, steps*)", "bib.book?", "--pairs", "--witness")]
    [InlineData("(source, value?)", "count(//book)")]
    [InlineData("(word, node, distance, via*)", "web suciu", "--lang", "search", "--witness")]
    [InlineData("row (source | node | line | reason)*", ":- B {title} _.", "--lang", "check")]
    [InlineData("row (title*, n, B)", "select B.title, n: count(B.author), B from bib.book B")]
    [InlineData("row (Y?, n, t*)", "select Y, n: count(*), t: list(B.title) from bib.book B group by B.cites.@idref Y")]
    [InlineData("book year CDATA #IMPLIED", "select book: {@year: B.@year, #text: B.title, @xml:lang: \"en\"} from bib.book B")]
    [InlineData("row (a | b)*", "select a: 1 union select b: 2, a: 3")]
    [InlineData("row (a | b)*", "select a: 1, b: 2, a: 3")]
    [InlineData("row (first_x0020_name, e)", "select \"first name\": 1, {e: {}}")]
    [InlineData("row (#PCDATA | row)*", "select row: 1")]
    [InlineData("row (by*)", "select by: (select A.last, n: 1 from B.author A) from bib.book B")]
    [InlineData("au (name | wrote)*", "select au: P(A.last) {name: A.last, wrote: B.title} from bib.book B, B.author A")]
    [InlineData("row (l | t)*", "select (select l: A.last from B.author A), t: B.title from bib.book B")]
    [InlineData("row (B, L*, why*)", "l(B, list(A)) :- B {author} A. ?- l(B, L).", "--why")]
    [InlineData(
        "book (title*, by*)", "b(X) {title: T, by: {last: L}} :- X {title = T, author.last = L}. ?- {book: b(X)} :- b(X).")]
    [InlineData("O (n*)", "b(X) {n: id(X)} :- X {title} _. o(b(X)) :- b(X). ?- o(O).")]
    [InlineData("self (#PCDATA | self)*", "b(X) {self: b(X)} :- X {title} _. ?- {self: b(X)} :- b(X).")]
    [InlineData("row (P)", "?- doc(_D), _D {(_*) as ?P} _.")]
    public async Task The_output_is_valid_against_a_DTD_that_needs_no_data(string declaration, params string[] query)
    {
        var explained = (await WendRun.OfAsync(["explain", .. query, "--result-dtd"])).Succeeded();

        Assert.Contains(declaration, explained.Output);
        await AssertValidAsync(explained.Output, query);
    }

    [Theory]
    [InlineData("select copy(B) from bib.book B")]
    [InlineData("select ?L: X from bib.book.?L X")]
    [InlineData("select @xmlns: \"urn:x\", t: B.title from bib.book B")]
    [InlineData("?- {by: A} :- _ {author: A}.")]
    [InlineData("?- {...R} :- _ {book: {title: _, ...R}}.")]
    [InlineData("?- B {title} _, C = copy(B).")]
    [InlineData("map f {?L: X} = {?L: f(X)}. ?- doc(_D), Row = f(_D).")]
    public async Task Where_labels_come_from_the_data_it_takes_the_data_and_says_so(string query)
    {
        var without = await WendRun.OfAsync("explain", query, "--result-dtd");
        var with = (await WendRun.OfAsync("explain", query, Bib, "--result-dtd")).Succeeded();

        Assert.Equal((2, true), (without.Status, without.Errors.Contains("give the data")));
        Assert.Contains("only of the answer on this data", with.Errors);
        await AssertValidAsync(with.Output, query);
    }

    private static async Task AssertValidAsync(string dtd, params string[] query)
    {
        var xml = (await WendRun.OfAsync(["query", .. query, Bib, "--output", "xml"])).Succeeded().Output;
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Parse, ValidationType = ValidationType.DTD };
        List<string> faults = [];
        settings.ValidationEventHandler += (_, fault) => faults.Add(fault.Message);

        var rows = XDocument.Load(XmlReader.Create(new StringReader($"<!DOCTYPE rows [{dtd}]>{xml}"), settings)).Root!;

        Assert.NotEmpty(rows.Elements());
        Assert.Empty(faults);
    }
}
