using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.Paths.Search;

/// <summary>A set of nodes as bitsets: one over graph node ids and one for each document, each made when first needed.</summary>
internal sealed class NodeSet(GraphView view, QueryBudget budget)
{
    private const int BytesPerBitset = 64;
    private const int TopNodes = 64;

    private readonly Dictionary<int, ulong[]> _documents = [];
    private ulong[]? _graph;

    /// <summary>By source id. A bitset may be shorter than its document.</summary>
    public IReadOnlyDictionary<int, ulong[]> Documents => _documents;

    public IEnumerable<int> GraphNodes => _graph?.Members() ?? [];

    public long Count => (_graph?.CountSet() ?? 0) + _documents.Values.Sum(Bits.CountSet);

    public IEnumerable<NodeId> Nodes => _documents
        .SelectMany(document => document.Value.Members(), (document, index) => NodeId.InDocument(document.Key, index))
        .Concat(GraphNodes.Select(NodeId.OfGraph));

    public ulong[] GraphBits() => _graph ??= Allocate(view.NodeIdBound);

    /// <summary>With room for all its nodes.</summary>
    public ulong[] BitsOf(StoredDocument document) => BitsFor(document.Id, document.Content.Count);

    /// <summary>Adds a node, and tells whether it is new.</summary>
    public bool Add(NodeId node)
    {
        if (node.IsGraphNode) return GraphBits().Set(node.Index);

        // A search of links holds little but the tops of documents, and looking up their sizes would be most of its work.
        return (node.Index < TopNodes ? BitsFor(node.Source, TopNodes) : BitsOf(view.DocumentOf(node))).Set(node.Index);
    }

    public bool Contains(NodeId node) =>
        (node.IsGraphNode ? _graph : _documents.GetValueOrDefault(node.Source))?.Has(node.Index) == true;

    /// <summary>Adds the nodes of another set that are not foreign.</summary>
    public void AddOwn(NodeSet other)
    {
        if (other._graph is { } graph) GraphBits().UnionWith(graph, view.OwnIdMask);
        foreach (var (source, bits) in other._documents) BitsFor(source, 64 * bits.Length).UnionWith(bits);
    }

    private ulong[] BitsFor(int source, int nodeCount)
    {
        ref var bits = ref CollectionsMarshal.GetValueRefOrAddDefault(_documents, source, out _);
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
