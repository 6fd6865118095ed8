using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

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
    /// <summary>A query makes the value index of so many nodes in about a millisecond.</summary>
    private const int MostValuesIndexedAtOnce = 4096;

    private readonly SparseColumn<int> _linkWords;
    private readonly SparseColumn<int> _firstLinkWords;
    private readonly SparseColumn<Part> _parts;
    private readonly SparseColumn<int> _firstParts;
    private readonly SparseColumn<int> _extents;
    private readonly int[] _extentStarts;
    private readonly Column<int> _numberOfSlot;
    private readonly Column<int> _slots;
    private readonly Column<int> _firstNodes;
    private readonly ILookup<int, int> _children;
    private ConcurrentDictionary<(int Path, ValueSource Source), Lazy<Task<ValueIndex?>>> _values = [];

    /// <param name="segment">As <see cref="SummaryWriter"/> wrote it.</param>
    /// <param name="table">The documents.</param>
    /// <param name="staleSlots">Where those are no longer the ones that were summarised.</param>
    public PathSummary(Segment segment, DocumentTable table, IReadOnlySet<int> staleSlots)
    {
        (Table, StaleSlots) = (table, staleSlots);
        var contents = segment.Contents;
        _linkWords = segment.ReadSparsely<int>(contents.TakeExtent());
        _firstLinkWords = segment.ReadSparsely<int>(contents.TakeExtent());
        _parts = segment.ReadSparsely<Part>(contents.TakeExtent());
        _firstParts = segment.ReadSparsely<int>(contents.TakeExtent());
        _extents = segment.ReadSparsely<int>(contents.TakeExtent());
        _extentStarts = segment.Read<int>(contents.TakeExtent()).Span.ToArray();
        _numberOfSlot = segment.Read<int>(contents.TakeExtent());
        _slots = segment.Read<int>(contents.TakeExtent());
        _firstNodes = segment.Read<int>(contents.TakeExtent());
        OmittedSlots = segment.Read<int>(contents.TakeExtent()).Span.ToArray();
        Parents = segment.Read<int>(contents.TakeExtent()).Span.ToArray();
        Labels = segment.Read<int>(contents.TakeExtent()).Span.ToArray();

        _children = Enumerable.Range(1, Count - 1).ToLookup(path => Parents[path]);
        Postings = Enumerable.Range(1, Count - 1)
            .GroupBy(path => Labels[path], (label, paths) => (label, paths.ToArray())).ToArray();
    }

    /// <summary>The site's documents at the version that it was made for, or at a later one.</summary>
    public DocumentTable Table { get; private set; }

    /// <summary>Where that table no longer has what was summarised. Each reader of this summary passes over these.</summary>
    public IReadOnlySet<int> StaleSlots { get; private set; }

    /// <summary>They are numbered in order of their slots.</summary>
    public int DocumentCount => _slots.Length;

    /// <summary>The documents that are too deep, are no tree, or would not fit.</summary>
    public int[] OmittedSlots { get; }

    /// <summary>By path. A parent comes before its children.</summary>
    public int[] Parents { get; }

    /// <summary>By path, its last label, as the site numbers it.</summary>
    public int[] Labels { get; }

    /// <summary>For each label, the paths that end with it. Their extents are its nodes.</summary>
    public (int Label, int[] Paths)[] Postings { get; }

    public int Count => Parents.Length;

    public ReadOnlySpan<int> ExtentOf(int path) => _extents.Between(_extentStarts[path], _extentStarts[path + 1]);

    /// <summary>
    /// For each of a document's paths that holds links: the path, the number of its targets, and their source ids.
    /// </summary>
    public ReadOnlySpan<int> LinksOf(int document) => _linkWords.Row(_firstLinkWords, document);

    /// <summary>Each of a document's paths but the empty one.</summary>
    public ReadOnlySpan<Part> PartsOf(int document) => _parts.Row(_firstParts, document);

    /// <summary>A document's nodes on one of its paths.</summary>
    public ReadOnlySpan<int> NodesOf(int document, Part part)
    {
        var extent = ExtentOf(part.Path);
        return extent[part.First..Sorted.FirstAbove(extent, FirstNodeOf(document + 1) - 1, part.First)];
    }

    public int SlotOf(int document) => _slots[document];

    /// <summary>For one that is not stale.</summary>
    public StoredDocument DocumentAt(int document) => Table[_slots[document]]!;

    /// <summary>The same summary for a later table, so that it keeps no earlier one alive.</summary>
    public PathSummary Over(DocumentTable table, IReadOnlySet<int> staleSlots)
    {
        var later = (PathSummary)MemberwiseClone();
        (later.Table, later.StaleSlots) = (table, staleSlots);
        later._values = new(_values.Where(index => index.Value.IsValueCreated));
        return later;
    }

    public IEnumerable<int> ChildrenOf(int path) => _children[path];

    /// <summary>The number of the document that was in a slot, or -1.</summary>
    public int NumberAt(int slot) => slot < _numberOfSlot.Length ? _numberOfSlot[slot] - 1 : -1;

    public int FirstNodeOf(int document) => _firstNodes[document];

    /// <summary>The number of a node's document, which is not before <paramref name="atLeast"/>.</summary>
    public int DocumentOf(int node, int atLeast) => Sorted.FirstAbove(_firstNodes.Span, node, atLeast) - 1;

    public bool IsBelow(int path, int ancestor)
    {
        while (path > ancestor) path = Parents[path];
        return path == ancestor;
    }

    /// <summary>Null while it is not made, and if the values are too many or too long to be worth it.</summary>
    /// <param name="path">The path.</param>
    /// <param name="source">Its nodes' values.</param>
    /// <param name="mayBuild">Whether to begin it, if no query has.</param>
    /// <param name="isNeeded">Whether to make it at once even if it is large.</param>
    public ValueIndex? ValuesOf(int path, ValueSource source, bool mayBuild, bool isNeeded)
    {
        Task<ValueIndex?> Build() => isNeeded || ExtentOf(path).Length <= MostValuesIndexedAtOnce
            ? Task.FromResult(ValueIndex.TryBuild(this, path, source))
            : IndexBuilds.Start(() => ValueIndex.TryBuild(this, path, source));

        // A failure is not kept, since it may only be that of the query that asked.
        var building = mayBuild
            ? _values.GetOrAdd((path, source), _ => new(Build, LazyThreadSafetyMode.PublicationOnly))
            : _values.GetValueOrDefault((path, source));
        var task = mayBuild || building?.IsValueCreated == true ? building!.Value : null;
        return task is { IsCompletedSuccessfully: true } ? task.Result : null;
    }

    /// <summary>A path of a document, and where the document's nodes start in its extent.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Part(int Path, int First);
}
