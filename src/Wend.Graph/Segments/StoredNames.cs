using System.IO.Hashing;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>Numbered names in a segment, with the hash table that finds them. A number that has no name has no bytes.</summary>
internal sealed class StoredNames
{
    private readonly long _seed;
    private readonly SparseColumn<byte> _bytes;
    private readonly SparseColumn<int> _starts;

    // Open addressing, half full. A slot is a number plus one, or zero.
    private readonly SparseColumn<int> _slots;

    public StoredNames(Segment segment, ref RecordReader contents)
    {
        _seed = contents.Take<long>();
        _bytes = segment.ReadSparsely<byte>(contents.TakeExtent());
        _starts = segment.ReadSparsely<int>(contents.TakeExtent());
        _slots = segment.ReadSparsely<int>(contents.TakeExtent());
    }

    /// <summary>Greater than every number that has a name.</summary>
    public int Count => _starts.Length - 1;

    public long Bytes => _bytes.Length + (sizeof(int) * ((long)_starts.Length + _slots.Length));

    public ReadOnlySpan<byte> this[int number] => number < Count ? _bytes.Row(_starts, number) : [];

    /// <param name="names">The table.</param>
    /// <param name="kept">The numbers to keep, as bits.</param>
    /// <param name="output">The segment.</param>
    public static void Write(NameTable names, ulong[] kept, SegmentWriter output)
    {
        // A seed of its own, so that no file can be made to fill one run of slots.
        var seed = Random.Shared.NextInt64();
        var starts = new int[kept.Members().LastOrDefault(-1) + 2];
        var slots = new int[(2 * kept.CountSet()) + 1];
        output.Contents.Put(seed);
        var start = output.StartColumn();
        for (var number = 0; number < starts.Length - 1; number++)
        {
            var name = kept.Has(number) ? names[number] : [];
            output.Append(name);
            starts[number + 1] = checked(starts[number] + name.Length);
            if (name.IsEmpty) continue;

            var at = FirstSlot(name, seed, slots.Length);
            while (slots[at] != 0) at = NextSlot(at, slots.Length);
            slots[at] = number + 1;
        }
        output.EndColumn<byte>(start);
        output.WriteColumn<int>(starts);
        output.WriteColumn<int>(slots);
    }

    /// <summary>The name's number, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name)
    {
        for (var at = FirstSlot(name, _seed, _slots.Length); ; at = NextSlot(at, _slots.Length))
        {
            var number = _slots[at] - 1;
            if (number < 0 || this[number].SequenceEqual(name)) return number;
        }
    }

    private static int FirstSlot(ReadOnlySpan<byte> name, long seed, int slotCount) =>
        (int)Math.BigMul(XxHash3.HashToUInt64(name, seed), (ulong)slotCount, out _);

    private static int NextSlot(int at, int slotCount) => at + 1 < slotCount ? at + 1 : 0;
}
