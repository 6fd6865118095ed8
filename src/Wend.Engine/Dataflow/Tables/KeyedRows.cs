using System.Diagnostics;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>Weighted rows, found by their first columns. No row is kept with weight zero.</summary>
internal sealed class KeyedRows(int keyWidth, int width, QueryBudget budget)
{
    public const int None = -1;

    private readonly RowSet _keys = new(keyWidth, budget);
    private readonly RowSet _rows = new(width, budget);

    // By key, its newest row plus one. The rows of a key form a list.
    private int[] _firsts = [];
    private (long Weight, int Previous, int Next)[] _links = [];

    public ReadOnlySpan<long> this[int row] => _rows[row];

    public long WeightOf(int row) => _links[row].Weight;

    public bool Contains(ReadOnlySpan<long> row) => _rows.Find(row) >= 0;

    public int First(ReadOnlySpan<long> key) => _keys.Find(key) is >= 0 and var number ? _firsts[number] - 1 : None;

    public int Next(int row) => _links[row].Next;

    /// <summary>Copies, so that the table may change while they are read.</summary>
    public List<long[]> RowsOf(ReadOnlySpan<long> key)
    {
        List<long[]> rows = [];
        for (var row = First(key); row != None; row = Next(row)) rows.Add([.. this[row]]);
        return rows;
    }

    /// <summary>Returns the row's new weight.</summary>
    public long Add(ReadOnlySpan<long> row, long weight)
    {
        Debug.Assert(weight != 0, "no row is kept with weight zero");
        var number = _rows.Add(row);
        RowSet.Grow(ref _links, number, budget);
        var before = _links[number].Weight;
        var after = before + weight;
        _links[number].Weight = after;
        if (before == 0) Link(number, row[..keyWidth]);
        else if (after == 0) Unlink(number, row[..keyWidth]);
        return after;
    }

    private void Link(int row, ReadOnlySpan<long> key)
    {
        var keyNumber = _keys.Add(key);
        RowSet.Grow(ref _firsts, keyNumber, budget);
        var next = _firsts[keyNumber] - 1;
        (_links[row].Previous, _links[row].Next) = (None, next);
        if (next != None) _links[next].Previous = row;
        _firsts[keyNumber] = row + 1;
    }

    private void Unlink(int row, ReadOnlySpan<long> key)
    {
        var (_, previous, next) = _links[row];
        if (next != None) _links[next].Previous = previous;
        if (previous != None)
        {
            _links[previous].Next = next;
        }
        else
        {
            var keyNumber = _keys.Find(key);
            Debug.Assert(_firsts[keyNumber] == row + 1, "a row with none before it is the first of its key");
            _firsts[keyNumber] = next + 1;
            if (next == None) _keys.Remove(keyNumber);
        }
        _rows.Remove(row);
    }
}
