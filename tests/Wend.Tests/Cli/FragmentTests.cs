using System.Xml.Linq;
using Wend.Engine.Runtime;
using Wend.Tests.Model;

namespace Wend.Tests.Cli;

public class FragmentTests
{
    private const string Xml = """<r xmlns="u" xmlns:p="v"><a p:k="&quot;&#10;&lt;">x &amp; <b/><!--c--><?pi d?></a></r>""";
    private const string Html = """<p class=a>x<br>&lt;<script>if (1 < 2) a && b</script><i></i>""";

    [Theory]
    [InlineData("d.xml", Xml, "r.a", """<a p:k="&quot;&#10;&lt;" xmlns="u" xmlns:p="v">x &amp; <b/><!--c--><?pi d?></a>""")]
    [InlineData("d.xml", Xml, "/", Xml)]
    [InlineData("d.xml", Xml, "//@*", "p:k=\"&quot;&#10;&lt;\"")]
    [InlineData("d.xml", Xml, "//text() | //comment()", "x &amp; \n<!--c-->")]
    [InlineData("d.xml", Xml, "count(//*)", "3")]
    [InlineData("d.html", Html, "_*.p", """<p class="a">x<br>&lt;<script>if (1 < 2) a && b</script><i></i></p>""")]
    [InlineData("d.yaml", "a: [{b: [], c: 1.50}, x]", "a", "{\"b\":[],\"c\":1.50}\n\"x\"")]
    [InlineData("d.edges", "x\ta\ty\n", "a", "y")]
    public async Task Prints_each_node_in_the_form_of_its_document(string name, string data, string query, string expected)
    {
        using var files = new Scratch();

        var run = await WendRun.OfAsync("query", query, files.Write(name, data), "--output", "fragments");

        Assert.Equal(expected + "\n", run.Succeeded().Output);
    }

    [Fact]
    public void Each_element_parses_to_what_it_was_read_from()
    {
        foreach (var source in Generators.SourceNamed("d.xml").Take(30, seed: 1))
        {
            var answer = LocalSites.With((source.Name, source.Text)).Ask(new QuerySpec("_+") { Fragments = true });

            Assert.Equal(
                XElement.Parse(source.Text).DescendantsAndSelf().Select(Spelt),
                answer.Rows.Select(row => Spelt(XElement.Parse(row.Text("fragment")!))));
        }

        // An empty element has two spellings.
        static string Spelt(XElement element)
        {
            foreach (var empty in element.DescendantsAndSelf().Where(inner => inner.IsEmpty)) empty.Value = "";
            return element.ToString(SaveOptions.DisableFormatting);
        }
    }

    [Fact]
    public async Task Other_languages_are_refused()
    {
        var run = await WendRun.OfAsync("query", "select X from bib X", Repository.Samples, "--output", "fragments");

        Assert.Equal(2, run.Status);
        Assert.Contains("fragments are only for XPath", run.Errors);
    }
}
