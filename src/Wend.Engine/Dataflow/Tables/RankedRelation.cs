using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Engine.Paths.Views;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// For a view. As in <see cref="Paths.Views.RankedReachability"/>, a fact has a rank, and stands only while it has a derivation
/// from lower ranks, which no cycle can give itself. A step first takes derivations away, on all workers, and then only adds
/// them.
/// </summary>
internal class RankedRelation(int width, QueryBudget budget) : Relation(width, budget)
{
    private readonly QueryBudget _budget = budget;
    private readonly Queue<int> _waiting = [];
    private readonly List<int> _touched = [];
    private Fact[] _facts = [];

    public override bool IsTouched => _touched.Count > 0;

    public override IEnumerable<int> Facts => Enumerable.Range(0, Rows.Bound).Where(Stands);

    public override IEnumerable<int> Changes(bool isAdded) =>
        _touched.Where(number => _facts[number].Stands == isAdded && _facts[number].Stood != isAdded);

    public override void Add(ReadOnlySpan<long> row, long rank, long weight)
    {
        var number = Rows.Add(row);
        RowSet.Grow(ref _facts, number, _budget);
        ref var fact = ref _facts[number];
        fact.Derivations += weight;
        fact.HighestSupport = Math.Max(fact.HighestSupport, Checked(rank));
        Debug.Assert(fact.Derivations >= 0, "a derivation goes only after it has come");

        if (!fact.Stands)
        {
            Touch(number);
            if (weight > 0) Offer(number);
        }
        else if (rank < fact.Rank)
        {
            fact.FromBelow += weight;
            if (fact.FromBelow == 0) Retract(number);
        }
    }

    /// <summary>
    /// Brings back, with a higher rank, what was retracted but can still be derived. For between the two phases.
    /// </summary>
    public virtual void Revive()
    {
        for (var at = 0; at < _touched.Count; at++)
        {
            if (CanRise(_touched[at])) Offer(_touched[at]);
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
            Debug.Assert(!fact.Stands || fact.Derivations > 0, "a fact stands on a derivation");
            if (fact.Derivations == 0) Forget(number);
            fact = fact.Derivations == 0 ? default : fact with { Stood = fact.Stands, IsTouched = false };
        }
        _touched.Clear();
        _touched.Capacity = Math.Min(_touched.Capacity, 1024);
        _waiting.TrimExcess();
    }

    protected bool Stands(int number) => _facts[number].Stands;

    protected bool CanRise(int number) => _facts[number] is { Stands: false, Derivations: > 0 };

    /// <summary>For a fact that has a derivation, but does not stand.</summary>
    protected virtual void Offer(int number) => Raise(number);

    protected virtual void Retract(int number) => Flip(number);

    protected virtual void Forget(int number) => Rows.Remove(number);

    protected void Raise(int number)
    {
        ref var fact = ref _facts[number];
        (fact.Rank, fact.FromBelow) = (fact.HighestSupport + 1, fact.Derivations);
        Flip(number);
    }

    // Ranks creep upwards as facts are revived. A view that has run out of them is filled again.
    private static int Checked(long rank) => rank < int.MaxValue ? (int)rank : throw new WorkBudgetException();

    // A fact flips at most once in each phase, so the queue need not say which way.
    private void Flip(int number)
    {
        Touch(number);
        _facts[number].Stands = !_facts[number].Stands;
        _waiting.Enqueue(number);
    }

    private void Touch(int number)
    {
        if (!_facts[number].IsTouched) _touched.Add(number);
        _facts[number].IsTouched = true;
    }

    /// <param name="Derivations">How many it has.</param>
    /// <param name="FromBelow">How many of them have a lower rank.</param>
    /// <param name="Rank">Above that of the derivations counted in <paramref name="FromBelow"/>.</param>
    /// <param name="HighestSupport">At least the rank of each derivation.</param>
    /// <param name="Stands">Whether it holds now.</param>
    /// <param name="Stood">Whether it held before the step.</param>
    /// <param name="IsTouched">Whether it is in the list of those that the step may have changed.</param>
    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private record struct Fact(
        long Derivations, long FromBelow, int Rank, int HighestSupport, bool Stands, bool Stood, bool IsTouched);
}
