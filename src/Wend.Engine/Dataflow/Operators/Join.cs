using System.Diagnostics;
using Wend.Engine.Dataflow.Tables;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// A hash join of the bindings so far, on the left, with an atom's facts. Either side is inserted and then meets the other, so
/// each pair is found once in whatever order they come. If it is negated, it passes the bindings that meet nothing.
/// </summary>
/// <param name="key">What both sides bind.</param>
/// <param name="carried">What is kept of a binding, or null if the right side is complete before any comes.</param>
/// <param name="found">What the right side binds besides the key.</param>
/// <param name="isNegated">Whether the atom is. It then has no <paramref name="found"/> columns.</param>
/// <param name="next">Takes the results.</param>
/// <param name="effort">Is told of the work.</param>
internal sealed class Join(Columns key, Columns? carried, Columns found, bool isNegated, Operator next, Effort effort) : Operator
{
    // On both sides, a row is the key, the other columns, and a rank.
    private readonly long[] _leftRow = new long[key.Count + (carried?.Count ?? 0) + 1];
    private readonly long[] _rightRow = new long[key.Count + found.Count + 1];

    private KeyedRows Left { get; } = new(key.Count, key.Count + (carried?.Count ?? 0) + 1, effort.Budget);

    private KeyedRows Right { get; } = new(key.Count, key.Count + found.Count + 1, effort.Budget);

    /// <summary>If set, one match that gets there is as good as all.</summary>
    public Finish? Enough { get; init; }

    /// <summary>Takes the right side from the frame.</summary>
    public Operator RightInput => new RightSide(this);

    public override void Push(long rank, long weight)
    {
        if (carried is null) key.CopyTo(_leftRow);
        else Left.Add(Fill(_leftRow, carried, rank), weight);

        var match = Right.First(_leftRow.AsSpan(0, key.Count));
        if (isNegated && match == KeyedRows.None) next.Push(rank, weight);

        Enough?.WasReached = false;
        for (; !isNegated && match != KeyedRows.None && Enough?.WasReached != true; match = Right.Next(match))
        {
            effort.Spend();
            var row = Right[match];
            if (found.Match(row[key.Count..])) next.Push(Math.Max(rank, row[^1]), weight * Right.WeightOf(match));
        }
    }

    private void ChangeRight(ReadOnlySpan<long> row, long weight)
    {
        var sum = Right.Add(row, weight);
        Debug.Assert(!isNegated || sum >= 0, "a fact goes only after it has come");

        // A negated atom blocks from its key's first fact until its last has gone.
        if (isNegated) weight = sum == weight ? -1 : sum == 0 ? 1 : 0;
        if (carried is null || weight == 0) return;

        key.Load(row);
        for (var match = Left.First(row[..key.Count]); match != KeyedRows.None; match = Left.Next(match))
        {
            effort.Spend();
            var binding = Left[match];
            carried.Load(binding[key.Count..]);
            if (found.Match(row[key.Count..])) next.Push(Math.Max(binding[^1], row[^1]), weight * Left.WeightOf(match));
        }
    }

    private long[] Fill(long[] row, Columns rest, long rank)
    {
        key.CopyTo(row);
        rest.CopyTo(row.AsSpan(key.Count));
        row[^1] = rank;
        return row;
    }

    private void PushRight(long rank, long weight) => ChangeRight(Fill(_rightRow, found, rank), weight);

    private sealed class RightSide(Join join) : Operator
    {
        public override void Push(long rank, long weight) => join.PushRight(rank, weight);
    }
}
