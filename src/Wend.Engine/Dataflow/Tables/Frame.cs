using System.Runtime.CompilerServices;
using Wend.Engine.Values;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// The values of one rule's variables and constants, each in a slot. A list that a term has just given is <b>loose</b>: it has no
/// entry in <see cref="Symbols"/> unless it comes to be stored, so that what only passes through leaves nothing behind.
/// </summary>
internal sealed class Frame(long[] cells, Symbols symbols)
{
    /// <summary>Stands in the slot of a loose list. No value is this.</summary>
    public const long Loose = Symbols.Nothing;

    // By slot: the list last seen in it, and the cell that stood for that.
    private readonly (Value[]? List, long Cell)[] _lists = new (Value[]?, long)[cells.Length];
    private readonly (Value[]? List, long Cell)[] _lastFiled = new (Value[]?, long)[cells.Length];

    public long[] Cells => cells;

    public void Set(int slot, Value[] list)
    {
        cells[slot] = Loose;
        _lists[slot] = (list, Loose);
    }

    public Value[] ListAt(int slot)
    {
        ref var known = ref _lists[slot];
        if (known.List is null || known.Cell != cells[slot]) known = (symbols.ListOf(cells[slot]), cells[slot]);
        return known.List;
    }

    /// <summary>Gives a slot's list an entry, if it is loose, and returns the slot's cell.</summary>
    public long File(int slot)
    {
        if (cells[slot] != Loose) return cells[slot];

        // A long list mostly comes for many bindings in turn.
        var list = _lists[slot].List!;
        if (_lastFiled[slot].List != list) _lastFiled[slot] = (list, symbols.OfList(list));
        _lists[slot] = _lastFiled[slot];
        return cells[slot] = _lists[slot].Cell;
    }
}

/// <summary>Some slots of a frame, as the columns of a row.</summary>
/// <param name="frame">The frame.</param>
/// <param name="slots">For each column.</param>
/// <param name="isBound">For each column, whether its slot has a value by the time that <see cref="Match"/> gets there.</param>
internal sealed class Columns(Frame frame, int[] slots, bool[] isBound)
{
    private readonly long[] _cells = frame.Cells;

    public Frame Frame => frame;

    public int[] Slots => slots;

    public int Count => slots.Length;

    public long this[int column] => _cells[slots[column]];

    /// <summary>The row is to be stored, so its lists get entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<long> row)
    {
        for (var column = 0; column < slots.Length; column++)
        {
            var cell = _cells[slots[column]];
            row[column] = cell == Frame.Loose ? frame.File(slots[column]) : cell;
        }
    }

    public void Load(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++) _cells[slots[column]] = row[column];
    }

    /// <summary>Binds the free slots to a row, and tells whether the others agree with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++)
        {
            if (!isBound[column]) _cells[slots[column]] = row[column];
            else if (_cells[slots[column]] != row[column]) return false;
        }
        return true;
    }
}
