using System.Buffers;
using System.Collections.ObjectModel;
using Wend.Graph.Collections;

namespace Wend.Graph.Documents;

/// <summary>
/// An immutable tree as columns in document order. Node 0 is the document node, and the subtree of node n
/// is the range [n, Ends[n]), so its children are n + 1, Ends[n + 1] and so on. Attributes come first among them.
/// </summary>
internal sealed class Document : SourceContent
{
    /// <summary>Set in <see cref="Kinds"/> on the items of an array under a key, which is itself no node.</summary>
    public const byte ItemMark = 0x80;

    private const int BytesPerDocument = 600;
    private const int BytesPerNode = 11;
    private const int BytesPerLink = 64;

    private int[]? _parents;
    private ulong[]? _plainNodes;
    private ulong[]? _nameableNodes;
    private ILookup<int, int>? _referrers;
    private ChildIndex? _children;
    private Link[]? _links;
    private string[]? _linkTargets;
    private LinkRule[]? _linkRules;
    private Alias[]? _aliases;
    private IReadOnlyDictionary<string, int>? _anchors;

    public required DocumentModel Model { get; init; }

    public required Column<byte> Kinds { get; init; }

    /// <summary>For each node, the label of the edge into it, as an index into <see cref="Labels"/>.</summary>
    public required NarrowColumn LabelNumbers { get; init; }

    public required Column<int> Ends { get; init; }

    /// <summary>The document node's is -1. Made on first use, since most documents are only ever walked down.</summary>
    public int[] Parents => _parents ??= FindParents();

    /// <summary>Node n's own text is [TextBounds[n], TextBounds[n + 1]) of <see cref="Text"/>. Only leaves have any.</summary>
    public required Column<int> TextBounds { get; init; }

    public required Column<byte> Text { get; init; }

    /// <summary>Only ever replaced by an equal list.</summary>
    public required Label[] Labels { get; set; }

    /// <summary>Null unless its columns lie in a segment.</summary>
    public IStoredParts? Stored { get; init; }

    /// <summary>In order of their holders.</summary>
    public Link[] Links => _links ??= Stored?.ReadLinks() ?? [];

    /// <summary>
    /// The names of the sources that the links point into. Each has a link, and comes once for each of its rules.
    /// </summary>
    public string[] LinkTargets => _linkTargets ?? ReadTargets().Targets;

    /// <summary>By target, or empty if all are the usual.</summary>
    public LinkRule[] LinkRules => _linkRules ?? ReadTargets().Rules;

    public Alias[] Aliases => _aliases ?? ReadTargets().Aliases;

    /// <summary>The node that each id, or ssd oid, names.</summary>
    public IReadOnlyDictionary<string, int> Anchors => _anchors ??= Stored?.ReadAnchors() ?? NoAnchors;

    /// <summary>The node that each <see cref="NodeKind.Reference"/> leads to.</summary>
    public required IReadOnlyDictionary<int, int> References { get; init; }

    /// <summary>Set only while it is read.</summary>
    public DocumentNotes Notes
    {
        get => field ??= Stored?.ReadNotes() ?? DocumentNotes.None;
        set;
    }

    public NodeLines Lines => Notes.Lines;

    /// <inheritdoc cref="DocumentNotes.Validity"/>
    public Validity? Validity => Notes.Validity;

    public int Count => Kinds.Length;

    /// <summary>The first element, or -1.</summary>
    public int TopElement => Kinds.Span.IndexOf((byte)NodeKind.Element);

    /// <summary>A file of no known format has a node only so that links can reach it.</summary>
    /// <remarks>A style sheet is the same, but for the attributes of that node, which hold its own links.</remarks>
    public bool IsBare => Kinds.Span is [(byte)NodeKind.Document] or [(byte)NodeKind.Document, (byte)NodeKind.Attribute, ..];

    /// <summary>The nodes that <c>_</c> steps onto.</summary>
    public ulong[] PlainNodes => _plainNodes ??= FindPlainNodes();

    public ChildIndex Children => _children ??= new ChildIndex(this);

    /// <summary>Browsers take <c>#top</c>, in any case, for the top of a page that has no such anchor.</summary>
    public bool IsPage =>
        Model == DocumentModel.Markup && Array.Exists(Labels, label => label is { Kind: LabelKind.Element, Written: "html" });

    /// <summary>Whether it declares no alias, and each of its links asks for its target's name and nothing else.</summary>
    public bool LinksPlainly => Aliases is [] && LinkTargets is not [['\0', ..], ..]
        && Array.TrueForAll(LinkRules, rule => rule.FirstChoice is null && !rule.Leniency.HasFlag(Leniency.FolderSuffices));

    public DocumentLinks AllLinks => new(Links, LinkTargets, LinkRules, Aliases, Anchors);

    /// <summary>About how much memory it takes, or would take if it were not mapped.</summary>
    public long Bytes => BytesPerDocument + ((long)Count * BytesPerNode) + Text.Length + ((long)Links.Length * BytesPerLink);

    private static ReadOnlyDictionary<string, int> NoAnchors => ReadOnlyDictionary<string, int>.Empty;

    /// <summary>The same tree with other links.</summary>
    public Document With(DocumentLinks links)
    {
        var copy = (Document)MemberwiseClone();
        (copy._links, copy._linkTargets) = (links.Links, links.Targets);
        (copy._linkRules, copy._aliases) = (links.Rules, links.Aliases);
        copy._anchors = links.Anchors.Count > 0 ? links.Anchors : NoAnchors;
        copy._nameableNodes = null;
        return copy;
    }

