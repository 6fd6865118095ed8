using System.Text.RegularExpressions;
using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Tests.Model;

namespace Wend.Tests.Schemas;

public class TypeInferenceTests
{
    [Fact]
    public void The_staff_of_the_book_have_two_classes_of_bosses_and_three_of_regular_employees()
    {
        var staff = File.ReadAllText(Path.Join(Repository.Root, "docs", "samples", "staff.ssd"));
        var sites = LocalSites.With(("s.ssd", staff));

        var schema = sites.Report("infer types").AllText();

        var members = sites.Report("classify 'f'", schema).Rows.Where(row => row.Text("node")!.Contains("#p"));
        var classes = Regex.Split(schema, "^(?=[A-Zr])", RegexOptions.Multiline);
        Assert.Equal(8, members.Count(row => row.Texts("classes").Length > 0));
        Assert.Equal(["p1", "p4"], ExamplesOf(" manages!"));
        Assert.Equal(["p2", "p3", "p5"], ExamplesOf("^manages!"));

        IEnumerable<string> ExamplesOf(string edge) =>
            classes.Where(text => text.Contains(edge)).Select(text => text.TrimEnd()[^3..^1]);
    }

    [Fact]
    public void Nodes_that_differ_only_in_the_edges_into_them_have_two_types()
    {
        var sites = LocalSites.With(("g.ttl", "<x:a> <x:manages> <x:b> ; <x:pays> <x:c>, <x:d> ; <x:age> 40 ."));

        var schema = sites.Report("infer types");

        Assert.Equal(
            """
            Node { x:age!: integer, x:manages!: XManages, x:pays!: XPays, ... } % "x:a"
            XManages { ^x:manages!: Node, ... } % "x:b"
            XPays { ^x:pays!: Node, ... } % "x:c"
            """,
            schema.AllText());
    }

    [Fact]
    public void Any_data_conforms_to_its_types_which_are_the_same_on_any_sites()
    {
        foreach (var sources in Generators.Sources.Take(25, seed: 26))
        {
            var texts = sources.Select(source => (source.Name, (string?)source.Text)).ToList();
            var sites = new LocalSites(5).Put(texts);

            var schema =
                sites.Ask(SchemaAsking.SpecOf(Language.Schema, "infer types") with { Strategy = Strategy.Frontier }).AllText();

            Assert.Equal(new LocalSites(1).Put(texts).Report("infer types").AllText(), schema);
            Assert.Empty(sites.Check("schema 'f'.", schema).Reasons());
        }
    }
}
