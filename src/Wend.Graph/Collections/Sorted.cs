using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Wend.Graph.Collections;

internal static class Sorted
{
    /// <summary>
    /// The first position, from <paramref name="from"/> on, with a greater number. It is quick if that is near.
    /// </summary>
    public static int FirstAbove(ReadOnlySpan<int> sorted, int number, int from)
    {
        var (low, step) = (from, 1);
        for (; from < sorted.Length && sorted[from] <= number; from += Math.Min(step, sorted.Length - from), step *= 2)
        {
            low = from + 1;
        }
        while (low < from)
        {
            var middle = (low + from) >>> 1;
            if (sorted[middle] <= number) low = middle + 1;
            else from = middle;
        }
        return low;
    }

    /// <summary>Moves the distinct numbers to the front, in order, and counts them. All are in [0, bound).</summary>
    public static int MakeDistinct(Span<int> numbers, int bound)
    {
        const int BitsPerComparison = 512;
        var count = Math.Min(1, numbers.Length);
        while (count < numbers.Length && numbers[count - 1] < numbers[count]) count++;
        if (count == numbers.Length) return count;
        if (numbers.Length > bound / BitsPerComparison) return MakeDistinctByBits(numbers, bound);

        numbers.Sort();
        count = 1;
        foreach (var number in numbers)
        {
            if (number != numbers[count - 1]) numbers[count++] = number;
        }
        return count;
    }

    /// <summary>A counting sort of positions by their keys. Those with a negative key are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (int[] Starts, int[] Positions) Group(ReadOnlySpan<int> keys, int keyCount)
    {
        var starts = new int[keyCount + 1];
        foreach (var key in keys)
        {
            if (key >= 0) starts[key]++;
        }
        for (var key = 0; key < keyCount; key++) starts[key + 1] += starts[key];
        var positions = new int[starts[keyCount]];
        for (var at = keys.Length - 1; at >= 0; at--)
        {
            if (keys[at] >= 0) positions[--starts[keys[at]]] = at;
        }
        return (starts, positions);
    }

    private static int MakeDistinctByBits(Span<int> numbers, int bound)
    {
        var (wordCount, count) = ((bound >> 6) + 1, 0);
        var words = ArrayPool<ulong>.Shared.Rent(wordCount);
        words.AsSpan(0, wordCount).Clear();
        foreach (var number in numbers) words[number >> 6] |= 1UL << number;
        for (var at = 0; at < wordCount; at++)
        {
            for (var word = words[at]; word != 0; word &= word - 1)
            {
                numbers[count++] = (at << 6) + BitOperations.TrailingZeroCount(word);
            }
        }
        ArrayPool<ulong>.Shared.Return(words);
        return count;
    }
}
