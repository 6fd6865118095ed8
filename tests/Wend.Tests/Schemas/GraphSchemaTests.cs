using CsCheck;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages;
using Wend.Tests.Model;
using static Wend.Tests.Model.Generators;

namespace Wend.Tests.Schemas;

public class GraphSchemaTests
{
    // After figure 7.4 of Data on the Web.
    private const string Data = """
        {person: &p1 {name: "Smith", position: "Manager", worksfor: &c1},
         company: &c1 {name: "Widget", address: "Trenton", manager: &p1},
         person: &p2 {name: "Jones", phone: "5552121", worksfor: &c2, description: &a1 {procurement: &a2 {task: "x"}}},
         company: &c2 {name: "Gadget", url: "www.gp.fr", address: "Paris", manager: &p2, employee: &p3},
         person: &p3 {name: "Dupont", position: "Sales", worksfor: &c2, manager: &p2}}
        """;

    private const string Schema = """
        Root { person: Person, company: Company }
        Company { name|address|url: string, manager|employee: Person }
        Person { name|phone|position: string, worksfor: Company, manager: Person, description: Any }
        Any { _: Any }
        """;

    [Fact]
    public void The_books_data_conforms_and_is_classified_as_in_figure_7_5()
    {
        var sites = LocalSites.With(("d", null), ("d.ssd", Data));
        Assert.Empty(sites.Check("schema 'f'.", Schema).Rows);
        var classes = sites.Report("classify 'f'", Schema).Rows.ToDictionary(
            row => row.Text("node")!, row => Assert.Single(row.Texts("classes")));
        Assert.Equal(
            ["Root", "Company", "Company", "Person", "Person", "Person", "Any", "Any", "string"],
            "d.ssd #c1 #c2 #p1 #p2 #p3 #a1 #a2 #/person[1]/name[1]".Replace("#", "d.ssd#").Split(' ')
                .Select(node => classes[node]));
    }

    [Fact]
    public void The_books_dual_schema_holds_as_a_greatest_fixpoint()
    {
        const string Dual = """
            Root { person!: Person, company!: Company, ... }
            Person { name!: string, worksfor!: Company, ... }
            Company { name!: string, manager!: Person, ... }
            """;
        Assert.Empty(LocalSites.With(("d.ssd", Data)).Check("schema 'f'.", Dual).Rows);
        Assert.NotEmpty(LocalSites.With(("d.ssd", Data.Replace("manager:", "boss:"))).Check("schema 'f'.", Dual).Rows);
    }

    [Theory]
    [InlineData("position: \"Sales\"", "address: \"Lyon\"", "5 Person does not permit address")]
    [InlineData("\"Trenton\"", "{}", "2 it is no string")]
    public void A_violation_is_traced_to_its_cause(string old, string replacement, string expected)
    {
        var row = Assert.Single(LocalSites.With(("d.ssd", Data.Replace(old, replacement))).Check("schema 'f'.", Schema).Rows);
        Assert.Equal(expected, $"{row.GetProperty("line")} {row.Text("reason")}");
    }

    [Theory]
    [InlineData(Schema, "Root { person|company: any }", null)]
    [InlineData("Root { person|company: any }", Schema, "any permits any label, and Person does not")]
    [InlineData("A { n!: integer }", "B { n|m!: number }", null)]
    [InlineData("A { n: integer }", "B { n!: number }", "B requires n, and A does not")]
    [InlineData("A { n: integer, ... }", "B { n: number, ... }", null)]
    [InlineData("A { ... }", "B { n: number, ... }", "A permits any label, and B does not")]
    [InlineData("A { n: string }", "B { n: number }", "string is no number")]
    public void Refinement_is_simulation_between_schemas(string fine, string coarse, string? cause) =>
        Assert.Equal(
            cause is null ? [] : [$"f does not refine g: {cause}"],
            new LocalSites().Check("refines 'f' 'g'.", fine, coarse).Reasons());

    [Theory]
    [InlineData("A { x: B }", "f:1:8: the class B is not defined")]
    [InlineData("A { }\nA { }", "f:2:1: the class A is defined already")]
    [InlineData("A {\n x string }", "f:2:4: expected ':'")]
    public void A_malformed_schema_is_refused_with_its_line(string schema, string message) =>
        Assert.StartsWith(message, Assert.Throws<ProblemException>(() => new LocalSites().Check("schema 'f'.", schema)).Message);

    [Theory, InlineData(1), InlineData(4)]
    public void A_graphs_classes_are_the_obvious_greatest_fixpoint(int siteCount)
    {
        var edge = Gen.Select(AnyOf("a", "b", "c", "a|b", "_"), AnyOf("", "", "", "!"), Gen.Int[0, 2]);
        foreach (var (source, classes) in Gen.Select(SourceNamed("g.edges"), edge.Array[0, 4].Array[3])
            .Take(150, seed: siteCount))
        {
            var graph = new ModelGraph([source]);
            HashSet<(string Node, int Class)> fits =
                [.. graph.Starts.SelectMany(node => Enumerable.Range(0, 3), (node, number) => (node, number))];
            bool Holds((string Node, int Class) pair)
            {
                var steps = graph.Steps[pair.Node].Where(step => step.Step[0] != '^');
                bool Meets((string Labels, string Mark, int Target) rule, (string Step, string To) step) =>
                    (rule.Labels == "_" || rule.Labels.Contains(step.Step, StringComparison.Ordinal))
                        && fits.Contains((step.To, rule.Target));
                return steps.All(step => classes[pair.Class].Any(rule => Meets(rule, step)))
                    && classes[pair.Class].All(rule => rule.Item2 == "" || steps.Any(step => Meets(rule, step)));
            }

            while (fits.Where(pair => !Holds(pair)).ToList() is [_, ..] lost) fits.ExceptWith(lost);
            var schema = string.Concat(classes.Select((rules, number) =>
                $"C{number} {{ {string.Join(", ", rules.Select(rule => $"{rule.Item1}{rule.Item2}: C{rule.Item3}"))} }}\n"));
            var rows = new LocalSites(siteCount).Put((source.Name, source.Text))
                .Ask(SchemaAsking.SpecOf(Language.Schema, "classify 'f'", schema) with { Strategy = Strategy.Frontier }).Rows;
            Assert.Equal(
                fits.Select(pair => $"{pair.Node} C{pair.Class}").Order(),
                rows.SelectMany(
                    row => row.Texts("classes").Where(name => name[0] == 'C'),
                    (row, name) => $"{row.Text("node")} {name}").Order());
        }
    }
}
