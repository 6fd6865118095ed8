using Wend.Engine.Dataflow.Solvers;
using Wend.Engine.Runtime;

namespace Wend.Schemas.Types;

/// <summary>
/// The most specific typing of some data, after <i>Data on the Web</i>, section 7.4.2. Two objects have one <b>type</b> if their
/// edges, in both directions, have the same labels and lead to the same types. That is a greatest fixpoint: bisimilarity.
/// </summary>
internal sealed class TypeGraph
{
    /// <summary>All values are this one vertex. The objects follow it.</summary>
    public const int Values = 0;

    private const int BytesPerEdge = 200;

    private readonly Refinement _blocks;
    private readonly Dictionary<int, int> _firstOfBlocks = [];

    /// <param name="count">Of the vertices.</param>
    /// <param name="edges">Between them.</param>
    /// <param name="labelCount">Above all their labels.</param>
    /// <param name="budget">The coordinator's.</param>
    public TypeGraph(int count, IReadOnlyCollection<LabelledEdge> edges, int labelCount, QueryBudget budget)
    {
        budget.Charge((long)BytesPerEdge * edges.Count);
        var backward = edges.Where(edge => edge.To != Values)
            .Select(edge => new LabelledEdge(edge.To, labelCount + edge.Label, edge.From));
        long[] labelHashes = [.. Enumerable.Range(0, 2 * labelCount).Select(label => (long)label)];
        _blocks = new Refinement(count, [.. edges, .. backward], labelHashes, seedOf: vertex => vertex == Values ? 0 : null);
        for (var vertex = 0; vertex < count; vertex++) _firstOfBlocks.TryAdd(_blocks.BlockOf(vertex), vertex);
    }

    /// <summary>The first vertex that has the same type.</summary>
    public int TypeOf(int vertex) => _firstOfBlocks[_blocks.BlockOf(vertex)];
}
