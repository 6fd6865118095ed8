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
}
