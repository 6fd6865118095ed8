using System.Buffers;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Indexes;
using Wend.Engine.Paths.Links;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Graph.Edges;
using Wend.Graph.Indexes;

namespace Wend.Engine.Paths.Search;

/// <summary>
/// The partitions that one worker reads in one query. Nodes of any other site are foreign to it. For one thread.
/// </summary>
internal sealed class GraphView
{
    private readonly Partition?[] _bySite;
    private PathSummary?[]? _summaries;
    private readonly Dictionary<int, Dictionary<int, List<NodeId>>> _holdersByDocument = [];
    private readonly ArrayBufferWriter<byte> _scratch = new();

    public GraphView(IReadOnlyList<Partition> partitions)
    {
        Partitions = partitions;
        Layout = partitions[0].Layout;
        _bySite = new Partition?[1 << Layout.SiteBits];
        IsAllPacked = IsWhole;
        foreach (var partition in partitions)
        {
            _bySite[partition.Site] = partition;
            NodeIdBound = Math.Max(NodeIdBound, partition.NodeIdBound);
            IsAllPacked &= partition.Outgoing.ChangeCount + partition.Incoming.ChangeCount == 0;
            HasDocuments |= !partition.Index.IsEmpty;
            for (var bit = partition.Site; bit < 64; bit += _bySite.Length) OwnIdMask |= 1UL << bit;
        }
    }

    public SiteLayout Layout { get; }

    public IReadOnlyList<Partition> Partitions { get; }

    /// <summary>If the query follows derived edges.</summary>
    public DerivedEnds? Derived { get; init; }

    /// <summary>Whether it may use the sites' indexes.</summary>
    public bool UsesIndexes { get; init; }

    /// <summary>If set, it takes notes on each use of an index, and indexes are made at once.</summary>
    public Analysis? Analysis { get; init; }

    public bool IsWhole => Partitions.Count == Layout.SiteCount;

    /// <summary>Whether all the graph's edges are here, and in packed rows.</summary>
    public bool IsAllPacked { get; }

    public bool HasDocuments { get; }

    public int NodeIdBound { get; }

    /// <summary>In any word of a bitset of graph node ids, the bits of the nodes that are not foreign.</summary>
    public ulong OwnIdMask { get; }

    /// <summary>For a query, as opposed to a view or a second core.</summary>
    public static GraphView For(QuerySpec spec, IReadOnlyList<Partition> partitions, DerivedEnds? derived = null) =>
        new(partitions)
        {
            UsesIndexes = !spec.Without.HasFlag(Optimisations.Indexes),
            Analysis = spec.Analyse ? new() : null,
            Derived = derived,
        };

    /// <summary>The same all through a query.</summary>
    public PathSummary? SummaryOf(Partition partition) => !UsesIndexes ? null : (_summaries ??= Demand())[partition.Site];

    public bool Owns(NodeId node) => _bySite[Layout.SiteOf(node)] is not null;

    /// <summary>The partition that owns a source or graph node id, or null if that is foreign.</summary>
    public Partition? OwnerOf(int id) => _bySite[Layout.SiteOf(id)];

    /// <summary>Whether the packed rows of a graph node that is not foreign may be out of date.</summary>
    public bool MayHaveChanged(int id)
    {
        var (owner, slot) = (OwnerOf(id)!, Layout.SlotOf(id));
        return owner.Outgoing.MayHaveChanged(slot) || owner.Incoming.MayHaveChanged(slot);
    }

    public Partition? PartitionAt(int site) => _bySite[site];

    /// <summary>The document of a node that exists and is not foreign.</summary>
    public StoredDocument DocumentOf(NodeId node) => OwnerOf(node.Source)!.DocumentOf(node.Source)!;

    public Additions AdditionsAt(NodeId node) => _bySite[Layout.SiteOf(node)]!.Additions;

    /// <summary>
    /// All that a path can be at in a document, or a graph node itself, and the values that are derived for those.
    /// </summary>
    public IEnumerable<NodeId> NodesAt(NodeId place)
    {
        var document = place.IsGraphNode ? null : DocumentOf(place).Content;
        var own = document is null
            ? [place]
            : Enumerable.Range(0, document.Count).Where(document.IsInData)
                .Select(index => NodeId.InDocument(place.Source, index));
        return AdditionsAt(place).ValuesByPlace is { Count: > 0 } values ? own.Concat(values[place]) : own;
    }

    public ReadOnlySpan<byte> NameOfGraphNode(int id) => OwnerOf(id)!.NodeNames[Layout.SlotOf(id)];

    public ReadOnlySpan<byte> NameOfSource(int id) => OwnerOf(id)!.SourceNames[Layout.SlotOf(id)];

    /// <summary>The name of a node's source, or of a graph node itself.</summary>
    public ReadOnlySpan<byte> NameOfPlace(NodeId node) =>
        node.IsGraphNode ? NameOfGraphNode(node.Index) : NameOfSource(node.Source);

    /// <summary>A node's text, valid until the next call. False if it has none.</summary>
    public bool TryGetText(NodeId node, out ReadOnlySpan<byte> text)
    {
        if (!node.IsGraphNode) return DocumentOf(node).Content.TryGetText(node.Index, _scratch, out text);
        var name = NameOfGraphNode(node.Index);
        text = Utf8Text.Trim(RdfLiteral.TryGetLexicalForm(name, _scratch, out var form) ? form : name);
        return true;
    }

    /// <summary>The nodes, on any site, that hold a link to this very node.</summary>
    public ReadOnlySpan<NodeId> HoldersOfLinksTo(NodeId node)
    {
        if (node.Index > 0 && !DocumentOf(node).Content.MayBeLinkedTo(node.Index)) return [];
        if (!_holdersByDocument.TryGetValue(node.Source, out var byNode))
        {
            byNode = _holdersByDocument[node.Source] = HoldersByNodeOf(node.Source);
        }
        return CollectionsMarshal.AsSpan(byNode.TryGetValue(node.Index, out var holders) ? holders : null);
    }

    private Dictionary<int, List<NodeId>> HoldersByNodeOf(int source)
    {
        Dictionary<int, List<NodeId>> byNode = [];
        foreach (var (holder, fragment) in LinkMoves.Entering(this, source))
        {
            foreach (var target in LinkMoves.Landing(this, source, fragment))
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(byNode, target, out _) ??= []).Add(holder);
            }
        }
        return byNode;
    }

    private PathSummary?[] Demand() => Array.ConvertAll(_bySite, site => site?.Index.Demand(isNeeded: Analysis is not null));
}
