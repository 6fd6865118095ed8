using System.Text.Json;
using Wend.Engine.Runtime;
using Wend.Engine.XPath;
using Wend.Engine.XPath.Direct;
using Wend.Graph;
using Wend.Languages;
using Wend.Languages.XPath;

namespace Wend.Tests.Suites;

public class XPathSuite
{
    private static readonly Suite Cases = new("xpath");

    public static TheoryData<string> Ids => Cases.Ids;

    [Theory, MemberData(nameof(Ids))]
    public void Gives_the_expected_value(string id)
    {
        var test = Cases[id];
        var sites = new LocalSites(1).Put("case.xml", File.ReadAllBytes(Path.Join(Cases.Folder, test.Texts("files")[0])));
        var prefixes = test.GetProperty("prefixes").EnumerateObject()
            .Select(prefix => KeyValuePair.Create(prefix.Name, prefix.Value.GetString()!));
        var spec = new QuerySpec(test.Text("xpath")!) { Language = Language.XPath, Prefixes = [.. prefixes] };

        var rows = sites.Ask(spec).Rows;

        if (test.TryGetProperty("count", out var count)) Assert.Equal(count.GetInt32(), rows.Length);
        if (test.TryGetProperty("values", out var values)) Assert.Equal(values.Texts(), StringValuesOf(spec, sites));
        if (test.TryGetProperty("string", out var text)) Assert.Equal(text.GetString(), ValueIn(rows).GetString());
        if (test.TryGetProperty("number", out var number)) Assert.Equal(number.GetDouble(), ValueIn(rows).GetDouble());
        if (test.TryGetProperty("boolean", out var truth)) Assert.Equal(truth.GetBoolean(), ValueIn(rows).GetBoolean());
    }

    private static JsonElement ValueIn(JsonElement[] rows) => Assert.Single(rows).GetProperty("value");

    // Rows trim their values, and the suite does not.
    private static IEnumerable<string> StringValuesOf(QuerySpec spec, LocalSites sites)
    {
        var (query, budget) = (new XPathParser(spec.Read(), spec.Prefixes).Parse(), new QueryBudget(Limits.Default, default));
        var document = sites.Partitions[0].Documents.Items.Single();
        IDocumentQuery evaluator = FastPath.ObstacleIn(query.Tree) is null
            ? new DirectEvaluator(query.Tree, budget)
            : new LibraryEvaluator(query, spec, budget);
        return ((List<FoundNode>)evaluator.Evaluate(document, 0)).Select(
            node => new DocumentNavigator(document.Content, node.Ordinal, budget).Value);
    }
}
