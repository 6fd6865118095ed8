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
    /// <summary>Writing a run takes 28 bytes for each posting.</summary>
    private const int PostingsPerRun = 1 << 17;

    private const int PostingsPerBucket = 64;

    private readonly List<int> _hashes = [];
    private readonly List<(int Row, int Leaf)> _postings = [];
    private readonly List<(Extent Starts, Extent Postings)> _runs = [];
    private readonly ArrayBufferWriter<byte> _bytes = new();
    private readonly ArrayBufferWriter<byte> _ofKey = new();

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

    /// <summary>A stable radix sort of the postings by their keys, which tells where each bucket starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Starts, int[] Order) Sort(ReadOnlySpan<int> keys, int bucketCount)
    {
        var digits = new int[keys.Length];
        for (var at = 0; at < digits.Length; at++) digits[at] = keys[at] % WordIndex.KeysPerBucket;
        var (_, byLastByte) = Sorted.Group(digits, WordIndex.KeysPerBucket);

        for (var at = 0; at < digits.Length; at++) digits[at] = keys[byLastByte[at]] / WordIndex.KeysPerBucket;
        var (starts, order) = Sorted.Group(digits, bucketCount);
        foreach (ref var position in order.AsSpan()) position = byLastByte[position];
        return (starts, order);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRun()
    {
        var keys = CollectionsMarshal.AsSpan(_hashes);
        var bucketCount = (keys.Length / PostingsPerBucket) + 1;
        foreach (ref var hash in keys) hash = WordIndex.KeyOf((uint)hash, bucketCount);
        var (starts, order) = Sort(keys, bucketCount);

        // Each start turns from a position among the postings into an offset among their bytes.
        _bytes.ResetWrittenCount();
        for (var bucket = 0; bucket < bucketCount; bucket++)
        {
            var members = order.AsSpan(starts[bucket]..starts[bucket + 1]);
            starts[bucket] = _bytes.WrittenCount;
            while (!members.IsEmpty) members = members[WriteFirstKey(members, keys)..];
        }
        starts[bucketCount] = _bytes.WrittenCount;

        _runs.Add((output.AppendColumn<int>(starts), output.AppendColumn(_bytes.WrittenSpan)));
        _hashes.Clear();
        _postings.Clear();
    }

    /// <summary>Writes the postings that have the key of the first, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WriteFirstKey(ReadOnlySpan<int> members, ReadOnlySpan<int> keys)
    {
        var (key, count) = (keys[members[0]], 0);
        _ofKey.ResetWrittenCount();
        for (var last = (Row: -1, Leaf: 0); count < members.Length && keys[members[count]] == key; count++)
        {
            var next = _postings[members[count]];
            if (next.Row > last.Row)
            {
                _ofKey.WriteCount((2 * (next.Row - last.Row)) + 1);
                _ofKey.WriteCount(next.Leaf);
            }
            else if (next.Leaf > last.Leaf)
            {
                _ofKey.WriteCount(2 * (next.Leaf - last.Leaf));
            }
            last = next;
        }
        _bytes.Put((byte)(key % WordIndex.KeysPerBucket));
        _bytes.WriteCounted(_ofKey.WrittenSpan);
        return count;
    }
}
