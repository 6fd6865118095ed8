using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>A column of a segment whose blocks are checked only as they are read.</summary>
internal readonly struct SparseColumn<T>(Segment segment, long start, Column<T> items)
    where T : unmanaged
{
    public int Length => items.Length;

    public T this[int index] => Between(index, index + 1)[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Between(int first, int end)
    {
        var some = items.Span[first..end];
        segment.Check(start + ((long)first * Unsafe.SizeOf<T>()), (long)some.Length * Unsafe.SizeOf<T>());
        return some;
    }

    /// <summary>The items of one row of a table, whose rows' starts are in another column, with the end after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Row(in SparseColumn<int> starts, int row)
    {
        var bounds = starts.Between(row, row + 2);
        return Between(bounds[0], bounds[1]);
    }
}
