using CsCheck;
using Wend.Engine.Runtime;
using Wend.Languages;
using Wend.Tests.Model;

namespace Wend.Tests.Schemas;

public sealed class IncomingEdgeTests : IDisposable
{
    private const string Staff = "Boss { manages!: Regular, ... }\nRegular { ^manages!: Boss, ... }\n";

    private readonly Scratch _files = new();

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void The_classes_of_a_graph_are_the_greatest_fixpoint_in_both_directions(int siteCount)
    {
        var classify = SchemaAsking.SpecOf(Language.Schema, "classify 'f'", "A { a!: B, ^b!: A|B, ... } B { ^a!: A, ... }");
        var foundCount = 0;
        var graphs = Gen.Select(Generators.GraphNode, Generators.Label, Generators.GraphNode).Array[20, 40];
        foreach (var edges in graphs.Take(15, seed: 3))
        {
            var nodes = edges.SelectMany(edge => (string[])[edge.Item1, edge.Item3]);
            HashSet<string> a = [.. nodes], b = [.. nodes];
            bool Has(string label, Func<string, string, bool> fits) =>
                edges.Any(edge => edge.Item2 == label && fits(edge.Item1, edge.Item3));
            bool IsA(string node) => Has("a", (from, to) => from == node && b.Contains(to))
                && Has("b", (from, to) => to == node && (a.Contains(from) || b.Contains(from)));
            bool IsB(string node) => Has("a", (from, to) => to == node && a.Contains(from));
            for (var dropped = 1; dropped > 0;) dropped = a.RemoveWhere(node => !IsA(node)) + b.RemoveWhere(node => !IsB(node));

            var lines = edges.Select(edge => $"{edge.Item1}\t{edge.Item2}\t{edge.Item3}\n");
            var sites = new LocalSites(siteCount).Put(("g.edges", string.Concat(lines)));
            var rows = sites.Ask(classify with { Strategy = Strategy.Frontier }).Rows;

            IEnumerable<string> In(string name) =>
                rows.Where(row => row.Texts("classes").Contains(name)).Select(row => row.Text("node")!);
            Assert.True(a.SetEquals(In("A")) && b.SetEquals(In("B")), string.Concat(lines));
            foundCount += a.Count;
        }
        Assert.InRange(foundCount, 10, int.MaxValue);
    }

    [Theory]
    [InlineData("{staff: &ann {manages: &bob {}}, staff: &bob}", "")]
    [InlineData("{staff: &ann {manages: &bob {}}, staff: &bob, staff: {}}", "it is no Boss or Regular")]
    [InlineData("{hand: {}}", "Regular requires ^manages from Boss")]
    public async Task In_a_document_an_edge_comes_from_a_parent_or_a_reference(string data, string reason)
    {
        var schema = _files.Write("s.schema", "root Firm { staff: Boss|Regular, hand: Regular }\n" + Staff);

        var run = await WendRun.OfAsync("check", _files.Write("d.ssd", data), "--schema", schema, "--output", "jsonl");

        Assert.Equal(reason, string.Concat(run.Rows.Select(row => row.Text("reason"))));
    }

    [Fact]
    public async Task An_incoming_edge_can_only_be_required()
    {
        var schema = _files.Write("s.schema", "A { ^a: A }");

        var run = await WendRun.OfAsync("check", _files.Write("d.json", "{}"), "--schema", schema);

        Assert.Contains("s.schema:1:6: any edge may lead to a node; to require this one, write ^a!", run.Errors);
    }
}
