using Wend.Client;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Local;

namespace Wend.Tests.Mediators;

public class CastTests
{
    // After Ozone's example in "Data on the Web": some projects are structured, and others are not.
    private const string Schema = """
        Root { company: any }
        Project { name!: string, manager: Person }
        Person { name!: string, age: integer, ... }
        Ring { next!: Ring }
        """;

    private static readonly (string, string?)[] Data =
    [
        ("a.json", """
            {"project": [{"name": "Verso", "manager": {"name": "Ann", "age": 31}}, {"name": "Loose", "ceo": "Bob"}], "is": 1}
            """),
        ("b.xml", "<project><name>Lore</name></project>"),
        ("g.edges", "a,next,b\nb,next,c\nc,next,a\nd,next,a\ne,next,f\n"),
    ];

    [Theory]
    [InlineData("project[is Project].name", "Verso Lore")]
    [InlineData("project[not is Project].name", "Loose")]
    [InlineData("project[is Project and manager.age < 32].name", "Verso")]
    [InlineData("project[is Project or ceo].ceo", "Bob")]
    [InlineData("_*[is Person].hobby", "")]
    [InlineData("_*[is integer and . > 1]", "31")]
    [InlineData("[is].is", "1")]
    [InlineData("[is and project].is", "1")]
    [InlineData("select value: Y.name from project X, X[is Project] Y", "Verso Lore")]
    [InlineData("?- {value: N} :- _ {project[is Project]: {name = N}}.", "Lore Verso")]
    [InlineData("select value: X from [is Ring] X order by X", "a b c d")]
    [InlineData("select value: X from node(\"d\").(next[is Ring])+ X order by X", "a b c")]
    public void A_cast_keeps_the_nodes_that_have_the_shape_of_its_class(string query, string expected)
    {
        var sites = LocalSites.With(Data);
        foreach (var strategy in Enum.GetValues<Strategy>())
        {
            var answer = sites.Ask(new QuerySpec(query) { Schema = Schema, Strategy = strategy });

            Assert.Equal(expected, string.Join(' ', answer.Values));
        }
    }

    [Fact]
    public void A_cast_on_a_graph_follows_a_change_far_away_and_a_change_of_schema()
    {
        var sites = LocalSites.With(Data);
        var spec = new QuerySpec("(next[is Ring])+") { Schema = Schema, Strategy = Strategy.Closure, From = ["d"] };

        Assert.Equal(3, sites.Ask(spec).Rows.Length);
        Assert.Empty(sites.Ask(spec with { Schema = "Ring { next: Ring, other!: any }" }).Rows);
        Assert.Empty(sites.Put(("h.edges", "c,other,x\n")).Ask(spec).Rows);
    }

    [Theory]
    [InlineData("project[is Project].ceo", "Project has no edge ceo")]
    [InlineData("project[name and is Project][manager].(name|ceo)+", "Project has no edge ceo")]
    [InlineData("project[is Project].@name", "Project has no edge @name")]
    [InlineData("select Y.ceo from project X, X[is Project] Y", "Project has no edge ceo")]
    [InlineData("?- _ {project[is Project]: {ceo = C}}.", "Project has no edge ceo")]
    [InlineData("project[is Projekt]", "the schema has no class Projekt")]
    public void A_step_that_a_closed_class_lacks_is_refused(string query, string complaint)
    {
        var problem = Assert.Throws<ProblemException>(() => Programs.Compile(new QuerySpec(query) { Schema = Schema }));

        Assert.Contains(complaint, problem.Message);
    }

    [Fact]
    public void A_cast_needs_a_schema() => Assert.Contains(
        "--schema", Assert.Throws<ProblemException>(() => Programs.Compile(new QuerySpec("a[is B]"))).Message);

    [Fact]
    public async Task A_view_keeps_its_schema()
    {
        await using var server = await TestServer.StartAsync();
        var query = new Query("project[is Project].name") { Schema = Schema };
        await server.Client.CreateViewAsync("v", query, Repository.Cancellation);

        await server.Client.PutAllAsync(Data[0]!);

        Assert.Equal("Verso", (await server.Client.ReadView("v").SingleAsync(Repository.Cancellation))["value"]);
    }
}
