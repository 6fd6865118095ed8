using CsCheck;
using Wend.Engine.Runtime;
using Wend.Graph.Changes;
using Wend.Languages;
using Wend.Tests.Model;

namespace Wend.Tests.Links;

public class AliasProperties
{
    private const int Steps = 120;

    private static readonly QuerySpec Forth = new("~>") { Pairs = true };
    private static readonly QuerySpec Back = new("^~>") { Pairs = true };
    private static readonly QuerySpec ToAnchors = new("_*.a.@href->[@id]") { Pairs = true };
    private static readonly QuerySpec Check = new("links.") { Language = Language.Check };

    private static readonly QuerySpec[] Specs =
    [
        Forth, Back, ToAnchors, Check,
        new("(~>)*") { From = ["a.html"] },
        new("(^~>)+") { From = ["b.html"] },
        new("_*.a.@href[=> and not ->]"),
        new("_*.p.^->"),
        new("select D, n: count(*) from [html] D, D._*.a.@href=> T group by D"),
        new("far(P, Q) :- doc(P), P {~>} Q. far(P, R) :- far(P, Q), Q {~>} R. ?- far(P, Q)."),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void Views_and_queries_follow_aliases_as_the_slow_resolver_does_while_those_come_and_go(int siteCount)
    {
        var (sites, pages) = (new LocalSites(siteCount).Put(), new Dictionary<string, ModelPage>());
        var views = Specs.Select(spec => spec with { IsSet = true })
            .Select(spec => (Spec: spec, View: new LocalView(sites, spec, isPlain: false), Rows: new HashSet<string>())).ToList();

        var aliasedCount = 0;
        foreach (var (step, batch) in ModelPage.Change.Array[1, 3].Take(Steps, 900 + siteCount).Index())
        {
            var changes = batch.DistinctBy(change => change.Name).ToList();
            sites.Apply(changes.Select(change => change.Page?.Read() ?? new SourceChange(change.Name, null)));
            foreach (var (name, page) in changes)
            {
                if (page is null) pages.Remove(name);
                else pages[name] = page;
            }

            // Each strategy deals the sites out to workers in its own way.
            var strategy = (Strategy)(step % 3);
            foreach (var (spec, view, rows) in views)
            {
                var delta = view.Step()!;
                Assert.True(delta.Removed.TrueForAll(rows.Remove) && delta.Added.TrueForAll(rows.Add), $"{step}: {spec.Text}");
                AssertSame(sites.Ask(spec with { Strategy = strategy }).Lines, rows);
            }
            aliasedCount += Compare(pages, spec => sites.Ask(spec with { Strategy = strategy }));
        }
        Assert.InRange(aliasedCount, Steps, int.MaxValue);
    }

    [Fact]
    public void An_alias_that_comes_or_goes_costs_the_links_that_it_touches()
    {
        const int Pages = 2000;
        var sites = new LocalSites(4).Put(Enumerable.Range(0, Pages).Select(page =>
            ($"{page}/index.html", (string?)$"<a href=/{(page + 1) % Pages}>next</a><a href=/notes/{page}>notes</a>")));
        var view = new LocalView(sites, new QuerySpec("(~>)*") { From = ["0/index.html"] }, isPlain: false);
        Assert.Equal(Pages, view.RowCount);

        foreach (var text in (string?[])["<p>Here.", null])
        {
            sites.Put(("notes/7.html", text));
            view.Step();
            Assert.Equal(text is null ? Pages : Pages + 1, view.RowCount);
            Assert.InRange(view.Work, 1, 100);
        }
    }

    /// <summary>Returns the number of links that lead through an alias.</summary>
    private static int Compare(Dictionary<string, ModelPage> pages, Func<QuerySpec, Answer> ask)
    {
        var site = new ModelSite(pages);
        var links = (
            from page in pages.Values
            from link in page.Links.Index()
            let outcome = site.Follow(link.Item)
            select (From: page.Name, Line: link.Index + 1, Written: link.Item, outcome.Places, outcome.IsSound)).ToList();
        var led = links.SelectMany(link => link.Places, (link, place) => (link.From, link.Written, Place: place)).ToList();
        var between = led.Where(link => link.From != link.Place.Name).Select(link => $"{link.From} {link.Place.Name}");

        AssertSame(between, ask(Forth).Rows.Select(row => $"{row.Text("from")} {row.Text("node")}"));
        AssertSame(between, ask(Back).Rows.Select(row => $"{row.Text("node")} {row.Text("from")}"));
        AssertSame(
            led.Where(link => link.Place.Fragment is not null && site.Has(link.Place))
                .Select(link => $"{link.From} {link.Place.Name} {link.Place.Fragment}"),
            ask(ToAnchors).Rows.Select(row => $"{row.Text("from")} {row.Text("value")}"));
        AssertSame(
            links.Where(link => !link.IsSound).Select(link => $"{link.From}:{link.Line}"),
            ask(Check).Rows.Select(row => $"{row.Text("source")}:{row.GetProperty("line")}"));
        return led.Count(link => link.Place.Name != link.Written.Name);
    }

    private static void AssertSame(IEnumerable<string> expected, IEnumerable<string> actual) =>
        Assert.Equal(expected.Distinct().Order(), actual.Distinct().Order());
}