    public LinkRule RuleOf(int target) => LinkRules is [] ? LinkRule.Usual : LinkRules[target];

    public NodeKind KindOf(int node) => (NodeKind)(Kinds[node] & ~ItemMark);

    public bool IsKeyedItem(int node) => (Kinds[node] & ItemMark) != 0;

    public Label LabelOf(int node) => Labels[LabelNumbers[node]];

    public ReadOnlySpan<byte> OwnText(int node) => Text.Span[TextBounds[node]..TextBounds[node + 1]];

    /// <summary>The references that lead to a node.</summary>
    public IEnumerable<int> ReferrersOf(int node) =>
        (_referrers ??= References.ToLookup(reference => reference.Value, reference => reference.Key))[node];

    /// <summary>Whether a path can be at a node.</summary>
    public bool IsInData(int node) => node == 0 || (LabelOf(node).Kind != LabelKind.Hidden && KindOf(node) != NodeKind.Reference);

    /// <summary>The index of the first link whose holder is not before <paramref name="node"/>.</summary>
    public int FirstLinkFrom(int node)
    {
        var links = Links;
        var (low, high) = (0, links.Length);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (links[middle].Holder < node) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    /// <summary>A node's trimmed text, which may lie in <paramref name="scratch"/>. False if it has none.</summary>
    public bool TryGetText(int node, ArrayBufferWriter<byte> scratch, out ReadOnlySpan<byte> text)
    {
        var kind = KindOf(node);
        text = Utf8Text.Trim(kind == NodeKind.Element ? TextInside(node, scratch) : OwnText(node));
        return kind is not (NodeKind.Document or NodeKind.Object or NodeKind.Array);
    }

    /// <summary>All the text below a node, untrimmed.</summary>
    public ReadOnlySpan<byte> TextInside(int node, ArrayBufferWriter<byte> scratch)
    {
        scratch.ResetWrittenCount();
        for (var inner = node + 1; inner < Ends[node]; inner++)
        {
            if (KindOf(inner) == NodeKind.Text) scratch.Write(OwnText(inner));
        }
        return scratch.WrittenSpan;
    }

    /// <summary>Whether a node has child elements but no text of its own, so that rows show no value for it.</summary>
    public bool IsMereContainer(int node)
    {
        var hasElements = false;
        for (var child = node + 1; child < Ends[node]; child = Ends[child])
        {
            if (KindOf(child) == NodeKind.Text && !Utf8Text.Trim(OwnText(child)).IsEmpty) return false;
            hasElements |= KindOf(child) == NodeKind.Element;
        }
        return hasElements;
    }

    /// <summary>The nodes that a link's fragment names: several for a pointer to an array under a key.</summary>
    public ReadOnlySpan<int> Resolve(string? fragment)
    {
        if (fragment is null) return [0];
        if (!IsPointer(fragment) && Anchors.TryGetValue(fragment, out var node)) return new[] { node };
        if (Model == DocumentModel.Data && fragment.StartsWith('/')) return NodePaths.FollowPointer(this, fragment);
        if (ElementPointer.Is(fragment) && ElementPointer.AppliesTo(this)) return ElementPointer.Follow(this, fragment);
        return fragment.Equals("top", StringComparison.OrdinalIgnoreCase) && IsPage ? [0] : [];
    }

    /// <summary>False if <see cref="Resolve"/> never gives a node, as for most nodes of a page, which has no pointers.</summary>
    public bool MayBeLinkedTo(int node) => (_nameableNodes ??= FindNameableNodes()) is [] || _nameableNodes.Has(node);

    /// <summary>
    /// Whether a fragment is surely a JSON Pointer. With a <c>#</c>, it may be an anchor within the node of one.
    /// </summary>
    public bool IsPointer(string fragment) => Model == DocumentModel.Data && fragment.StartsWith('/') && !fragment.Contains('#');

    private (string[] Targets, LinkRule[] Rules, Alias[] Aliases) ReadTargets() =>
        (_linkTargets, _linkRules, _aliases) = Stored?.ReadTargets() ?? ([], [], []);

    private int[] FindParents()
    {
        Stored?.NoteHeld((long)sizeof(int) * Count);
        var parents = new int[Count];
        for (var node = 0; node < parents.Length; node++)
        {
            var parent = node - 1;
            while (parent > 0 && Ends[parent] <= node) parent = parents[parent];
            parents[node] = parent;
        }
        return parents;
    }

    /// <summary>Empty if that is all of them.</summary>
    private ulong[] FindNameableNodes()
    {
        if (!IsPage) return [];
        Stored?.NoteHeld(Count / 8);
        var nodes = Bits.ForCount(Count);
        foreach (var node in Anchors.Values.Append(0)) nodes.Set(node);
        return nodes;
    }

    private ulong[] FindPlainNodes()
    {
        Stored?.NoteHeld(Count / 8);
        var isPlain = Array.ConvertAll(Labels, label => label.IsPlain);
        var nodes = Bits.ForCount(Count);
        for (var node = 0; node < Count; node++) nodes[node >> 6] |= (isPlain[LabelNumbers[node]] ? 1UL : 0) << node;
        return nodes;
    }
}
