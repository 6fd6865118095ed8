using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Graph.Collections;
using Wend.Graph.Documents;
using Wend.Graph.Segments;

namespace Wend.Graph.Words;

/// <summary>Writes a <see cref="WordIndex"/> between the other columns of a segment, a run at a time.</summary>
internal sealed class WordIndexWriter(SegmentWriter output)
{
    /// <summary>Writing a run takes 20 bytes for each posting.</summary>
    private const int PostingsPerRun = 1 << 17;

    private const int PostingsPerBucket = 16;

    private readonly List<int> _hashes = [];
    private readonly List<(int Row, int Leaf)> _postings = [];
    private readonly List<(Extent Starts, Extent Postings)> _runs = [];
    private readonly ArrayBufferWriter<byte> _bytes = new();

    /// <summary>Rows must come in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int row, Document document)
    {
        var bounds = document.TextBounds.Span;
        var text = document.Text.Span;
        for (var leaf = 0; leaf < bounds.Length - 1; leaf++)
        {
            var reader = new WordReader(text[bounds[leaf]..bounds[leaf + 1]]);
            if (!reader.MoveNext() || !WordIndex.Covers(document, leaf)) continue;
            do
            {
                _hashes.Add((int)reader.Hash);
                _postings.Add((row, leaf));
                if (_hashes.Count == PostingsPerRun) WriteRun();
            }
            while (reader.MoveNext());
        }
    }

    /// <summary>Notes the runs in the segment's contents.</summary>
    public void Finish()
    {
        if (_hashes.Count > 0) WriteRun();
        output.Contents.Put(WordIndex.Mark);
        output.Contents.WriteList(_runs, static (contents, run) =>
        {
            contents.WriteExtent(run.Starts);
            contents.WriteExtent(run.Postings);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRun()
    {
        var buckets = CollectionsMarshal.AsSpan(_hashes);
        var bucketCount = (buckets.Length / PostingsPerBucket) + 1;
        foreach (ref var hash in buckets) hash = WordIndex.BucketOf((uint)hash, bucketCount);
        var (starts, order) = Sorted.Group(buckets, bucketCount);

        // Each start turns from a position among the postings into an offset among their bytes.
        _bytes.ResetWrittenCount();
        for (var bucket = 0; bucket < bucketCount; bucket++)
        {
            var members = order.AsSpan(starts[bucket]..starts[bucket + 1]);
            starts[bucket] = _bytes.WrittenCount;
            WriteBucket(members);
        }
        starts[bucketCount] = _bytes.WrittenCount;

        _runs.Add((output.AppendColumn<int>(starts), output.AppendColumn(_bytes.WrittenSpan)));
        _hashes.Clear();
        _postings.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteBucket(ReadOnlySpan<int> members)
    {
        var last = (Row: -1, Leaf: 0);
        foreach (var member in members)
        {
            var next = _postings[member];
            if (next.Row > last.Row)
            {
                _bytes.WriteCount((2 * (next.Row - last.Row)) + 1);
                _bytes.WriteCount(next.Leaf);
            }
            else if (next.Leaf > last.Leaf)
            {
                _bytes.WriteCount(2 * (next.Leaf - last.Leaf));
            }
            last = next;
        }
    }
}
