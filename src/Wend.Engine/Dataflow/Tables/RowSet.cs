using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;
using Wend.Graph;
using Wend.Graph.Collections;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// Numbers distinct rows of one width. A row keeps its number until it is removed, and the number is then used again.
/// </summary>
internal sealed class RowSet(int width, QueryBudget budget)
{
    private const int MostRows = 1 << 28;
    private const int SmallArray = 1 << 16;

    /// <summary>Up to here, spare room costs less than moving the slots twice as often.</summary>
    private const int SlotsGrownQuickly = 1 << 21;

    // At most three quarters full, and laid out as HashSlots says.
    private long[] _slots = new long[8];
    private long[] _words = [];
    private Stack<int>? _free;

    public int Width => width;

    /// <summary>Greater than every number in use.</summary>
    public int Bound { get; private set; }

    public int Count => Bound - (_free?.Count ?? 0);

    /// <summary>The rows end to end, by number. Growth leaves an old array as it was.</summary>
    public long[] Words => _words;

    public ReadOnlySpan<long> this[int number] => _words.AsSpan(number * width, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int HashOf(ReadOnlySpan<long> row)
    {
        var hash = 0UL;
        foreach (var word in row) hash = BitOperations.RotateLeft((hash + (ulong)word) * 0x9E3779B97F4A7C15, 29);
        return (int)((hash * 0x9E3779B97F4A7C15) >> 32);
    }

    /// <summary>Makes an array that is indexed by row numbers long enough for one.</summary>
    public static void Grow<T>(ref T[] array, long index, QueryBudget budget)
    {
        if (index >= array.Length) Array.Resize(ref array, LengthFor(index, array, budget));
    }

    public void Prefetch(int hash) => Wend.Graph.Collections.Prefetch.Element(_slots, hash & (_slots.Length - 1));

    /// <summary>The row's number, or -1.</summary>
    public int Find(ReadOnlySpan<long> row) => (int)_slots[Probe(row, HashOf(row))] - 1;

    public int Add(ReadOnlySpan<long> row) => Add(row, HashOf(row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(ReadOnlySpan<long> row, int hash)
    {
        Debug.Assert(row.Length == width, "all rows have one width");
        var at = Probe(row, hash);
        ref var slot = ref _slots[at];
        if (slot != 0) return (int)slot - 1;

        var number = _free is { Count: > 0 } ? _free.Pop() : Bound++;
        if ((number + 1L) * row.Length > _words.Length) GrowWords();
        var words = _words.AsSpan(number * row.Length, row.Length);
        for (var column = 0; column < row.Length; column++) words[column] = row[column];
        slot = ((long)hash << 32) | (uint)(number + 1);
        if (Bound > _slots.Length - (_slots.Length >> 2)) Rehash();
        return number;
    }

    public void Remove(int number)
    {
        var (mask, gap) = (_slots.Length - 1, Probe(this[number], HashOf(this[number])));
        Debug.Assert((int)_slots[gap] == number + 1, "only a row that is there is removed");

        // Later rows of the run move back, unless that would put them before their own slot.
        for (var at = (gap + 1) & mask; _slots[at] != 0; at = (at + 1) & mask)
        {
            if (((at - (int)(_slots[at] >> 32)) & mask) < ((at - gap) & mask)) continue;
            (_slots[gap], gap) = (_slots[at], at);
        }
        _slots[gap] = 0;
        (_free ??= []).Push(number);
    }

    private static ProblemException TooMany() =>
        new(ProblemKind.OverLimit, "a predicate has more facts than one member can hold");

    private static int LengthFor<T>(long index, T[] array, QueryBudget budget)
    {
        var spare = budget.IsLasting && index > SmallArray ? index / 16 : index + 1;
        var length = index < Array.MaxLength ? (int)Math.Min(Array.MaxLength, index + 1 + spare) : throw TooMany();
        budget.Charge((long)(length - array.Length) * Unsafe.SizeOf<T>());
        return length;
    }

    private void GrowWords()
    {
        var larger = LargeArrays.Uncleared<long>(LengthFor(((long)Bound * width) - 1, _words, budget));
        _words.CopyTo(larger, 0);
        _words = larger;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<long> row, int hash)
    {
        var slots = _slots;
        for (var at = hash & (slots.Length - 1); ; at = (at + 1) & (slots.Length - 1))
        {
            var slot = slots[at];
            if (slot == 0 || ((int)(slot >> 32) == hash && this[(int)slot - 1].SequenceEqual(row))) return at;
        }
    }

    private void Rehash()
    {
        if (Bound > MostRows) throw TooMany();
        var length = _slots.Length * (_slots.Length < SlotsGrownQuickly ? 4 : 2);
        budget.Charge((long)sizeof(long) * (length - _slots.Length));
        _slots = HashSlots.Spread(_slots, length);
    }
}
