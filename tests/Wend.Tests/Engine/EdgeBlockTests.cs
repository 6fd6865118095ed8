using Wend.Graph.Edges;

namespace Wend.Tests.Engine;

public sealed class EdgeBlockTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    [InlineData(1 << 20)]
    [InlineData((2 << 20) + 3)]
    public void Edges_keep_their_order_across_blocks(int count)
    {
        Edge[] edges = [.. Enumerable.Range(0, count).Select(number => new Edge(number, 1, -number))];
        var blocks = new EdgeBlocks();
        foreach (var run in edges.Chunk(5000))
        {
            blocks.Add(run[0]);
            blocks.AddRange(run.AsSpan(1));
        }
        Assert.True(edges.SequenceEqual(blocks.ToArray().SelectMany(block => block.ToArray())));
    }
}
