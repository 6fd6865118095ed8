using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// For a view. As in <see cref="Paths.Views.RankedReachability"/>, a fact has a rank, and stands only while it has a derivation from
/// lower ranks, which no cycle can give itself. A step first takes derivations away, on all workers, and then only adds them.
/// </summary>
internal sealed class RankedRelation(int width, QueryBudget budget) : Relation(width, budget)
{
    private readonly QueryBudget _budget = budget;
    private readonly Queue<int> _waiting = [];
    private readonly List<int> _touched = [];
    private Fact[] _facts = [];

    public override IEnumerable<int> Changes(bool isAdded) =>
        _touched.Where(number => _facts[number].Stands == isAdded && _facts[number].Stood != isAdded);

    public override void Add(ReadOnlySpan<long> row, long rank, long weight)
    {
        var number = Rows.Add(row);
        RowSet.Grow(ref _facts, number, _budget);
        ref var fact = ref _facts[number];
        fact.Derivations += weight;
        fact.HighestSupport = Math.Max(fact.HighestSupport, rank);
        if (weight > 0 && !fact.Stands) Raise(number, rank);
        else if (fact.Stands && rank < fact.Rank && (fact.FromBelow += weight) == 0) Flip(number);
    }

    /// <summary>
    /// Brings back, with a higher rank, what was retracted but can still be derived. For between the two phases.
    /// </summary>
    public void Revive()
    {
        for (var at = 0; at < _touched.Count; at++)
        {
            if (_facts[_touched[at]] is { Stands: false, Derivations: > 0 } fact) Raise(_touched[at], fact.HighestSupport);
        }
    }

    public override bool Drain()
    {
        var hadAny = _waiting.Count > 0;
        while (_waiting.TryDequeue(out var number)) Tell(Rows[number], _facts[number].Rank, _facts[number].Stands ? 1 : -1);
        return hadAny;
    }

    public void EndStep()
    {
        foreach (var number in _touched)
        {
            ref var fact = ref _facts[number];
            if (!fact.Stands) Rows.Remove(number);
            fact = fact.Stands ? fact with { Stood = true, IsTouched = false } : default;
        }
        _touched.Clear();
        _touched.Capacity = Math.Min(_touched.Capacity, 1024);
    }

    private void Raise(int number, long highestSupport)
    {
        ref var fact = ref _facts[number];
        (fact.Rank, fact.HighestSupport, fact.FromBelow) = (highestSupport + 1, highestSupport, fact.Derivations);
        Flip(number);
    }

    // A fact flips at most once in each phase, so the queue need not say which way.
    private void Flip(int number)
    {
        ref var fact = ref _facts[number];
        if (!fact.IsTouched) _touched.Add(number);
        (fact.IsTouched, fact.Stands) = (true, !fact.Stands);
        _waiting.Enqueue(number);
    }

    /// <param name="Rank">Above that of the derivations counted in <paramref name="FromBelow"/>.</param>
    /// <param name="HighestSupport">At least the rank of each derivation.</param>
    /// <param name="Derivations">How many it has.</param>
    /// <param name="FromBelow">How many of them have a lower rank.</param>
    /// <param name="Stands">Whether it holds now.</param>
    /// <param name="Stood">Whether it held before the step.</param>
    /// <param name="IsTouched">Whether it has flipped in this step.</param>
    private record struct Fact(
        long Rank, long HighestSupport, long Derivations, long FromBelow, bool Stands, bool Stood, bool IsTouched);
}
