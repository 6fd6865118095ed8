using Wend.Engine.Paths.Nodes;
using Wend.Engine.Paths.Product;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Languages.Paths;

namespace Wend.Engine.Paths.Queries;

/// <summary>Decides a comparison between two paths, whose texts may lie on any sites.</summary>
internal static class TextComparison
{
    /// <summary>The starts from which the two graphs reach texts that compare as stated.</summary>
    public static async Task<List<NodeId>> RunAsync(PairFinder left, Comparison comparison, PairFinder right, WorkerTeam team)
    {
        var described = await NodeDescriptions.FetchAsync(team, EndsIn(left).Union(EndsIn(right)), Description.Text);
        var texts = described.Where(node => !node.Value.First.IsEmpty)
            .ToDictionary(node => node.Key, node => node.Value.Second.ToArray());
        var rightStarts = right.Graph.VerticesIn(ProductGraph.Start).ToDictionary(start => right.Graph.Keys[start].Node);

        List<NodeId> holding = [];
        foreach (var start in left.Graph.VerticesIn(ProductGraph.Start))
        {
            var node = left.Graph.Keys[start].Node;
            if (rightStarts.TryGetValue(node, out var other)
                && HoldsForSome(TextsOf(left, start), comparison, TextsOf(right, other)))
            {
                holding.Add(node);
            }
        }
        return holding;

        byte[][] TextsOf(PairFinder pairs, int start) =>
        [
            .. pairs.EndsOf(start).Select(end => texts.GetValueOrDefault(pairs.Graph.Keys[end].Node)).OfType<byte[]>()
                .Order(Utf8Text.Order),
        ];
    }

    private static IEnumerable<NodeId> EndsIn(PairFinder pairs) =>
        pairs.Graph.VerticesIn(ProductGraph.End).Select(end => pairs.Graph.Keys[end].Node);

    /// <summary>Both lists are sorted, so only equality needs more than their extremes.</summary>
    public static bool HoldsForSome(byte[][] left, Comparison comparison, byte[][] right) =>
        left.Length > 0 && right.Length > 0
        && ((comparison.IfLess && Utf8Text.Order.Compare(left[0], right[^1]) < 0)
            || (comparison.IfGreater && Utf8Text.Order.Compare(left[^1], right[0]) > 0)
            || (comparison.IfEqual && left.Any(text => Array.BinarySearch(right, text, Utf8Text.Order) >= 0)));
}
