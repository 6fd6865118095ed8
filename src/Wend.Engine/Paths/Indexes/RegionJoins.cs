using Wend.Graph.Collections;

namespace Wend.Engine.Paths.Indexes;

/// <summary>
/// Joins the extents of a path and of one below it. A set of a path's nodes is a bitset of their ranks in its extent.
/// </summary>
internal static class RegionJoins
{
    /// <summary>The lower nodes that are inside some upper ones. A run of those is one range.</summary>
    public static ulong[] Down(ReadOnlySpan<int> upper, ulong[] chosen, ReadOnlySpan<int> lower)
    {
        var inside = Bits.ForCount(lower.Length);
        for (int first = 0, last = 0; (first = chosen.NextSet(first, upper.Length)) < upper.Length;)
        {
            var end = chosen.NextClear(first, upper.Length);
            var from = first == 0 ? 0 : Sorted.FirstAbove(lower, upper[first] - 1, last);
            inside.Fill(from, last = end == upper.Length ? lower.Length : Sorted.FirstAbove(lower, upper[end] - 1, from));
            first = end;
        }
        return inside;
    }

    /// <summary>Adds to <paramref name="around"/> the upper nodes that hold some lower ones.</summary>
    public static void Up(ReadOnlySpan<int> lower, ulong[] chosen, ReadOnlySpan<int> upper, ulong[] around)
    {
        for (int rank = 0, after = 0; (rank = chosen.NextSet(rank, lower.Length)) < lower.Length;)
        {
            after = Sorted.FirstAbove(upper, lower[rank], after);
            around.Set(after - 1);

            // The other nodes inside that one add nothing.
            rank = after == upper.Length ? lower.Length : Sorted.FirstAbove(lower, upper[after] - 1, rank + 1);
        }
    }
}
