using System.IO.Hashing;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Graph.History;

/// <summary>
/// Finds which nodes of two editions of a document are the same. The tops are, and the children of two such nodes are paired by
/// their ids, then as equal subtrees, and then by their labels in order.
/// </summary>
internal sealed class NodeMatching
{
    public const int None = -1;

    /// <summary>Past so many cells, equal subtrees are paired in order, which differs only among equal siblings.</summary>
    private const long MostCellsOfSubsequence = 1 << 22;

    private readonly Side _old;
    private readonly Side _new;

    public NodeMatching(Document old, Document now)
    {
        (_old, _new) = (new Side(old), new Side(now));
        Pair(0, 0);

        // A node is paired by its parent, which comes before it.
        for (var node = 0; node < now.Count; node++)
        {
            if (_new.Partners[node] != None && now.Ends[node] > node + 1) PairChildren(_new.Partners[node], node);
        }
    }

    /// <summary>For each node of the new edition, that of the old one, or <see cref="None"/>.</summary>
    public int[] OldOf => _new.Partners;

    /// <summary>The children that a path's step can take: no text or comment.</summary>
    public static IEnumerable<int> EdgesFrom(Document document, int node)
    {
        for (var child = node + 1; child < document.Ends[node]; child = document.Ends[child])
        {
            if (document.LabelOf(child).Kind != LabelKind.Hidden) yield return child;
        }
    }

    public bool IsKept(int oldNode) => _old.Partners[oldNode] != None;

    /// <summary>For a node of the new edition that has a partner.</summary>
    public bool HasEqualSubtree(int node) => _new.Hashes[node] == _old.Hashes[OldOf[node]];

    private void Pair(int old, int now) => (_old.Partners[old], _new.Partners[now]) = (now, old);

    private void PairChildren(int oldParent, int newParent)
    {
        Budget.Checkpoint();
        List<int> old = [.. EdgesFrom(_old.Document, oldParent)], now = [.. EdgesFrom(_new.Document, newParent)];
        if (HasEqualSubtree(newParent) && old.Count == now.Count)
        {
            foreach (var (one, other) in old.Zip(now)) Pair(one, other);
            return;
        }
        PairInOrder(old, now, (side, node) => side.IdOf(node) is { } id ? (side.Document.LabelOf(node), id) : null);
        PairCommonSubsequence(CollectionsMarshal.AsSpan(old), CollectionsMarshal.AsSpan(now));

        // What is equal and still unpaired has only moved.
        PairInOrder(old, now, (side, node) => side.Hashes[node]);
        PairInOrder(old, now, (side, node) => side.Document.LabelOf(node));
    }

    /// <summary>Pairs the unpaired nodes that have equal keys, and leaves only the others in the lists.</summary>
    private void PairInOrder(List<int> old, List<int> now, Func<Side, int, object?> keyOf)
    {
        var waiting = old.Where(_old.IsUnpaired).GroupBy(node => keyOf(_old, node)).Where(nodes => nodes.Key is not null)
            .ToDictionary(nodes => nodes.Key!, nodes => new Queue<int>(nodes));
        foreach (var node in now.Where(_new.IsUnpaired))
        {
            var equals = keyOf(_new, node) is { } key ? waiting.GetValueOrDefault(key) : null;
            if (equals?.Count > 0) Pair(equals.Dequeue(), node);
        }
        old.RemoveAll(node => !_old.IsUnpaired(node));
        now.RemoveAll(node => !_new.IsUnpaired(node));
    }

    private void PairCommonSubsequence(ReadOnlySpan<int> old, ReadOnlySpan<int> now)
    {
        bool AreEqual(int one, int other) => _old.Hashes[one] == _new.Hashes[other];

        for (; old is [var one, ..] && now is [var other, ..] && AreEqual(one, other); old = old[1..], now = now[1..])
        {
            Pair(one, other);
        }
        for (; old is [.., var one] && now is [.., var other] && AreEqual(one, other); old = old[..^1], now = now[..^1])
        {
            Pair(one, other);
        }
        if (old.IsEmpty || now.IsEmpty || (long)old.Length * now.Length > MostCellsOfSubsequence) return;

        // The length of the longest that is common to old[i..] and now[j..].
        var lengths = new int[old.Length + 1, now.Length + 1];
        for (var i = old.Length - 1; i >= 0; i--)
        {
            for (var j = now.Length - 1; j >= 0; j--)
            {
                var skipping = Math.Max(lengths[i + 1, j], lengths[i, j + 1]);
                lengths[i, j] = AreEqual(old[i], now[j]) ? lengths[i + 1, j + 1] + 1 : skipping;
            }
        }
        for (int i = 0, j = 0; i < old.Length && j < now.Length;)
        {
            if (AreEqual(old[i], now[j])) Pair(old[i++], now[j++]);
            else if (lengths[i + 1, j] >= lengths[i, j + 1]) i++;
            else j++;
        }
    }

    private sealed class Side
    {
        public Side(Document document)
        {
            (Document, Hashes, Partners) = (document, new ulong[document.Count], new int[document.Count]);
            Array.Fill(Partners, None);
            var labels = Array.ConvertAll(document.Labels, label => (long)label.GetHashCode());
            for (var node = document.Count - 1; node >= 0; node--) Hashes[node] = HashOf(node, labels);
        }

        public Document Document { get; }

        /// <summary>Of each subtree, without its comments and the white space round its texts.</summary>
        public ulong[] Hashes { get; }

        public int[] Partners { get; }

        public bool IsUnpaired(int node) => Partners[node] == None;

        public string? IdOf(int node) => EdgesFrom(Document, node)
            .Where(child => Document.LabelOf(child).Written is "@id" or "id" && !Document.OwnText(child).IsEmpty)
            .Select(child => System.Text.Encoding.UTF8.GetString(Document.OwnText(child))).FirstOrDefault();

        private ulong HashOf(int node, long[] labels)
        {
            var seed = (labels[Document.LabelNumbers[node]] << 8) + (long)Document.KindOf(node);
            var hash = XxHash3.HashToUInt64(Utf8Text.Trim(Document.OwnText(node)), seed);
            for (var child = node + 1; child < Document.Ends[node]; child = Document.Ends[child])
            {
                var isText = Document.KindOf(child) == NodeKind.Text && !Utf8Text.Trim(Document.OwnText(child)).IsEmpty;
                if (!isText && Document.LabelOf(child).Kind == LabelKind.Hidden) continue;
                hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Hashes.AsSpan(child, 1)), (long)hash);
            }
            return hash;
        }
    }
}
