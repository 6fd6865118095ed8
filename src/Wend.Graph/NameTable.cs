using System.IO.Hashing;
using System.Numerics;
using System.Text;
using Wend.Graph.Collections;
using Wend.Graph.Segments;

namespace Wend.Graph;

/// <summary>
/// Numbers UTF-8 names, none of them empty, with no object for each name. It only grows, so the versions of a partition between
/// two snapshots share one table: one thread adds while others read.
/// </summary>
/// <param name="stored">The names that it starts with. It holds only the later ones in the heap.</param>
internal sealed class NameTable(StoredNames? stored = null)
{
    private const int NamesAtOnce = 128;

    // A seed of this process's own, so that no file can be made to fill one run of slots.
    private static readonly long Seed = Random.Shared.NextInt64();

    // A name is published in this order: bytes, extent, slot, count. Readers go the other way.
    private volatile byte[] _bytes = new byte[256];
    private volatile (int Start, int Length)[] _extents = new (int, int)[16];

    // At most half full, and laid out as HashSlots says.
    private volatile long[] _slots = new long[32];
    private volatile int _count = stored?.Count ?? 0;

    // No number from here to the last of these has been looked at for reuse.
    private int _nextGap;
    private int _gapBound;
    private int _byteCount;
    private int _nameCount;

    /// <summary>Greater than every number in use.</summary>
    public int Count => _count;

    public long MemoryBytes => _bytes.LongLength + (8 * (_extents.LongLength + _slots.LongLength));

    public long StoredBytes => stored?.Bytes ?? 0;

    /// <summary>Empty if the number has no name.</summary>
    public ReadOnlySpan<byte> this[int number]
    {
        get
        {
            var extents = _extents;
            var (start, length) = number < extents.Length ? extents[number] : default;
            return length > 0 || stored is null ? _bytes.AsSpan(start, length) : stored[number];
        }
    }

    public string TextOf(int number) => Encoding.UTF8.GetString(this[number]);

    /// <summary>The name's number, or -1.</summary>
    public int Find(ReadOnlySpan<byte> name) => Probe(name, Hash(name), out _);

    public int Intern(string name) => Intern(Encoding.UTF8.GetBytes(name));

    public int Intern(ReadOnlySpan<byte> name) => Intern(name, Hash(name));

    /// <summary>Numbers names that lie end to end.</summary>
    public void InternAll(ReadOnlySpan<byte> names, ReadOnlySpan<int> ends, Span<int> numbers)
    {
        for (var first = 0; first < ends.Length; first += NamesAtOnce)
        {
            var count = Math.Min(NamesAtOnce, ends.Length - first);
            InternFew(names, first == 0 ? 0 : ends[first - 1], ends.Slice(first, count), numbers.Slice(first, count));
        }
    }

    /// <summary>Grows in one step to hold so many names in all.</summary>
    public void Reserve(int nameCount, int byteCount)
    {
        if (byteCount > _bytes.Length) _bytes = LargeArrays.Grown(_bytes, byteCount);
        if (nameCount > _extents.Length) _extents = LargeArrays.Grown(_extents, nameCount);
        if (nameCount * 2L > _slots.Length)
        {
            _slots = HashSlots.Spread(_slots, (int)BitOperations.RoundUpToPowerOf2((uint)nameCount * 2));
        }
    }

    /// <summary>Gives a name the number that it had before, which may leave gaps.</summary>
    public void Assign(int number, ReadOnlySpan<byte> name)
    {
        var hash = Hash(name);
        var known = Probe(name, hash, out var freeSlot);
        if (known == number) return;
        if (known >= 0 || (number < _count && !this[number].IsEmpty))
        {
            throw new InvalidDataException($"Two names claim the number {number}.");
        }
        Add(number, name, hash, freeSlot);
    }

