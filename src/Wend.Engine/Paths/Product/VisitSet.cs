using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;

namespace Wend.Engine.Paths.Product;

/// <summary>
/// The graph nodes and states that one small search has met, in that order. Its size follows the search and not the graph, so it
/// stays in the cache, and starting again clears nothing.
/// </summary>
internal sealed class VisitSet(QueryBudget budget)
{
    /// <summary>For a mark on a node that is no visit.</summary>
    public const int NoState = -1;

    /// <summary>Few enough visits fill it that a probe seldom meets another.</summary>
    private const int SlotsPerVisit = 8;

    private (int Node, int State)[] _visits = new (int, int)[128];

    // A slot holds the index of a visit plus the base. Lesser numbers are from earlier searches, and stand for empty slots.
    private long[] _slots = new long[128 * SlotsPerVisit];
    private long _base = 1;

    public int Count { get; private set; }

    public (int Node, int State) this[int index] => _visits[index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Restart(int node, int state)
    {
        (_base, Count) = (_base + Count, 0);
        Add(node, state);
    }

    /// <summary>Tells whether the visit is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(int node, int state)
    {
        if (Count == _visits.Length) Grow();
        var slots = _slots;
        var at = SlotOf(node, state);
        for (; slots[at] >= _base; at = (at + 1) & (slots.Length - 1))
        {
            var known = _visits[slots[at] - _base];
            if (known.Node == node && known.State == state) return false;
        }
        slots[at] = _base + Count;
        _visits[Count++] = (node, state);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(int node, int state) =>
        (int)((((ulong)(uint)node + ((ulong)(uint)state << 32)) * 0x9E3779B97F4A7C15) >> 33) & (_slots.Length - 1);

    private void Grow()
    {
        var known = _visits;
        budget.Charge((long)known.Length * (1 + SlotsPerVisit) * sizeof(long));
        (_visits, _slots, Count) = (new (int, int)[2 * known.Length], new long[2 * _slots.Length], 0);
        foreach (var (node, state) in known) Add(node, state);
    }
}
