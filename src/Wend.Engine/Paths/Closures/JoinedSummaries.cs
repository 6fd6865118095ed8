using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Product;
using Wend.Engine.Paths.Search;
using Wend.Engine.Runtime;
using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Closures;

/// <summary>The workers' summaries for one automaton, as the coordinator walks them. It never changes.</summary>
internal sealed class JoinedSummaries
{
    private readonly ProductGraph _whole;
    private readonly List<int[]> _verticesByWorker = [];

    // The terminals in the order of their keys. A few are looked up for each search, which would not repay a hash table.
    private readonly (long Node, int State)[] _sortedKeys;
    private readonly int[] _sortedVertices;

    public JoinedSummaries(Guid[] ids, ProductGraph[] pieces)
    {
        (Ids, Pieces) = (ids, pieces);
        _whole = ProductGraph.Join(pieces, _verticesByWorker);
        _sortedKeys = Array.ConvertAll(_whole.Keys, key => (key.Node.Bits, key.State));
        _sortedVertices = [.. Enumerable.Range(0, _sortedKeys.Length)];
        Array.Sort(_sortedKeys, _sortedVertices);
    }

    /// <summary>By worker.</summary>
    public Guid[] Ids { get; }

    /// <summary>By worker. They are kept so that a worker whose summary has not changed need not send it again.</summary>
    public ProductGraph[] Pieces { get; }

    public long Bytes => 3 * _whole.Bytes;

    /// <summary>For each worker, the vertices of its summary that some visits lead to, as bits.</summary>
    public byte[][] ReachedFrom(IEnumerable<byte[]> crossings, QueryBudget budget)
    {
        List<int> starts = [];
        foreach (var packed in crossings)
        {
            foreach (var visit in Packing.Unpack<Visit>(packed))
            {
                var position = Array.BinarySearch(_sortedKeys, (visit.Node.Bits, visit.State));
                Debug.Assert(position >= 0, "a summary has every visit that its worker can be sent");
                starts.Add(_sortedVertices[position]);
            }
        }

        var reached = Bits.ForCount(_whole.Keys.Length);
        foreach (var vertex in new DigraphWalker(_whole.Edges, budget).From(CollectionsMarshal.AsSpan(starts)))
        {
            reached.Set(vertex);
        }
        return [.. _verticesByWorker.Select(vertices => BitsOf(vertices, reached))];
    }

    private static byte[] BitsOf(int[] vertices, ulong[] reached)
    {
        var own = Bits.ForCount(vertices.Length);
        for (var vertex = 0; vertex < vertices.Length; vertex++)
        {
            if (reached.Has(vertices[vertex])) own.Set(vertex);
        }
        return Packing.Pack<ulong>(own.AsSpan().TrimEnd(0UL));
    }
}
