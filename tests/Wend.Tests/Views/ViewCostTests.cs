using Wend.Cluster.Writing;
using Wend.Engine.Runtime;
using Wend.Formats;

namespace Wend.Tests.Views;

/// <summary>Cost is counted in steps of work, which do not depend on the machine.</summary>
public class ViewCostTests
{
    private const int Pages = 2000;

    [Theory]
    [InlineData("node(\"hub.html\").(_*.a.@href=>)*")]
    [InlineData("node(\"0.html\").(_*.a.@href->)*")]
    [InlineData("_*.a.@href[=> and not ->]")]
    [InlineData("node(\"1.html\").(^=>.^_*.^@_?.^_*)+")]
    public void Replacing_a_hub_costs_about_that_document(string path)
    {
        static string Hub(string opening) => $"{opening}<div id=top><a href=0.html>first</a><a href=1.html>second</a>";
        var sites = new LocalSites(4).Put(Enumerable.Range(0, Pages)
            .Select(page => ($"{page}.html", (string?)$"<a href=hub.html#top>up</a><a href={(page + 1) % Pages}.html>next</a>"))
            .Append(("hub.html", Hub(""))));
        var view = new LocalView(sites, new QuerySpec(path));
        Assert.InRange(view.Work, Pages, long.MaxValue);

        sites.Put(("hub.html", Hub("<p>Every node now has another number, and lies deeper.<section><section>")));
        view.Step();

        Assert.InRange(view.Work, 1, 200);
    }

    [Fact]
    public void An_edge_that_is_not_needed_is_free_to_lose_and_a_cycle_cut_off_from_its_start_goes()
    {
        var ring = string.Concat(Enumerable.Range(0, 5000).Select(at => $"{at},{(at + 1) % 5000}\n{at},{at / 2}\n"));
        var sites = LocalSites.With(("g.edges", "start,0\n" + ring));
        var view = new LocalView(sites, new QuerySpec("edge+") { From = ["start"] });

        sites.Apply(GraphPatch.Read("g.edges", Format.Edges, """{"remove": [["4000", "edge", "2000"]]}"""));
        Assert.True(view.Step()!.IsEmpty);
        Assert.Equal(0, view.Work);

        sites.Apply(GraphPatch.Read("g.edges", Format.Edges, """{"remove": [["start", "edge", "0"]]}"""));
        Assert.Equal(5000, view.Step()!.Removed.Count);
    }

    [Fact]
    public void A_write_with_none_of_a_views_labels_does_not_wake_it()
    {
        var sites = LocalSites.With(("a.json", """{"a": 1}"""));
        var view = new LocalView(sites, new QuerySpec("a[b]"));

        sites.Put(("b.json", """{"c": 1}"""), ("g.edges", "x,y"));
        Assert.False(view.IsAffected);

        sites.Put(("b.json", """{"b": 1}"""));
        Assert.True(view.IsAffected);
    }

    [Fact]
    public void A_step_gives_up_past_its_budget()
    {
        var sites = LocalSites.With(("g.edges", "0,1"));
        var view = new LocalView(sites, new QuerySpec("edge+") { From = ["0"] }, leastBudget: 100);

        sites.Put(("more.edges", string.Concat(Enumerable.Range(1, 1000).Select(at => $"{at},{at + 1}\n"))));

        Assert.Null(view.Step());
    }
}
