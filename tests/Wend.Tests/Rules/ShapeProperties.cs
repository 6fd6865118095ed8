using System.Text.Json;

namespace Wend.Tests.Rules;

public class ShapeProperties
{
    private const int NodeCount = 9;

    public static TheoryData<int> SiteCounts => [1, 3, 5];

    [Theory]
    [InlineData(1, "?- doc(_A), doc(_B), shape(_A) = shape(_B), Row = concat(_A, _B).")]
    [InlineData(5, "s(X, shape(X)) :- doc(X). ?- s(_A, _S), s(_B, _S), Row = concat(_A, _B).")]
    [InlineData(3, "select Row: concat(id(A), id(B)) from [not ^_] A, [not ^_] B where shape(A) = shape(B)")]
    public void Linked_documents_have_one_shape_exactly_if_they_are_bisimilar(int siteCount, string query)
    {
        var (random, edges) = (new Random(siteCount), new Edge[NodeCount][]);
        Array.Fill(edges, []);
        var sites = new LocalSites(siteCount).Put(Enumerable.Range(0, NodeCount).Select(node => ($"{node}.json", (string?)"{}")));
        var follower = new Follower(sites, query);
        for (var step = 0; step < 60; step++)
        {
            var node = random.Next(NodeCount);
            edges[node] = EdgesOf(random, leastEnd: -2);
            var members = edges[node].GroupBy(edge => edge.Label).ToDictionary(same => same.Key, same => same.Select(ValueOf));

            Assert.Equal(
                BisimilarIn(edges).Select(pair => $"{pair.One}.json{pair.Other}.json").Order(StringComparer.Ordinal),
                follower.RowsAfter(($"{node}.json", JsonSerializer.Serialize(members))));
        }

        static object ValueOf(Edge edge) =>
            edge.End < 0 ? edge.End : new Dictionary<string, string> { ["$ref"] = $"{edge.End}.json" };
    }

    [Theory, MemberData(nameof(SiteCounts))]
    public void So_have_the_nodes_of_a_graph(int siteCount)
    {
        var random = new Random(siteCount);
        var follower = new Follower(
            new LocalSites(siteCount), "?- \"top\" {has} _A, \"top\" {has} _B, shape(_A) = shape(_B), Row = concat(_A, _B).");
        var unlikeCount = 0;
        for (var step = 0; step < 80; step++)
        {
            Edge[][] edges = [.. Enumerable.Range(0, NodeCount).Select(_ => EdgesOf(random, leastEnd: 0))];
            var lines = edges.SelectMany((own, node) =>
                own.Select(edge => $"{node}\t{edge.Label}\t{edge.End}\n").Append($"top\thas\t{node}\n"));
            var expected = BisimilarIn(edges);

            Assert.Equal(
                expected.Select(pair => $"{pair.One}{pair.Other}").Order(StringComparer.Ordinal),
                follower.RowsAfter(("g.edges", string.Concat(lines))));
            unlikeCount += expected.Count(pair => edges[pair.One].Length != edges[pair.Other].Length);
        }
        Assert.InRange(unlikeCount, 20, int.MaxValue);
    }

    [Theory]
    [InlineData("d.json", """{"a": {"n": 1.50, "m": [1, 1]}, "b": {"m": 1, "n": 1.5}}""", true)]
    [InlineData("d.json", """{"a": {"n": 1}, "b": {"n": "1"}}""", false)]
    [InlineData("d.json", """{"a": {"$ref": "#/a"}, "b": {"$ref": "#/c"}, "c": {"$ref": "#/b"}}""", true)]
    [InlineData("d.json", """{"a": {"$ref": "gone.json"}, "b": {"$ref": "lost.json"}}""", false)]
    [InlineData("d.json", """{"a": {"$ref": "#/c", "n": 1}, "b": {"$ref": "#/c"}, "c": {"n": 1}}""", false)]
    [InlineData("d.xml", """<r><a k="1">x<i/></a><b k="1"><i/>x</b></r>""", true)]
    [InlineData("d.xml", """<r><a k="1">x</a><b k="1">y</b></r>""", false)]
    [InlineData("d.ssd", "{a: &a {to: &a}, b: &b {to: &b, to: &c {to: &b}}}", true)]
    public void Values_count_and_order_and_repeats_do_not(string name, string text, bool areAlike)
    {
        var answer = LocalSites.With((name, text)).Ask("select A from r?.a A, r?.b B where shape(A) = shape(B)");

        Assert.Equal(areAlike ? 1 : 0, answer.Rows.Length);
    }

    private static Edge[] EdgesOf(Random random, int leastEnd) =>
    [
        .. Enumerable.Range(0, random.Next(3))
            .Select(_ => new Edge(random.Next(5) > 0 ? "a" : "b", random.Next(leastEnd, NodeCount))),
    ];

    // From all pairs, drops each that cannot match the other's edges, until none is left to drop.
    private static HashSet<(int One, int Other)> BisimilarIn(Edge[][] edges)
    {
        var nodes = Enumerable.Range(0, NodeCount);
        var pairs = nodes.SelectMany(_ => nodes, (one, other) => (One: one, Other: other)).ToHashSet();
        bool Follows(int one, int other) => edges[one].All(edge => edges[other].Any(match =>
            match.Label == edge.Label && (match.End == edge.End || pairs.Contains((edge.End, match.End)))));
        while (pairs.Where(pair => !Follows(pair.One, pair.Other) || !Follows(pair.Other, pair.One)).ToList() is [_, ..] unlike)
        {
            pairs.ExceptWith(unlike);
        }
        return pairs;
    }

    /// <summary>A negative end is that number.</summary>
    private sealed record Edge(string Label, int End);
}
