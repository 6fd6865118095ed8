using Wend.Graph.Budgets;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

namespace Wend.Graph.Words;

/// <summary>
/// Where the words of a <see cref="DocumentSegment"/> occur. It keeps no word, but files each <b>posting</b>, a row and a leaf of
/// that row's document, under a <b>key</b> made from the word's hash. So it may give a leaf too many, and the text decides.
/// </summary>
/// <remarks>
/// The postings are in <b>runs</b>, each with keys of its own, which bounds the memory that writing takes. The keys that differ
/// only in their last byte share a <b>bucket</b>. That has, for each key in use, the byte, a length and the postings in order.
/// One in the row of the last is twice its distance from that leaf. Another is twice its distance in rows, plus one, and then
/// its leaf.
/// </remarks>
internal sealed class WordIndex
{
    /// <summary>Starts its contents. A segment that has no index ends there, or has zeros.</summary>
    public const byte Mark = 1;

    public const int KeysPerBucket = 256;

    private readonly (SparseColumn<int> Starts, SparseColumn<byte> Postings)[] _runs;

    private WordIndex(Segment segment, ref RecordReader contents) => _runs = contents.TakeList((ref run) =>
        (segment.ReadSparsely<int>(run.TakeExtent()), segment.ReadSparsely<byte>(run.TakeExtent())));

    public static WordIndex? TryOpen(Segment segment, ref RecordReader contents) =>
        !contents.IsEmpty && contents.Take<byte>() == Mark ? new(segment, ref contents) : null;

    public static int KeyOf(uint hash, int bucketCount) => (int)(((long)hash * bucketCount * KeysPerBucket) >> 32);

    /// <summary>Whether a node's own text has words that count. An attribute that is an id is indexed all the same.</summary>
    public static bool Covers(Document document, int leaf) => document.KindOf(leaf) switch
    {
        NodeKind.Text or NodeKind.String or NodeKind.Number or NodeKind.Boolean or NodeKind.Null => true,
        NodeKind.Attribute => document.FirstLinkFrom(leaf) == document.FirstLinkFrom(leaf + 1),
        _ => false,
    };

    /// <summary>In order, all that may have a word. One that ends a run may also start the next.</summary>
    public (int Row, int Leaf)[] PostingsOf(uint hash)
    {
        List<(int, int)> found = [];
        foreach (var (starts, postings) in _runs)
        {
            Budget.Checkpoint();
            var (bucket, lastByte) = Math.DivRem(KeyOf(hash, starts.Length - 1), KeysPerBucket);
            var (row, leaf) = (-1, 0);
            for (var own = new RecordReader(Find(postings.Row(starts, bucket), lastByte)); !own.IsEmpty;)
            {
                var (distance, isInNewRow) = Math.DivRem(own.TakeCount(), 2);
                (row, leaf) = isInNewRow == 1 ? (row + distance, own.TakeCount()) : (row, leaf + distance);
                found.Add((row, leaf));
            }
        }
        return [.. found];
    }

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> bucket, int lastByte)
    {
        for (var keys = new RecordReader(bucket); !keys.IsEmpty;)
        {
            var isSought = keys.Take<byte>() == lastByte;
            var postings = keys.TakeCounted();
            if (isSought) return postings;
        }
        return [];
    }
}
