using System.Diagnostics;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;

namespace Wend.Engine.Paths.Closures;

/// <summary>
/// What makes a summary into that of another version. A worker and a coordinator that apply it get the same graph.
/// </summary>
/// <param name="Retired">The inputs whose edges no longer hold. They keep their numbers, but nothing leads to them.</param>
/// <param name="Added">A summary of those inputs as they are now, and of any new ones.</param>
internal sealed record SummaryPatch(int[] Retired, ProductGraph Added)
{
    public ProductGraph ApplyTo(ProductGraph summary)
    {
        Visit[] keys = [.. summary.Keys, .. Added.Keys];
        foreach (var input in Retired)
        {
            Debug.Assert(keys[input].State >= 0, "only an input is retired, and only once");
            keys[input] = keys[input] with { State = ProductGraph.Interior };
        }

        var (vertexCount, edgeCount) = (summary.Keys.Length, summary.Edges.Targets.Length);
        int[] first = [.. summary.Edges.First, .. Added.Edges.First.Skip(1).Select(edge => edgeCount + edge)];
        int[] targets = [.. summary.Edges.Targets, .. Added.Edges.Targets.Select(vertex => vertexCount + vertex)];
        return new ProductGraph(keys, new Digraph(first, targets));
    }
}
