using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// For a <c>min</c> or <c>max</c> inside recursion. A fact is passed on only if it is better than all that stand for its key,
/// best first, as in Dijkstra's search. One that is outdone later still stands, since it is true; the aggregate above picks the
/// best.
/// </summary>
internal sealed class BestRelation : RankedRelation
{
    private readonly int _column;
    private readonly Comparer<long> _bestFirst;
    private readonly PriorityQueue<int, long> _offered;
    private readonly long[] _key;

    // The numbers of all facts by their other columns, and of the best that stands.
    private readonly KeyedRows _candidates;
    private readonly KeyedRows _best;
    private readonly List<int> _retracted = [];

    public BestRelation(int width, Extremum extremum, Symbols symbols, QueryBudget budget)
        : base(width, budget)
    {
        int Compare(long left, long right) => Symbols.IsWhole(left) && Symbols.IsWhole(right)
            ? left.CompareTo(right)
            : Accumulator.Order.Compare(symbols.ValueOf(left), symbols.ValueOf(right));
        _column = extremum.Column;
        _bestFirst = Comparer<long>.Create(extremum.IsGreatest ? (left, right) => Compare(right, left) : Compare);
        _offered = new(_bestFirst);
        _key = new long[width];
        (_candidates, _best) = (new(width - 1, width, budget), new(width - 1, width, budget));
    }

    public override void Revive()
    {
        foreach (var lost in _retracted)
        {
            var numbers = _candidates.RowsOf(KeyOf(lost).AsSpan(..^1)).ConvertAll(row => (int)row[^1]);
            foreach (var number in numbers.Where(Stands)) TryMakeBest(number);
            foreach (var number in numbers.Where(CanRise)) Offer(number);
        }
        _retracted.Clear();
    }

    public override bool Drain()
    {
        var hadAny = base.Drain() || _offered.Count > 0;
        while (_offered.TryDequeue(out var number, out _))
        {
            if (!CanRise(number) || !TryMakeBest(number)) continue;
            Raise(number);
            base.Drain();
        }
        return hadAny;
    }

    protected override void Offer(int number)
    {
        if (!_candidates.Contains(KeyOf(number))) _candidates.Add(_key, 1);
        _offered.Enqueue(number, Rows[number][_column]);
    }

    protected override void Retract(int number)
    {
        base.Retract(number);
        if (!_best.Contains(KeyOf(number))) return;

        _best.Add(_key, -1);
        _retracted.Add(number);
    }

    protected override void Forget(int number)
    {
        _candidates.Add(KeyOf(number), -1);
        base.Forget(number);
    }

    private bool TryMakeBest(int number)
    {
        var first = _best.First(KeyOf(number).AsSpan(..^1));
        if (first != KeyedRows.None)
        {
            var best = (int)_best[first][^1];
            if (_bestFirst.Compare(Rows[best][_column], Rows[number][_column]) <= 0) return false;
            _best.Add(KeyOf(best), -1);
        }
        _best.Add(KeyOf(number), 1);
        return true;
    }

    /// <summary>A fact's other columns, and its number. Valid until the next call.</summary>
    private long[] KeyOf(int number)
    {
        Rows[number][.._column].CopyTo(_key);
        Rows[number][(_column + 1)..].CopyTo(_key.AsSpan(_column));
        _key[^1] = number;
        return _key;
    }
}
