using System.Runtime.CompilerServices;
using Wend.Graph.Collections;

namespace Wend.Graph.Edges;

/// <summary>An edge as seen from one end, with the source that holds it.</summary>
/// <param name="Slot">The near end, as a slot of this site.</param>
/// <param name="Label">A number in this site's label table.</param>
/// <param name="Far">The id of the far end, on any site.</param>
/// <param name="Holder">The id of the source. Two sources that hold one edge make two entries.</param>
internal readonly record struct HeldEdge(int Slot, int Label, int Far, int Holder);

/// <summary>Compressed sparse rows: the edges of slot s are [First[s], First[s + 1]) of the other arrays.</summary>
internal sealed class Adjacency
{
    public const int Mixed = -1;

    /// <summary>The label of all its edges, or <see cref="Mixed"/> if <see cref="Labels"/> gives each one's.</summary>
    public required int Label { get; init; }

    public required Column<int> First { get; init; }

    public required Column<int> Far { get; init; }

    /// <summary>Empty unless it is mixed.</summary>
    public required Column<int> Labels { get; init; }

    /// <summary>Empty when one source holds every edge.</summary>
    public required Column<int> Holders { get; init; }

    public bool IsMixed => Label == Mixed;

    public long Bytes => sizeof(int) * ((long)First.Length + Far.Length + Labels.Length + Holders.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Start, int End) RowOf(int slot)
    {
        var first = First.Span;
        return slot < first.Length - 1 ? (first[slot], first[slot + 1]) : (0, 0);
    }

    public int LabelAt(int index) => IsMixed ? Labels[index] : Label;

    /// <summary>The slot whose row holds an index.</summary>
    public int SlotAt(int index)
    {
        var (low, high) = (0, First.Length - 1);
        while (low < high)
        {
            var middle = (low + high) >>> 1;
            if (First[middle + 1] <= index) low = middle + 1;
            else high = middle;
        }
        return low;
    }
}
