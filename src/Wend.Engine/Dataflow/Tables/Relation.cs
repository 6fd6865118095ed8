using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>Takes facts as they come, or with a negative weight as they go.</summary>
internal interface IReader
{
    void Read(ReadOnlySpan<long> row, long rank, long weight);
}

/// <summary>
/// One worker's share of a predicate's facts. It takes derivations, and passes each fact on once when it comes or goes. Facts
/// wait in a queue, so each derivation is found just once, by its last premise: this is semi-naive evaluation, a fact at a time.
/// </summary>
internal abstract class Relation(int width, QueryBudget budget)
{
    public RowSet Rows { get; } = new(width, budget);

    /// <summary>The atoms of its own stratum that read it. Later strata read its net changes.</summary>
    public List<IReader> Readers { get; } = [];

    /// <summary>Whether the step under way may have changed it.</summary>
    public virtual bool IsTouched => true;

    /// <summary>The numbers of all its facts. For when the stratum is done.</summary>
    public virtual IEnumerable<int> Facts => Changes(isAdded: true);

    /// <summary>The numbers of the facts that the step added, or else removed. For when the stratum is done.</summary>
    public abstract IEnumerable<int> Changes(bool isAdded);

    /// <summary>Counts derivations, whose rank is the highest among their premises of this stratum.</summary>
    public abstract void Add(ReadOnlySpan<long> row, long rank, long weight);

    /// <summary>Passes on what is waiting, and tells whether there was any.</summary>
    public abstract bool Drain();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Tell(ReadOnlySpan<long> row, long rank, long weight)
    {
        foreach (var reader in CollectionsMarshal.AsSpan(Readers)) reader.Read(row, rank, weight);
    }
}
