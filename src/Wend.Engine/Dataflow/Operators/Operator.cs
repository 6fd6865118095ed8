using System.Runtime.CompilerServices;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// A link of a rule's pipeline. The values are in the rule's <see cref="Frame"/>, so a push carries only a rank and a signed
/// weight. Only relations loop, and they queue, so no pipeline is entered twice at once.
/// </summary>
internal abstract class Operator
{
    public abstract void Push(long rank, long weight);
}

/// <summary>Something in a stratum that pushes by itself in each step: first what goes, and then what comes.</summary>
internal interface IStepped
{
    /// <summary>Whether it may have anything to push in this step of a view.</summary>
    bool IsStirred { get; }

    /// <summary>In a query, nothing goes, and this is called only to add.</summary>
    void Apply(bool isAdding);
}

/// <summary>Something that holds on to a step's data.</summary>
internal interface IStepBound
{
    void EndStep();
}

/// <summary>Where facts enter a pipeline.</summary>
internal sealed class Reader(Columns pattern, Operator next, Effort effort) : IReader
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
        if (relation is GrowingRelation growing)
        {
            head.CopyTo(growing.NextRow());
            return;
        }
        head.CopyTo(_row);
        relation.Add(_row, rank, weight);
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

internal sealed class SetList(Func<Value[]> list, Frame frame, int slot, Operator next) : Operator
{
    public override void Push(long rank, long weight)
    {
        frame.Set(slot, list());
        next.Push(rank, weight);
    }
}

/// <summary>Runs an <see cref="EachGoal"/>, whose item and position are the two columns.</summary>
internal sealed class Unnest(Func<Value[]> list, bool keepsEmpty, Columns target, Operator next, Effort effort) : Operator
{
    public override void Push(long rank, long weight)
    {
        var values = list();
        for (var at = 0; at < Math.Max(values.Length, keepsEmpty ? 1 : 0); at++)
        {
            effort.Spend();
            target.Frame.Set(target.Slots[0], values.Length <= 1 ? values : [values[at]]);
            target.Frame.Words[target.Slots[1]] = Symbols.OfWhole(at);
            next.Push(rank, weight);
        }
    }
}

/// <summary>Notes that a binding has got to the end of a pipeline, so that a join which only needs one can stop.</summary>
internal sealed class Finish(Operator next) : Operator
{
    public bool WasReached { get; set; }

    public override void Push(long rank, long weight)
    {
        WasReached = true;
        next.Push(rank, weight);
    }
}

/// <summary>For a query that only counts a predicate's facts: passes them on as one weight.</summary>
internal sealed class Counting(Relation relation, Operator next) : IStepped
{
    public bool IsStirred => true;

    public void Apply(bool isAdding)
    {
        if (relation.Rows.Count > 0) next.Push(0, relation.Rows.Count);
    }
}
