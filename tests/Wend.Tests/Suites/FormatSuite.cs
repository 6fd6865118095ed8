using System.Text;
using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Formats;
using Wend.Graph;
using Wend.Graph.Changes;
using Wend.Graph.Documents;
using Wend.Graph.Edges;

namespace Wend.Tests.Suites;

public class FormatSuite
{
    private static readonly Suite Suite = new("formats");

    public static TheoryData<string> Ids => Suite.Ids;

    [Theory, MemberData(nameof(Ids))]
    public void Reads_or_refuses_the_file(string id)
    {
        var test = Suite[id];
        var name = test.Texts("files").Single();
        using var bytes = File.OpenRead(Path.Join(Suite.Folder, name));
        SourceContent Read() => SourceReader.Read(bytes, new SourceOrigin(name), ReadOptions.Default, Assert.Fail).Content;

        if (!test.GetProperty("loads").GetBoolean())
        {
            var problem = Assert.Throws<ProblemException>(Read);
            Assert.Equal(ProblemKind.BadInput, problem.Kind);
            Assert.Matches(@"^\S+:\d+:\d+: ", problem.Message);
            return;
        }

        switch (Read())
        {
            case EdgeList list:
                var triples = list.Edges.ToArray().SelectMany(block => block.ToArray()).Distinct().Count();
                Assert.Equal(test.GetProperty("triples").GetInt32(), triples);
                break;
            case Document document:
                CheckDocument(test, document, new LocalSites().Apply([new SourceChange(name, document)]));
                break;
        }
    }

    private static void CheckDocument(JsonElement test, Document document, LocalSites sites)
    {
        long Count(string path) => sites.Ask(new QuerySpec(path) { CountOnly = true }).Outcome.RowCount;

        if (test.TryGetProperty("scalars", out var scalars))
        {
            Assert.Equal(scalars.GetInt32(), sites.Ask("_*").Rows.Count(row => row.TryGetProperty("value", out _)));
            return;
        }
        Assert.Equal(test.GetProperty("elements").GetInt32(), Count("_+"));
        Assert.Equal(test.GetProperty("attributes").GetInt32(), Count("_*.@_"));
        Assert.Equal(test.Text("text"), Encoding.UTF8.GetString(document.TextInside(0, new())));
    }
}
