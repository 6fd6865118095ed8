using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow.Tables;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// A link of a rule's pipeline. The values are in the rule's <b>frame</b>, which has a slot for each variable and constant, so a
/// push carries only a rank and a signed weight. Only relations loop, and they queue, so no pipeline is entered twice at once.
/// </summary>
internal abstract class Operator
{
    public abstract void Push(long rank, long weight);
}

/// <summary>Some slots of a frame, as the columns of a row.</summary>
/// <param name="frame">The frame.</param>
/// <param name="slots">For each column.</param>
/// <param name="isBound">For each column, whether its slot has a value by the time that <see cref="Match"/> gets there.</param>
internal sealed class Columns(long[] frame, int[] slots, bool[] isBound)
{
    public int Count => slots.Length;

    public long this[int column] => frame[slots[column]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<long> row)
    {
        for (var column = 0; column < slots.Length; column++) row[column] = frame[slots[column]];
    }

    public void Load(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++) frame[slots[column]] = row[column];
    }

    /// <summary>Binds the free slots to a row, and tells whether the others agree with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Match(ReadOnlySpan<long> row)
    {
        for (var column = 0; column < slots.Length; column++)
        {
            if (!isBound[column]) frame[slots[column]] = row[column];
            else if (frame[slots[column]] != row[column]) return false;
        }
        return true;
    }
}

/// <summary>Where facts enter a pipeline.</summary>
internal sealed class Reader(Columns pattern, Operator next, Effort effort)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(ReadOnlySpan<long> row, long rank, long weight)
    {
        effort.Spend();
        if (pattern.Match(row)) next.Push(rank, weight);
    }
}

/// <summary>Where a pipeline ends.</summary>
internal sealed class Derive(Columns head, Relation relation) : Operator
{
    private readonly long[] _row = new long[head.Count];

    public override void Push(long rank, long weight)
    {
        head.CopyTo(relation is GrowingRelation growing ? growing.NextRow() : _row);
        if (relation is RankedRelation ranked) ranked.Add(_row, rank, weight);
    }
}

internal sealed class Filter(Func<bool> holds, Operator next) : Operator
{
    public override void Push(long rank, long weight)
    {
        if (holds()) next.Push(rank, weight);
    }
}

internal sealed class ForEach(Func<IEnumerable<long>> values, Columns target, Operator next) : Operator
{
    public override void Push(long rank, long weight)
    {
        foreach (var value in values())
        {
            if (target.Match([value])) next.Push(rank, weight);
        }
    }
}
