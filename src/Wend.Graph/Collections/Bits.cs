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
