using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wend.Graph.Collections;

/// <summary>An array of words read as a set of small integers.</summary>
internal static class Bits
{
    public static ulong[] ForCount(int count) => new ulong[(count + 63L) >> 6];

    /// <summary>False past the end of the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has(this ulong[] words, int bit) =>
        (uint)(bit >> 6) < (uint)words.Length && (words[bit >> 6] & (1UL << bit)) != 0;

    /// <summary>Sets a bit, and tells whether it was clear.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Set(this ulong[] words, int bit)
    {
        ref var word = ref words[bit >> 6];
        var wasClear = (word & (1UL << bit)) == 0;
        word |= 1UL << bit;
        return wasClear;
    }

    /// <summary>The first set bit in [from, end), or <paramref name="end"/>.</summary>
    public static int NextSet(this ulong[] words, int from, int end)
    {
        while (from < end)
        {
            var rest = words[from >> 6] >> from;
            if (rest != 0) return Math.Min(end, from + BitOperations.TrailingZeroCount(rest));
            from = (from | 63) + 1;
        }
        return end;
    }

    /// <summary>The first clear bit in [from, end), or <paramref name="end"/>.</summary>
    public static int NextClear(this ulong[] words, int from, int end)
    {
        var (at, rest) = (from >> 6, ~words[from >> 6] >> from);
        if (rest != 0) return Math.Min(end, from + BitOperations.TrailingZeroCount(rest));
        var skipped = words.AsSpan(++at).IndexOfAnyExcept(ulong.MaxValue);
        return skipped < 0 ? end : Math.Min(end, ((at + skipped) << 6) + BitOperations.TrailingZeroCount(~words[at + skipped]));
    }

    /// <summary>Sets the bits in [from, end).</summary>
    public static void Fill(this ulong[] words, int from, int end)
    {
        if (from >= end) return;
        var (first, last, head, tail) = (from >> 6, (end - 1) >> 6, ulong.MaxValue << from, ulong.MaxValue >> -end);
        words[first] |= first == last ? head & tail : head;
        if (first == last) return;
        words.AsSpan((first + 1)..last).Fill(ulong.MaxValue);
        words[last] |= tail;
    }

    public static void UnionWith(this ulong[] words, ulong[] others, ulong mask = ulong.MaxValue)
    {
        var (masks, at) = (new Vector<ulong>(mask), 0);
        for (; at + Vector<ulong>.Count <= others.Length; at += Vector<ulong>.Count)
        {
            (new Vector<ulong>(words, at) | (new Vector<ulong>(others, at) & masks)).CopyTo(words, at);
        }
        for (; at < others.Length; at++) words[at] |= others[at] & mask;
    }

    /// <summary>A new set.</summary>
    public static ulong[] Without(this ulong[] words, ulong[] others)
    {
        var (rest, at) = (new ulong[words.Length], 0);
        for (; at + Vector<ulong>.Count <= words.Length; at += Vector<ulong>.Count)
        {
            Vector.AndNot(new Vector<ulong>(words, at), new Vector<ulong>(others, at)).CopyTo(rest, at);
        }
        for (; at < words.Length; at++) rest[at] = words[at] & ~others[at];
        return rest;
    }

    /// <summary>Sets the bits in [from, end) that <paramref name="mask"/> has, and counts them.</summary>
    public static int SetRange(this ulong[] words, int from, int end, ulong[] mask)
    {
        var count = 0;
        for (; from < end; from = (from | 63) + 1)
        {
            var word = mask[from >> 6] & (ulong.MaxValue << from);
            if (from >> 6 == end >> 6) word &= (1UL << end) - 1;
            words[from >> 6] |= word;
            count += BitOperations.PopCount(word);
        }
        return count;
    }

    public static long CountSet(this ulong[] words)
    {
        long count = 0;
        foreach (var word in words) count += BitOperations.PopCount(word);
        return count;
    }

    /// <summary>Copies the items whose bits are set, and counts them.</summary>
    public static int Gather(this ulong[] words, ReadOnlySpan<int> items, Span<int> chosen)
    {
        var count = 0;
        for (var at = 0; at < words.Length; at++)
        {
            if (words[at] == ulong.MaxValue)
            {
                items.Slice(at << 6, 64).CopyTo(chosen[count..]);
                count += 64;
                continue;
            }
            for (var word = words[at]; word != 0; word &= word - 1)
            {
                chosen[count++] = items[(at << 6) + BitOperations.TrailingZeroCount(word)];
            }
        }
        return count;
    }

    public static IEnumerable<int> Members(this ulong[] words)
    {
        for (var at = 0; at < words.Length; at++)
        {
            for (var word = words[at]; word != 0; word &= word - 1)
            {
                yield return (at << 6) + BitOperations.TrailingZeroCount(word);
            }
        }
    }
}
