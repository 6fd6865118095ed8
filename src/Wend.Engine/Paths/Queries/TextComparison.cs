using System.Text;
using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Queries;

/// <summary>Decides a comparison between two paths, whose texts may lie on any sites.</summary>
internal static class TextComparison
{
    /// <summary>The starts from which the two graphs reach texts that compare as stated.</summary>
    public static async Task<List<NodeId>> RunAsync(PairFinder left, ComparesPaths test, PairFinder right, WorkerTeam team)
    {
        var described = await NodeDescriptions.FetchAsync(team, EndsIn(left).Union(EndsIn(right)), Description.Text);
        var texts = described.Where(node => !node.Value.First.IsEmpty)
            .ToDictionary(node => node.Key, node => TextIn(node.Value.First.Span, node.Value.Second.Span));
        var rightStarts = right.Graph.VerticesIn(ProductGraph.Start).ToDictionary(start => right.Graph.Keys[start].Node);

        List<NodeId> holding = [];
        foreach (var start in left.Graph.VerticesIn(ProductGraph.Start))
        {
            var node = left.Graph.Keys[start].Node;
            if (rightStarts.TryGetValue(node, out var other)
                && PathTexts.HoldsForSome(test, TextsOf(left, start), TextsOf(right, other), team.Warnings))
            {
                holding.Add(node);
            }
        }
        return holding;

        IEnumerable<Value> TextsOf(PairFinder pairs, int start) =>
            pairs.EndsOf(start).Select(end => texts.GetValueOrDefault(pairs.Graph.Keys[end].Node)).OfType<Value>();
    }

    private static Value TextIn(ReadOnlySpan<byte> type, ReadOnlySpan<byte> text) =>
        PathTexts.Of(Encoding.UTF8.GetString(text), (LiteralType)type[0]);

    private static IEnumerable<NodeId> EndsIn(PairFinder pairs) =>
        pairs.Graph.VerticesIn(ProductGraph.End).Select(end => pairs.Graph.Keys[end].Node);
}
