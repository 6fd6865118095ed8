using System.Runtime.CompilerServices;
using Wend.Engine.Values;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// The values of one rule's variables and constants, each in a slot. A list that a term has just given is <b>loose</b>: it has no
/// entry in <see cref="Symbols"/> unless it comes to be stored, so that what only passes through leaves nothing behind.
/// </summary>
internal sealed class Frame(long[] words, Symbols symbols)
{
    /// <summary>Stands in the slot of a loose list. No value is this.</summary>
    public const long Loose = Symbols.Nothing;

    // By slot: the list last seen in it, and the word that stood for that.
    private readonly (Value[]? List, long Word)[] _lists = new (Value[]?, long)[words.Length];
    private readonly (Value[]? List, long Word)[] _lastInterned = new (Value[]?, long)[words.Length];

    public long[] Words => words;

    public void Set(int slot, Value[] list)
    {
        words[slot] = Loose;
        _lists[slot] = (list, Loose);
    }

    public Value[] ListAt(int slot)
    {
        ref var known = ref _lists[slot];
        if (known.List is null || known.Word != words[slot]) known = (symbols.ListOf(words[slot]), words[slot]);
        return known.List;
    }

    /// <summary>Gives a slot's list an entry, if it is loose, and returns the slot's word.</summary>
    public long Intern(int slot)
    {
        if (words[slot] != Loose) return words[slot];

        // A long list mostly comes for many bindings in turn.
        var list = _lists[slot].List!;
        if (_lastInterned[slot].List != list) _lastInterned[slot] = (list, symbols.OfList(list));
        _lists[slot] = _lastInterned[slot];
        return words[slot] = _lists[slot].Word;
    }
}

/// <summary>Some slots of a frame, as the columns of a row.</summary>
/// <param name="frame">The frame.</param>
/// <param name="slots">For each column.</param>
/// <param name="isBound">For each column, whether its slot has a value by the time that <see cref="Match"/> gets there.</param>
internal sealed class Columns(Frame frame, int[] slots, bool[] isBound)
{
    private readonly long[] _words = frame.Words;

    public Frame Frame => frame;

    public int[] Slots => slots;

    public int Count => slots.Length;

    public long this[int column] => _words[slots[column]];

    /// <summary>The row is to be stored, so its lists get entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<long> row)
    {
        for (var column = 0; column < slots.Length; column++)
        {
            var word = _words[slots[column]];
            row[column] = word == Frame.Loose ? frame.Intern(slots[column]) : word;
        }
    }

    public void Load(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++) _words[slots[column]] = row[column];
    }

    /// <summary>Binds the free slots to a row, and tells whether the others agree with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++)
        {
            if (!isBound[column]) _words[slots[column]] = row[column];
            else if (_words[slots[column]] != row[column]) return false;
        }
        return true;
    }
}
