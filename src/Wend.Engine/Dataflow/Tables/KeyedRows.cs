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
        var number = _rows.Add(row);
        RowSet.Grow(ref _links, number, budget);
        ref var link = ref _links[number];
        var (before, after) = (link.Weight, link.Weight += weight);
        if (before != 0 && after != 0) return after;

        var key = _keys.Add(row[..keyWidth]);
        RowSet.Grow(ref _firsts, key, budget);
        if (before == 0)
        {
            (link.Previous, link.Next, _firsts[key]) = (None, _firsts[key] - 1, number + 1);
            if (link.Next != None) _links[link.Next].Previous = number;
            return after;
        }
        if (link.Next != None) _links[link.Next].Previous = link.Previous;
        if (link.Previous != None) _links[link.Previous].Next = link.Next;
        else if ((_firsts[key] = link.Next + 1) == 0) _keys.Remove(key);
        _rows.Remove(number);
        return after;
    }
}
