using CsCheck;
using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Tests.Model;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Schemas;

public class GuideTests
{
    // After figure 7.13 of Data on the Web.
    private const string Employees = """
        {company: &c {name: "Widget"},
         employee: &p1 {name: "Smith", phone: "1", worksfor: &c, manages: &p2, manages: &p3},
         employee: &p2 {name: "Jones", worksfor: &c, managedby: &p1},
         employee: &p3 {name: "Joe", position: "Sales", worksfor: &c, managedby: &p1},
         employee: &p4 {name: "Marie", phone: "2", worksfor: &c, manages: &p5},
         employee: &p5 {name: "Gaston", position: "Sales", worksfor: &c, managedby: &p4},
         employee: &p6 {name: "Dupont", phone: "3", worksfor: &c, manages: &p7, manages: &p8},
         employee: &p7 {name: "Gonnet", position: "IT", worksfor: &c, managedby: &p6},
         employee: &p8 {name: "Jack", position: "IT", worksfor: &c, managedby: &p6}}
        """;

    [Fact]
    public void The_books_guide_finds_the_bosses_and_the_regular_employees()
    {
        var sites = LocalSites.With(("staff.ssd", Employees));
        var rows = sites.Report("guide").Rows.ToDictionary(row => row.Text("path")!);
        string Described(string path) => $"{rows[path].GetProperty("count")} {rows[path].Text("same")}".Trim();
        Assert.Equal(
            ["8", "1 company", "5", "3", "5 employee.manages", "3 employee.managedby"],
            ((string[])
            [
                "employee",
                "employee.worksfor",
                "employee.manages",
                "employee.managedby",
                "employee.managedby.manages",
                "employee.manages.managedby",
            ])
                .Select(Described));
        Assert.Contains(
            "Managedby { manages!: Manages, name!: string, phone!: integer, worksfor!: Company, ... }",
            sites.Report("infer required").AllText());

        // Figure 7.16: any other deterministic schema of the data subsumes the guide.
        const string Coarser = """
            Root { company: Comp, employee: Emp }
            Comp { name: string }
            Emp { name|phone|position: string, worksfor: Comp, manages|managedby: Emp }
            """;
        Assert.Empty(sites.Check("refines 'f' 'g'.", sites.Report("infer").AllText(), Coarser).Rows);
        Assert.Single(sites.Check("refines 'g' 'f'.", sites.Report("infer").AllText(), Coarser).Rows);
    }

    [Fact]
    public void A_row_has_types_samples_and_links()
    {
        var sites = LocalSites.With(
            ("a.json", """{"first name": [1, "2.5", "x", true, null, {}]}"""),
            ("b.xml", "<r><x id='i' href='#i'/><x href='#j'/><x href='c.html'/><x href='https://far.example/p'/></r>"));
        var rows = sites.Report("guide").Rows.ToDictionary(row => row.Text("path")!);
        Assert.Equal(
            """{"boolean":1,"integer":1,"null":1,"number":1,"object":1,"string":1}""",
            $"{rows["`first name`"].GetProperty("types")}");
        Assert.Equal(["i"], rows["r.x.@id"].Texts("samples"));
        Assert.Equal(
            """{"#r.x":1,"*.html":1,"https://far.example":1,"nowhere":1}""", $"{rows["r.x.@href"].GetProperty("links")}");
    }

