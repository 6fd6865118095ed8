using System.Text;
using System.Xml.Linq;
using Wend.Cli.Output;

namespace Wend.Tests.Suites;

/// <summary>The XMP and R groups of the XML Query Use Cases, in <c>select</c>.</summary>
public class UseCaseSuite
{
    private const string Users = "users.user_tuple U";
    private const string Items = "items.item_tuple I";
    private const string Bids = "bids.bid_tuple B";
    private const string BidsOnItem = "(select O.bid from bids.bid_tuple O where O.itemno = I.itemno)";
    private const string AuthorKey = "select concat(A.last, '/', A.first) from";

    private static readonly Suite Cases = new("usecases");

    // The element round the answer, if any, and the query for what is in it.
    private static readonly Dictionary<string, (string? Root, string Query)> Queries = new()
    {
        ["xmp-q1"] =
            ("bib", "select book: {B.@year, B.title} from bib.book B where B.publisher = 'Addison-Wesley' and B.@year > 1991"),
        ["xmp-q2"] = ("results", "select result: {title: T, copy(A)} from bib.book {title: T, author: A}"),
        ["xmp-q3"] = ("results", "select result: {B.title, copy(B.author)} from bib.book B"),
        ["xmp-q4"] = ("results", """
            select result: {author: {last: L, first: F}, title: list(B.title)}
            from bib.book B {author: {last: L, first: F}} group by L, F order by L, F
            """),
        ["xmp-q5"] = ("books-with-prices", """
            select book-with-prices: {title: T, price-bstore2: R, price-bstore1: P}
            from bib.book {title: T, price: P}, reviews.entry {title: T, price: R}
            """),
        ["xmp-q6"] =
            ("bib",
                "select book: {B.title, copy(first(B.author, 2)), et-al: if(count(B.author) > 2, {})} "
                    + "from bib.book B where B.author"),
        ["xmp-q7"] =
            ("bib",
                "select book: {B.@year, B.title} from bib.book[publisher = 'Addison-Wesley' and @year > "
                    + "1991] B order by B.title"),
        ["xmp-q8"] =
            (null,
                "select book: {B.title, copy(list(C))} from bib.book B, B.?L C where ends-with(L, 'or') "
                    + "and contains(C, 'Suciu') group by B"),
        ["xmp-q9"] = ("results", "select title: T from _*.(chapter|section).title T where contains(T, 'XML')"),
        ["xmp-q10"] = ("results", "select minprice: {@title: T, price: min(B.price)} from prices.book B group by B.title T"),
        ["xmp-q11"] = ("bib", """
            select book: {B.title, copy(B.author)} from bib.book[author] B
            union select reference: {B.title, B.editor.affiliation} from bib.book[editor] B
            """),
        ["xmp-q12"] = ("bib", $$"""
            select book-pair: {X.title, Y.title} from bib.book X, bib.book Y
            where before(X, Y) and X.title != Y.title
              and join(sort({{AuthorKey}} X.author A), ';') = join(sort({{AuthorKey}} Y.author A), ';')
            """),
        ["r-q1"] = ("result", $$"""
            select item_tuple: {I.itemno, I.description} from {{Items}}
            where contains(I.description, 'Bicycle') and I.start_date <= '1999-01-31' and I.end_date >= '1999-01-31'
            order by I.itemno
            """),
        ["r-q2"] = ("result", $$"""
            select item_tuple: {I.itemno, I.description, high_bid: {#text: max{{BidsOnItem}} } } from {{Items}}
            where contains(I.description, 'Bicycle') order by I.itemno
            """),
        ["r-q3"] = ("result", $$"""
            select warning: {U.name, U.rating, I.description, I.reserve_price} from {{Users}}, {{Items}}
            where U.rating > 'C' and I.reserve_price > 1000 and I.offered_by = U.userid
            """),
        ["r-q4"] = ("result", $$"""
            select no_bid_item: {I.itemno, I.description} from {{Items}} where I.itemno not in (select B.itemno from {{Bids}})
            """),
        ["r-q5"] = ("result", $$"""
            select jones_bike: {I.itemno, I.description, high_bid: {B.bid}, high_bidder: {U.name} }
            from users.user_tuple {name: 'Tom Jones', userid: Seller}, {{Items}}, {{Bids}}, {{Users}}
            where I.offered_by = Seller and contains(I.description, 'Bicycle') and B.itemno = I.itemno and B.userid = U.userid
              and B.bid = max{{BidsOnItem}}
            """),
        ["r-q6"] = ("result", $$"""
            select successful_item: {I.itemno, I.description, I.reserve_price, high_bid: max(B.bid)} from {{Items}}, {{Bids}}
            where B.itemno = I.itemno group by I having max(B.bid) > 2 * I.reserve_price
            """),
        ["r-q7"] =
            (null,
                $"select high_bid: max(B.bid) from {Items}, {Bids} where B.itemno = I.itemno and "
                    + "matches(I.description, '(Bi|Tri)cycle')"),
        ["r-q8"] =
            (null, $"select item_count: count(*) from {Items} where I.end_date >= '1999-03-01' and I.end_date <= '1999-03-31'"),
        ["r-q9"] = ("result", $$"""
            select monthly_result: {month: M, item_count: count(I[starts-with(end_date, '1999')])} from {{Items}}
            group by number(substring(I.end_date, 6, 2)) M order by M
            """),
        ["r-q10"] = ("result", $$"""
            select high_bid: {I.itemno, I.bid, bidder: U.name} from bids.bid_tuple I, {{Users}}
            where U.userid = I.userid and I.bid = max{{BidsOnItem}} order by I.itemno
            """),
        ["r-q11"] = ("result", $$"""
            select expensive_item: {I.itemno, I.description, high_bid: B.bid} from {{Items}}, {{Bids}}
            where B.itemno = I.itemno and B.bid = max(select O from bids.bid_tuple.bid O)
            """),
        ["r-q12"] = ("result", $$"""
            select popular_item: {I.itemno, I.description, bid_count: count(B)} from {{Items}}, {{Bids}} where B.itemno = I.itemno
            group by I having count(B) = max(select count(O) from bids.bid_tuple O group by O.itemno)
            """),
        ["r-q13"] = ("result", $$"""
            select bidder: {U.userid, U.name, bidcount: count(B), avgbid: avg(B.bid)} from {{Users}}, {{Bids}}
            where B.userid = U.userid group by U order by U.userid
            """),
        ["r-q14"] = ("result", $$"""
            select popular_item: {B.itemno, avgbid: avg(B.bid)} from {{Bids}}
            group by B.itemno having count(*) >= 3 order by avg(B.bid) desc
            """),
        ["r-q15"] =
            ("result",
                $"select big_spender: U.name from {Users} where count(select B from {Bids} where B.userid "
                    + "= U.userid and B.bid >= 100) > 1"),
        ["r-q16"] = ("result", $$"""
            select user: {U.userid, U.name, status: if(U.userid in (select B.userid from {{Bids}}), 'active', 'inactive')}
            from {{Users}} order by U.userid
            """),
        ["r-q17"] = ("frequent_bidder", $"""
            select U.name from {Users}
            where all N in (select I.itemno from {Items})
              (exists (select B from {Bids} where B.itemno = N and B.userid = U.userid))
            """),
        ["r-q18"] = ("result", $$"""
            select user: {U.name, bid_on_item: (select distinct I.description from {{Bids}}, {{Items}}
                                                where B.userid = U.userid and B.itemno = I.itemno order by I.description)}
            from {{Users}} order by U.name
            """),
    };

