using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// A set of nodes as bitsets, each made when first needed: one over the ids of graph nodes, one over those of sources for their
/// document nodes, and one for the inside of each document. A search of links thus takes one bit for each document.
/// </summary>
internal sealed class NodeSet(GraphView view, QueryBudget budget)
{
    private const int BytesPerBitset = 64;
    private const int TopNodes = 64;

    // Invariant: bit 0 of each is clear, since the document nodes are in the other set.
    private readonly Dictionary<int, ulong[]> _insides = [];
    private ulong[] _documentNodes = [];
    private ulong[]? _graph;

    /// <summary>The sources that it may have nodes of, each once.</summary>
    public IEnumerable<int> Sources =>
        _documentNodes.Members().Concat(_insides.Keys.Where(source => !_documentNodes.Has(source)));

    public IEnumerable<int> GraphNodes => _graph?.Members() ?? [];

    public long Count => (_graph?.CountSet() ?? 0) + _documentNodes.CountSet() + _insides.Values.Sum(Bits.CountSet);

    public bool MayHaveGraphNodes => _graph is not null;

    public IEnumerable<NodeId> InDocuments => _documentNodes.Members().Where(source => !_insides.ContainsKey(source))
        .Select(source => NodeId.InDocument(source, 0))
        .Concat(_insides.Keys.SelectMany(NodesOf));

    public IEnumerable<NodeId> Nodes => InDocuments.Concat(GraphNodes.Select(NodeId.OfGraph));

    /// <summary>In document order.</summary>
    public IEnumerable<NodeId> NodesOf(int source)
    {
        var inside = _insides.GetValueOrDefault(source, []).Members();
        return (_documentNodes.Has(source) ? inside.Prepend(0) : inside).Select(index => NodeId.InDocument(source, index));
    }

    public ulong[] GraphBits() => _graph ??= Allocate(view.NodeIdBound);

    /// <summary>With room for all its nodes, but not for marking its document node.</summary>
    public ulong[] BitsOf(StoredDocument document) => BitsFor(document.Id, document.Content.Count);

    /// <summary>Adds a node, and tells whether it is new.</summary>
    public bool Add(NodeId node)
    {
        if (node.IsGraphNode) return GraphBits().Set(node.Index);
        if (node.Index == 0) return DocumentBitsUpTo(node.Source).Set(node.Source);

        // Many searches stay near the tops of documents, and looking up their sizes would be most of the work.
        return (node.Index < TopNodes ? BitsFor(node.Source, TopNodes) : BitsOf(view.DocumentOf(node))).Set(node.Index);
    }

    public bool Contains(NodeId node) => node is { IsGraphNode: false, Index: 0 }
        ? _documentNodes.Has(node.Source)
        : (node.IsGraphNode ? _graph : _insides.GetValueOrDefault(node.Source))?.Has(node.Index) == true;

    /// <summary>Adds the nodes of another set that are not foreign.</summary>
    public void AddOwn(NodeSet other)
    {
        if (other._graph is { } graph) GraphBits().UnionWith(graph, view.OwnIdMask);
        if (other._documentNodes is [_, ..] tops) DocumentBitsUpTo((64 * (tops.Length - 1)) + 63).UnionWith(tops);
        foreach (var (source, bits) in other._insides) BitsFor(source, 64 * bits.Length).UnionWith(bits);
    }

    private ulong[] DocumentBitsUpTo(int source)
    {
        if (source >> 6 < _documentNodes.Length) return _documentNodes;
        var length = Math.Max((source >> 6) + 1, 2 * _documentNodes.Length);
        budget.Charge(sizeof(ulong) * (long)(length - _documentNodes.Length));
        Array.Resize(ref _documentNodes, length);
        return _documentNodes;
    }

    private ulong[] BitsFor(int source, int nodeCount)
    {
        ref var bits = ref CollectionsMarshal.GetValueRefOrAddDefault(_insides, source, out _);
        if (64L * bits?.Length >= nodeCount) return bits!;
        var larger = Allocate(nodeCount);
        bits?.CopyTo(larger, 0);
        return bits = larger;
    }

    private ulong[] Allocate(int count)
    {
        budget.Charge(BytesPerBitset + (count / 8));
        return Bits.ForCount(count);
    }
}
