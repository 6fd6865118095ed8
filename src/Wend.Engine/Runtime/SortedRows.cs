using System.Buffers.Binary;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Wend.Engine.Runtime;

/// <summary>
/// A worker's rows with their sort keys. They lie end to end in slabs, since an object for each is what makes a large answer slow
/// to collect.
/// </summary>
internal sealed class SortedRows(QueryBudget budget)
{
    private const int LeastSlab = 1 << 10;

    /// <summary>Below the size at which arrays go on the large-object heap.</summary>
    private const int LargestSlab = 80_000;

    /// <summary>Its entry in a list that doubles, and its prefix while it is sorted.</summary>
    private const int BytesPerRow = 40;

    private readonly List<byte[]> _slabs = [[]];
    private readonly List<Entry> _entries = [];
    private int _used;

    public int Count => _entries.Count;

    /// <summary>What it has charged to the budget.</summary>
    public long Bytes { get; private set; }

    /// <summary>The key is not empty.</summary>
    public void Add(ReadOnlySpan<byte> key, ReadOnlySpan<byte> row)
    {
        Debug.Assert(!key.IsEmpty, "a page takes an empty key for the one before");
        if (_used + key.Length + row.Length > _slabs[^1].Length) AddSlab(key.Length + row.Length);

        key.CopyTo(_slabs[^1].AsSpan(_used));
        row.CopyTo(_slabs[^1].AsSpan(_used + key.Length));
        _entries.Add(new Entry(_slabs.Count - 1, _used, key.Length, row.Length));
        _used += key.Length + row.Length;
    }

    public AnswerRows InOrder()
    {
        Sort(CollectionsMarshal.AsSpan(_entries), new ulong[Count]);
        return new AnswerRows(_entries.Select(entry => (KeyOf(entry), RowOf(entry))));
    }

    private void AddSlab(int least)
    {
        var length = Math.Max(least, Math.Clamp(2 * _slabs[^1].Length, LeastSlab, LargestSlab));
        var bytes = length + ((long)BytesPerRow * (length / least));
        budget.Charge(bytes);
        Bytes += bytes;
        _slabs.Add(new byte[length]);
        _used = 0;
    }

    private ReadOnlyMemory<byte> KeyOf(Entry entry) => _slabs[entry.Slab].AsMemory(entry.Start, entry.KeyLength);

    private ReadOnlyMemory<byte> RowOf(Entry entry) =>
        _slabs[entry.Slab].AsMemory(entry.Start + entry.KeyLength, entry.RowLength);

    // Comparing two keys follows pointers. So they are sorted by the first eight bytes in which any differ, and then each run of
    // ties likewise.
    private void Sort(Span<Entry> entries, Span<ulong> prefixes, int depth = 0)
    {
        const int MostDepth = 32;
        const int FewRows = 8;
        budget.CheckCancelled();
        if (entries.Length <= FewRows || depth == MostDepth)
        {
            entries.Sort((one, other) => KeyOf(one).Span.SequenceCompareTo(KeyOf(other).Span));
            return;
        }

        var first = KeyOf(entries[0]).Span;
        var shared = first.Length;
        foreach (var entry in entries) shared = first[..shared].CommonPrefixLength(KeyOf(entry).Span);

        for (var at = 0; at < entries.Length; at++) prefixes[at] = PrefixOf(KeyOf(entries[at]).Span[shared..]);
        prefixes.Sort(entries);
        for (int start = 0, end = 1; end <= entries.Length; end++)
        {
            if (end < entries.Length && prefixes[end] == prefixes[start]) continue;
            if (end - start > 1) Sort(entries[start..end], prefixes[start..end], depth + 1);
            start = end;
        }
    }

    private static ulong PrefixOf(ReadOnlySpan<byte> key)
    {
        if (key.Length >= sizeof(ulong)) return BinaryPrimitives.ReadUInt64BigEndian(key);
        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        key.CopyTo(padded);
        return BinaryPrimitives.ReadUInt64BigEndian(padded);
    }

    private readonly record struct Entry(int Slab, int Start, int KeyLength, int RowLength);
}
