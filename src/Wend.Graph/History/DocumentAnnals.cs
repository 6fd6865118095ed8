using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Graph.Documents;

namespace Wend.Graph.History;

/// <summary>
/// What has happened to the nodes of one document. An <b>edition</b> is the document as one commit put it. A node keeps its
/// <b>identity</b>, a number, through all the editions in which it is matched. The top has identity 0 for ever.
/// </summary>
internal sealed class DocumentAnnals
{
    private readonly List<CommitTime> _addedAt = [CommitTime.Unknown];
    private readonly List<(Happening What, CommitTime Time)> _ofTop = [];
    private readonly Dictionary<int, List<(CommitTime Time, string Old)>> _changes = [];
    private readonly Dictionary<int, List<(CommitTime Time, Edition Edition, int Node)>> _removals = [];
    private readonly List<Edition> _former = [];

    /// <param name="editions">
    /// Oldest first, each with what reads it, or null for a deletion. What happened before the history began has no known time.
    /// </param>
    public DocumentAnnals(IReadOnlyList<(CommitTime Time, Func<Document>? Read)> editions)
    {
        // Most documents have never changed, and then need not be read.
        if (editions is [(var created, not null)])
        {
            _ofTop.Add((Happening.Created, created));
            Present = new Edition(Content: null, Identities: null);
            return;
        }
        foreach (var (time, read) in editions)
        {
            if (read is null) Delete(time);
            else if (Present is null) Create(read(), time);
            else Replace(Present, read(), time);
        }

        // The query has the present document itself.
        if (Present is not null) Present = Present with { Content = null };
    }

    /// <summary>Null if the document is deleted.</summary>
    public Edition? Present { get; private set; }

    /// <summary>The editions from which something was removed. Those of a deleted document end with its last.</summary>
    public IReadOnlyList<Edition> Former => _former;

    /// <param name="what">What to look for.</param>
    /// <param name="edition">The present one, or a former one.</param>
    /// <param name="document">Its content.</param>
    /// <param name="node">A node of that.</param>
    public IEnumerable<Event> EventsAt(Happening what, Edition edition, Document document, int node)
    {
        var children = NodeMatching.EdgesFrom(document, node);
        var removed = _removals.GetValueOrDefault(edition.IdentityOf(node)) ?? [];
        return what switch
        {
            Happening.Added => children.Select(child => (Edition: edition, Node: child))
                .Union(removed.Select(edge => (edge.Edition, edge.Node)))
                .Select(edge => new Event(AddedAt(edge.Edition, edge.Node), edge.Edition, edge.Node)),
            Happening.Removed => removed.Select(edge => new Event(edge.Time, edge.Edition, edge.Node)),
            Happening.Changed =>
                from child in children
                from change in _changes.GetValueOrDefault(edition.IdentityOf(child)) ?? []
                select new Event(change.Time, edition, child, change.Old),
            _ => _ofTop.Where(known => node == 0 && known.What == what).Select(known => new Event(known.Time, edition, 0)),
        };
    }

    /// <summary>The text that rows show for a node, if they show any.</summary>
    private static string? ValueOf(Document document, int node, ArrayBufferWriter<byte> scratch) =>
        !document.IsMereContainer(node) && document.TryGetText(node, scratch, out var text)
            ? Encoding.UTF8.GetString(text)
            : null;

    private static void Note<T>(Dictionary<int, List<T>> byIdentity, int identity, T item) =>
        (CollectionsMarshal.GetValueRefOrAddDefault(byIdentity, identity, out _) ??= []).Add(item);

    private CommitTime AddedAt(Edition edition, int node) =>
        edition.Identities is null ? _ofTop[0].Time : _addedAt[edition.Identities[node]];

    private int NewIdentity(CommitTime time)
    {
        _addedAt.Add(time);
        return _addedAt.Count - 1;
    }

    private void Create(Document document, CommitTime time)
    {
        _ofTop.Add((Happening.Created, time));
        Present = new Edition(document, [0, .. Enumerable.Range(1, document.Count - 1).Select(_ => NewIdentity(time))]);
    }

    private void Delete(CommitTime time)
    {
        if (Present is not { Content: { } document } last) return;
        _ofTop.Add((Happening.Deleted, time));
        foreach (var child in NodeMatching.EdgesFrom(document, 0)) Note(_removals, 0, (time, last, child));
        _former.Add(last);
        Present = null;
    }

    private void Replace(Edition before, Document document, CommitTime time)
    {
        var (old, scratch) = (before.Content!, new ArrayBufferWriter<byte>());
        var (matching, identities) = (new NodeMatching(old, document), new int[document.Count]);
        var hasRemovals = false;
        for (var node = 0; node < document.Count; node++)
        {
            var oldNode = matching.OldOf[node];
            if (oldNode == NodeMatching.None)
            {
                var isEdge = document.LabelOf(node).Kind != LabelKind.Hidden;
                identities[node] = isEdge ? NewIdentity(time) : NodeMatching.None;
                continue;
            }
            var identity = identities[node] = before.IdentityOf(oldNode);
            if (matching.HasEqualSubtree(node)) continue;

            if (ValueOf(old, oldNode, scratch) is { } oldText && ValueOf(document, node, scratch) is { } text && text != oldText)
            {
                Note(_changes, identity, (time, oldText));
            }
            foreach (var child in NodeMatching.EdgesFrom(old, oldNode).Where(child => !matching.IsKept(child)))
            {
                Note(_removals, identity, (time, before, child));
                hasRemovals = true;
            }
        }
        if (hasRemovals) _former.Add(before);
        Present = new Edition(document, identities);
    }

    /// <param name="Content">Null for the present one.</param>
    /// <param name="Identities">By node. Null if there has been no other edition.</param>
    internal sealed record Edition(Document? Content, int[]? Identities)
    {
        public int IdentityOf(int node) => Identities?[node] ?? node;
    }

    /// <summary>Something that happened to a node of an edition, or to the edge into it.</summary>
    internal readonly record struct Event(CommitTime Time, Edition Edition, int Node, string? Old = null);
}
