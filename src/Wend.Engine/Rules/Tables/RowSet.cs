using System.Runtime.CompilerServices;
using Wend.Graph;

namespace Wend.Engine.Rules.Tables;

/// <summary>Numbers distinct rows of one width. A row keeps its number until it is removed, and the number is then used again.</summary>
internal sealed class RowSet(int width, QueryBudget budget)
{
    private const int MostRows = 1 << 28;

    // Open addressing, at most three quarters full. A slot is a row's hash above its number plus one, or zero.
    private long[] _slots = new long[8];
    private long[] _cells = [];
    private Stack<int>? _free;

    public int Width => width;

    /// <summary>Greater than every number in use.</summary>
    public int Bound { get; private set; }

    public int Count => Bound - (_free?.Count ?? 0);

    public ReadOnlySpan<long> this[int number] => _cells.AsSpan(number * width, width);

    public static int HashOf(ReadOnlySpan<long> row)
    {
        var hash = 0UL;
        foreach (var cell in row)
        {
            hash = (hash + (ulong)cell) * 0x9E3779B97F4A7C15;
            hash ^= hash >> 32;
        }
        return (int)((hash * 0x9E3779B97F4A7C15) >> 32);
    }

    /// <summary>Makes an array that is indexed by row numbers long enough for one.</summary>
    public static void Grow<T>(ref T[] array, long index, QueryBudget budget)
    {
        if (index < array.Length) return;
        if (index >= Array.MaxLength) throw TooMany();
        var length = Math.Min(Array.MaxLength, 2 * (index + 1));
        budget.Charge((length - array.Length) * Unsafe.SizeOf<T>());
        Array.Resize(ref array, (int)length);
    }

    public void Prefetch(int hash) => Graph.Collections.Prefetch.Element(_slots, hash & (_slots.Length - 1));

    /// <summary>The row's number, or -1.</summary>
    public int Find(ReadOnlySpan<long> row) => (int)_slots[Probe(row, HashOf(row))] - 1;

    public int Add(ReadOnlySpan<long> row) => Add(row, HashOf(row));

    public int Add(ReadOnlySpan<long> row, int hash)
    {
        var at = Probe(row, hash);
        if (_slots[at] != 0) return (int)_slots[at] - 1;

        var number = _free is { Count: > 0 } ? _free.Pop() : Bound++;
        Grow(ref _cells, ((number + 1L) * width) - 1, budget);
        for (var column = 0; column < row.Length; column++) _cells[(number * width) + column] = row[column];
        _slots[at] = ((long)hash << 32) | (uint)(number + 1);
        if (Bound > _slots.Length - (_slots.Length >> 2)) Rehash();
        return number;
    }

    public void Remove(int number)
    {
        var (mask, gap) = (_slots.Length - 1, Probe(this[number], HashOf(this[number])));

        // Later rows of the run move back, unless that would put them before their own slot.
        for (var at = (gap + 1) & mask; _slots[at] != 0; at = (at + 1) & mask)
        {
            if (((at - (int)(_slots[at] >> 32)) & mask) < ((at - gap) & mask)) continue;
            (_slots[gap], gap) = (_slots[at], at);
        }
        _slots[gap] = 0;
        (_free ??= []).Push(number);
    }

    private static ProblemException TooMany() => new(ProblemKind.OverLimit, "a predicate has more facts than one member can hold");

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
        budget.Charge((long)sizeof(long) * _slots.Length);
        var larger = new long[_slots.Length * 2];
        foreach (var slot in _slots)
        {
            if (slot == 0) continue;
            var at = (int)(slot >> 32) & (larger.Length - 1);
            while (larger[at] != 0) at = (at + 1) & (larger.Length - 1);
            larger[at] = slot;
        }
        _slots = larger;
    }
}
