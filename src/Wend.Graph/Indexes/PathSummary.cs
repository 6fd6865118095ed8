using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Indexes;

/// <summary>
/// The DataGuide of some documents: a tree with a <b>path</b> for each sequence of labels that leads from a document node, which
/// is path 0. The documents' nodes are numbered end to end, and a path's <b>extent</b> lists its nodes in order.
/// </summary>
/// <remarks>
/// The nodes of one path are at one depth, so none is inside another. A node's ancestor on a shorter path is therefore the last
/// node of that extent before it. That makes the extents an index of parents and of regions too, with no need to open a document.
/// </remarks>
internal sealed class PathSummary
{
    /// <summary>Joining two paths costs little, but a deep document has very many pairs of them.</summary>
    private const int DeepestPath = 64;

    private readonly int[] _firstNodes;
    private readonly int[] _extents;
    private readonly int[] _extentStarts;
    private readonly int[] _numberOfSlot;
    private readonly ILookup<int, int> _children;
    private readonly Lazy<LinkIndex> _links;
    private readonly ConcurrentDictionary<(int Path, ValueSource Source), Lazy<ValueIndex?>> _values = [];

    public PathSummary(StoredDocument[] documents, SiteLayout layout)
    {
        var builder = new Builder(documents.Sum(document => (long)document.Content.Count));
        var byFitness = documents.ToLookup(builder.TryAdd);
        (Documents, Omitted, Parents, Labels) =
            ([.. byFitness[true]], [.. byFitness[false]], [.. builder.Parents], [.. builder.Labels]);
        (_firstNodes, _numberOfSlot) =
            (new int[Documents.Length + 1], new int[Documents is [.., var last] ? layout.SlotOf(last.Id) + 1 : 0]);
        foreach (var (number, document) in Documents.Index())
        {
            (_firstNodes[number + 1], _numberOfSlot[layout.SlotOf(document.Id)]) =
                (_firstNodes[number] + document.Content.Count, number + 1);
        }
        (_extentStarts, _extents) = Group(CollectionsMarshal.AsSpan(builder.PathOfNode), Count);
        _children = Enumerable.Range(1, Count - 1).ToLookup(path => Parents[path]);
        Postings = Enumerable.Range(1, Count - 1)
            .GroupBy(path => Labels[path], (label, paths) => (label, paths.ToArray())).ToArray();
        _links = new(() => new LinkIndex(this));
    }

    /// <summary>In order of their slots.</summary>
    public StoredDocument[] Documents { get; }

    /// <summary>Those that are too deep, are no tree, or would not fit.</summary>
    public StoredDocument[] Omitted { get; }

    /// <summary>By path. A parent comes before its children.</summary>
    public int[] Parents { get; }

    /// <summary>By path, its last label, as the site numbers it.</summary>
    public int[] Labels { get; }

    /// <summary>For each label, the paths that end with it. Their extents are its nodes.</summary>
    public (int Label, int[] Paths)[] Postings { get; }

    public int Count => Parents.Length;

    public LinkIndex Links => _links.Value;

    public ReadOnlySpan<int> ExtentOf(int path) => _extents.AsSpan(_extentStarts[path].._extentStarts[path + 1]);

    public IEnumerable<int> ChildrenOf(int path) => _children[path];

    /// <summary>The position among <see cref="Documents"/> of the one that was in a slot, or -1.</summary>
    public int NumberAt(int slot) => slot < _numberOfSlot.Length ? _numberOfSlot[slot] - 1 : -1;

    public int FirstNodeOf(int document) => _firstNodes[document];

    /// <summary>The number of a node's document, which is not before <paramref name="atLeast"/>.</summary>
    public int DocumentOf(int node, int atLeast) => Sorted.FirstAbove(_firstNodes, node, atLeast) - 1;

    public bool IsBelow(int path, int ancestor)
    {
        while (path > ancestor) path = Parents[path];
        return path == ancestor;
    }

    /// <summary>
    /// Null if it is not made yet and <paramref name="mayBuild"/> is false, or if the values are too long to be worth it.
    /// </summary>
    public ValueIndex? ValuesOf(int path, ValueSource source, bool mayBuild) => mayBuild
        ? _values.GetOrAdd((path, source), _ => new(() => ValueIndex.TryBuild(this, path, source))).Value
        : _values.GetValueOrDefault((path, source))?.Value;

    /// <summary>A counting sort of positions by their keys. Those with a negative key are left out.</summary>
    public static (int[] Starts, int[] Positions) Group(ReadOnlySpan<int> keys, int keyCount)
    {
        var starts = new int[keyCount + 1];
        foreach (var key in keys)
        {
            if (key >= 0) starts[key]++;
        }
        for (var key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
        var positions = new int[starts[keyCount]];
        for (var at = keys.Length - 1; at >= 0; at--)
        {
            if (keys[at] >= 0) positions[--starts[keys[at]]] = at;
        }
        return (starts, positions);
    }

    private sealed class Builder(long nodeCount)
    {
        private readonly Dictionary<long, int> _paths = [];

        public List<int> Parents { get; } = [-1];

        public List<int> Labels { get; } = [-1];

        /// <summary>-1 for text and the like.</summary>
        public List<int> PathOfNode { get; } = new((int)Math.Min(nodeCount, Array.MaxLength));

        public bool TryAdd(StoredDocument stored)
        {
            var (document, first) = (stored.Content, PathOfNode.Count);
            if (document.References.Count > 0 || (long)first + document.Count > Array.MaxLength) return false;
            CollectionsMarshal.SetCount(PathOfNode, first + document.Count);
            var paths = CollectionsMarshal.AsSpan(PathOfNode)[first..];
            var isHidden = Array.ConvertAll(document.Labels, label => label.Kind == LabelKind.Hidden);
            Span<int> ancestors = stackalloc int[DeepestPath + 1];
            (paths[0], ancestors[0]) = (0, 0);
            for (int node = 1, depth = 0; node < paths.Length; node++)
            {
                var label = document.LabelNumbers[node];
                paths[node] = -1;
                if (isHidden[label]) continue;

                while (document.Ends[ancestors[depth]] <= node) depth--;
                if (depth == DeepestPath)
                {
                    CollectionsMarshal.SetCount(PathOfNode, first);
                    return false;
                }
                paths[node] = PathTo(paths[ancestors[depth]], stored.SiteLabels[label]);
                ancestors[++depth] = node;
            }
            return true;
        }

        private int PathTo(int parent, int label)
        {
            ref var path = ref CollectionsMarshal.GetValueRefOrAddDefault(
                _paths, NodeId.InDocument(parent, label).Bits * 0x1E3779B97F4A7C15, out var isKnown);
            if (isKnown) return path;
            Parents.Add(parent);
            Labels.Add(label);
            return path = Parents.Count - 1;
        }
    }
}