    [Theory, InlineData(1), InlineData(4)]
    public void The_guide_is_a_plain_count_of_paths_while_documents_change(int siteCount)
    {
        var present = Enumerable.Range(0, 25 * siteCount)
            .Select(number => SourceNamed($"kept{number}.xml").Take(1, number).Single())
            .ToDictionary(source => source.Name, ModelSource? (source) => source);
        var sites = new LocalSites(siteCount).Put(present.Select(source => (source.Key, source.Value?.Text)));
        foreach (var batch in Batch.Take(40, seed: siteCount))
        {
            var trees = Array.FindAll(batch, change => change.Name[0] is 'd' or 'j');
            sites.Put(trees.Select(change => (change.Name, change.Source?.Text)));
            foreach (var (name, source) in trees) present[name] = source;
            var graph = new ModelGraph(present.Values.OfType<ModelSource>());
            IEnumerable<(string Path, string Node)> Below(string path, string node) =>
                graph.Steps[node].Where(step => step.Step[0] is not ('^' or '-' or '='))
                    .SelectMany(step => Below($"{path}{step.Step}.", step.To).Prepend((path + step.Step, step.To)));
            var expected = graph.Starts.SelectMany(start => Below("", start))
                .ToLookup(reached => reached.Path, reached => graph.Texts[reached.Node]);
            var rows = sites.Report("guide").Rows;
            Assert.Equal(
                expected.Select(path => $"{path.Key} {path.Count()}").Order(),
                rows.Select(row => $"{row.Text("path")} {row.GetProperty("count")}").Order());
            Assert.All(rows.Where(row => row.TryGetProperty("samples", out _)), row =>
                Assert.Empty(row.Texts("samples").Except(expected[row.Text("path")!])));
        }
    }

    [Theory, InlineData(1), InlineData(5)]
    public void On_any_data_each_path_counts_as_its_query_does_and_the_inferred_schemas_hold(int siteCount)
    {
        foreach (var sources in Sources.Take(25, seed: 90 + siteCount))
        {
            var sites = new LocalSites(siteCount).Put(sources.Select(source => (source.Name, (string?)source.Text)));
            var guide = sites.Ask(SchemaAsking.SpecOf(Language.Schema, "guide") with { Strategy = Strategy.Frontier });
            Assert.Equal(sites.Report("guide").Lines, guide.Lines);

            // Below a path that a graph shares with a tree, the graph's nodes may be listed elsewhere.
            string[] folded = [.. guide.Rows.Where(row => row.Text("same") is not null).Select(row => row.Text("path") + ".")];
            foreach (var row in guide.Rows.Where(row => !folded.Any(row.Text("path")!.StartsWith)).Take(30))
            {
                Assert.Equal(sites.Ask(row.Text("path")!).Rows.Length, row.GetProperty("count").GetInt32());
            }

            foreach (var (check, form) in ((string, string)[])[("schema", "permitted"), ("schema", "required"), ("dtd", "dtd")])
            {
                var schema = sites.Report($"infer {form}").AllText();
                var conforms = SchemaAsking.SpecOf(Language.Check, $"{check} 'f'.", schema) with { Strategy = Strategy.Frontier };
                Assert.True(sites.Ask(conforms).Rows is [], schema);
            }
        }
    }

    [Fact]
    public void A_guide_that_would_explode_is_bounded_and_says_so()
    {
        // Each word of a and b of length 14 reaches its own set of nodes.
        var edges = "0,a,0\n0,b,0\n0,a,1\n"
            + string.Concat(Enumerable.Range(1, 14).Select(node => $"{node},a,{node + 1}\n{node},b,{node + 1}\n"));
        var sites = LocalSites.With(("g.edges", edges));
        var guide = sites.Report("guide");
        Assert.InRange(guide.Rows.Length, 1000, 3000);
        Assert.Contains(guide.Rows, row => row.TryGetProperty("cut", out _));
        Assert.Contains("bounded summary", Assert.Single(guide.Outcome.Warnings));
        Assert.Empty(sites.Check("schema 'f'.", sites.Report("infer").AllText()).Rows);
    }

    [Theory]
    [InlineData("<r><a/><b/></r>", "<r><a/><c/></r>", "(a, (b | c))")]
    [InlineData("<r><a/><b/><a/></r>", "<r/>", "(a | b)*")]
    [InlineData("<r><a/><a/><b/></r>", "<r><a/></r>", "(a+, b?)")]
    [InlineData("<r>text<b/></r>", "<r><a/></r>", "(#PCDATA | a | b)*")]
    [InlineData("<r><!-- note --></r>", "<r/>", "(#PCDATA)")]
    public void An_inferred_content_model_is_readable(string one, string other, string model) =>
        Assert.StartsWith($"<!ELEMENT r {model}>", LocalSites.With(("1.xml", one), ("2.xml", other)).Report("infer").AllText());
}