    public static TheoryData<string> Ids => [.. Queries.Keys];

    [Theory, MemberData(nameof(Ids))]
    public void Gives_the_expected_XML(string id) =>
        Check(id, Queries[id] is ({ } root, var inner) ? $"select {root}: {{({inner})}}" : Queries[id].Query);

    internal static void Check(string id, string query)
    {
        var test = Cases[id];
        var sites = new LocalSites();
        foreach (var file in test.Texts("files")) sites.Put(file, File.ReadAllBytes(Path.Join(Cases.Folder, file)));
        using var printed = new MemoryStream();
        var writer = new XmlRowWriter(printed);

        writer.Write([.. sites.Ask(query).Lines.Select(row => Encoding.UTF8.GetBytes(row))]);
        writer.Finish();

        var actual = XElement.Parse(Encoding.UTF8.GetString(printed.ToArray())).Elements("row").Elements();
        Assert.Equal(Canonical(XElement.Parse($"<row>{test.Text("expected_xml")}</row>").Elements()), Canonical(actual));
    }

    private static string Canonical(IEnumerable<XNode> nodes) => string.Concat(nodes.Select(node => node is XElement element
        ? $"<{element.Name} {string.Join(' ', element.Attributes())}>{Canonical(element.Nodes())}</>"
        : node.ToString()));
}