    /// <summary>A table that starts with the same names and numbers, and then grows apart. Any thread may ask for one.</summary>
    public NameTable Fork()
    {
        var (fork, slots) = (new NameTable(stored), _slots);
        for (var at = 0; at < slots.Length; at++)
        {
            var number = (int)Volatile.Read(ref slots[at]) - 1;
            if (number >= 0) fork.Assign(number, this[number]);
        }
        return fork;
    }

    /// <summary>Gives a name a further number, which <see cref="Find"/> never gives.</summary>
    public int AddUnlisted(ReadOnlySpan<byte> name)
    {
        Keep(_count, name);
        return _count++;
    }

    /// <summary>Lets new names take the numbers that were never assigned, once all that are in use have been.</summary>
    public void ReuseGaps() => _gapBound = _count;

    // Each pass starts the loads that the next one needs.
    private void InternFew(ReadOnlySpan<byte> names, int firstStart, ReadOnlySpan<int> ends, Span<int> numbers)
    {
        var (slots, extents, bytes, mask) = (_slots, _extents, _bytes, _slots.Length - 1);
        Span<int> hashes = stackalloc int[ends.Length];
        for (int at = 0, start = firstStart; at < ends.Length; start = ends[at++])
        {
            Prefetch.Element(slots, (hashes[at] = Hash(names[start..ends[at]])) & mask);
        }
        for (var at = 0; at < ends.Length; at++)
        {
            Prefetch.Element(extents, numbers[at] = Math.Max(0, (int)slots[hashes[at] & mask] - 1));
        }
        foreach (var likely in numbers) Prefetch.Element(bytes, extents[likely].Start);
        for (int at = 0, start = firstStart; at < ends.Length; start = ends[at++])
        {
            numbers[at] = Intern(names[start..ends[at]], hashes[at]);
        }
    }

    private int Intern(ReadOnlySpan<byte> name, int hash)
    {
        var number = Probe(name, hash, out var freeSlot);
        if (number >= 0) return number;

        while (_nextGap < _gapBound && !this[_nextGap].IsEmpty) _nextGap++;
        number = _nextGap < _gapBound ? _nextGap : _count;
        Add(number, name, hash, freeSlot);
        return number;
    }

    private static int Hash(ReadOnlySpan<byte> name) => (int)XxHash3.HashToUInt64(name, Seed);

    private int Probe(ReadOnlySpan<byte> name, int hash, out int at)
    {
        var slots = _slots;
        for (at = hash & (slots.Length - 1); ; at = (at + 1) & (slots.Length - 1))
        {
            var slot = Volatile.Read(ref slots[at]);
            if (slot == 0) return stored?.Find(name) ?? -1;
            if ((int)(slot >> 32) == hash && this[(int)slot - 1].SequenceEqual(name)) return (int)slot - 1;
        }
    }

    private void Add(int number, ReadOnlySpan<byte> name, int hash, int freeSlot)
    {
        Keep(number, name);
        Volatile.Write(ref _slots[freeSlot], ((long)hash << 32) | (uint)(number + 1));
        _count = Math.Max(_count, number + 1);
        if (++_nameCount * 2L > _slots.Length) _slots = HashSlots.Spread(_slots, _slots.Length * 2);
    }

    private void Keep(int number, ReadOnlySpan<byte> name)
    {
        var (bytes, extents) = (_bytes, _extents);
        var end = (long)_byteCount + name.Length;
        if (end > Array.MaxLength) throw new ProblemException(ProblemKind.OverLimit, "more than 2 GB of distinct node names");
        if (end > bytes.Length)
        {
            bytes = LargeArrays.Grown(bytes, (int)Math.Min(Array.MaxLength, Math.Max(end, bytes.Length * 2L)));
        }
        if (number >= extents.Length) extents = LargeArrays.Grown(extents, number + 1 + Math.Max(_nameCount, number / 8));
        name.CopyTo(bytes.AsSpan(_byteCount));
        _bytes = bytes;
        extents[number] = (_byteCount, name.Length);
        _extents = extents;
        _byteCount = (int)end;
    }
}
