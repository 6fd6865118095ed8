using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Graph.Segments;

/// <summary>
/// The links of a segment that point into its site, found by their source or by their target. A source that has some is a
/// <b>holder</b>, and is known by its position among the holders, which are in order of their ids.
/// </summary>
internal sealed class LinkColumns
{
    private const int BytesPerString = 32;

    private readonly Segment _segment;
    private readonly Extent _holders;
    private readonly Extent _targets;
    private readonly SparseColumn<int> _firstOfHolder;
    private readonly SparseColumn<StoredLink> _links;
    private readonly SparseColumn<int> _firstOfTarget;
    private readonly SparseColumn<int> _linksByTarget;
    private readonly SparseColumn<int> _fragmentStarts;
    private readonly SparseColumn<byte> _fragmentBytes;
    private readonly Decoded<string> _fragments;

    public LinkColumns(Segment segment, ref RecordReader contents)
    {
        _segment = segment;
        _holders = contents.TakeExtent();
        _firstOfHolder = segment.ReadSparsely<int>(contents.TakeExtent());
        _links = segment.ReadSparsely<StoredLink>(contents.TakeExtent());
        _targets = contents.TakeExtent();
        _firstOfTarget = segment.ReadSparsely<int>(contents.TakeExtent());
        _linksByTarget = segment.ReadSparsely<int>(contents.TakeExtent());
        _fragmentBytes = segment.ReadSparsely<byte>(contents.TakeExtent());
        _fragmentStarts = segment.ReadSparsely<int>(contents.TakeExtent());
        _fragments = new(_fragmentStarts.Length - 1);
    }

    public static int BytesPerLink => Unsafe.SizeOf<StoredLink>() + sizeof(int);

    public int HolderCount => _holders.Count;

    public int Count => _links.Length;

    /// <summary>Their source ids.</summary>
    public Column<int> Holders => _segment.Read<int>(_holders);

    /// <summary>In order, each source that a link points into.</summary>
    public Column<int> Targets => _segment.Read<int>(_targets);

    /// <summary>In order of their numbers.</summary>
    public ReadOnlySpan<StoredLink> From(int holder) => _links.Row(_firstOfHolder, holder);

    /// <summary>The links into a source, in order of their holders.</summary>
    public StoredLink[] Into(int target)
    {
        if (Targets.Span.BinarySearch(target) is not (>= 0 and var position)) return [];
        var indexes = _linksByTarget.Row(_firstOfTarget, position);
        var links = new StoredLink[indexes.Length];
        for (var at = 0; at < links.Length; at++) links[at] = _links[indexes[at]];
        return links;
    }

    public InboundLink Decode(StoredLink link) =>
        new(link.Number, link.Node, link.Target, link.Fragment < 0 ? null : _fragments[link.Fragment] ?? Decode(link.Fragment));

    private string Decode(int fragment)
    {
        var bytes = _fragmentBytes.Row(_fragmentStarts, fragment);
        return _fragments.Keep(fragment, Encoding.UTF8.GetString(bytes), BytesPerString + (2L * bytes.Length));
    }
}

/// <summary>An <see cref="InboundLink"/> in a segment.</summary>
/// <param name="Holder">The position of its source among the holders.</param>
/// <param name="Number">Its index among the links of that source.</param>
/// <param name="Node">The node that holds it.</param>
/// <param name="Target">The source id that it points into.</param>
/// <param name="Fragment">The number of its fragment, or -1.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct StoredLink(int Holder, int Number, int Node, int Target, int Fragment);
