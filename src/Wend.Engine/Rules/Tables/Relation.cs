namespace Wend.Engine.Rules.Tables;

/// <summary>
/// One worker's share of a predicate's facts. It takes derivations, and passes each fact on once when it comes or goes. Facts wait
/// in a queue, so each derivation is found just once, by its last premise: this is semi-naive evaluation, a fact at a time.
/// </summary>
internal abstract class Relation(int width, QueryBudget budget)
{
    public RowSet Rows { get; } = new(width, budget);

    /// <summary>The atoms of its own stratum that read it. Later strata read its net changes.</summary>
    public List<Operators.Reader> Readers { get; } = [];

    /// <summary>The numbers of the facts that the step added, or else removed. For when the stratum is done.</summary>
    public abstract IEnumerable<int> Changes(bool isAdded);

    /// <summary>Counts derivations, whose rank is the highest among their premises of this stratum.</summary>
    public abstract void Add(ReadOnlySpan<long> row, long rank, long weight);

    /// <summary>Passes on what is waiting, and tells whether there was any.</summary>
    public abstract bool Drain();

    protected void Tell(int number, long rank, long weight)
    {
        foreach (var reader in Readers) reader.Read(Rows[number], rank, weight);
    }
}

/// <summary>For a query, in which facts only come. Their numbers are the queue.</summary>
internal sealed class GrowingRelation(int width, QueryBudget budget) : Relation(width, budget)
{
    /// <summary>Rows are looked up in batches, so that their cache misses overlap.</summary>
    private const int BatchLength = 32;

    private readonly long[] _batch = new long[BatchLength * width];
    private readonly int[] _hashes = new int[BatchLength];
    private int _batchCount;
    private int _toldCount;

    public override IEnumerable<int> Changes(bool isAdded) => Enumerable.Range(0, isAdded ? Rows.Count : 0);

    public override void Add(ReadOnlySpan<long> row, long rank, long weight)
    {
        for (var column = 0; column < row.Length; column++) _batch[(_batchCount * row.Length) + column] = row[column];
        Rows.Prefetch(_hashes[_batchCount] = RowSet.HashOf(row));
        if (++_batchCount == BatchLength) Flush();
    }

    public override bool Drain()
    {
        var before = _toldCount;
        for (Flush(); _toldCount < Rows.Bound; Flush())
        {
            while (_toldCount < Rows.Bound) Tell(_toldCount++, 0, 1);
        }
        return _toldCount > before;
    }

    private void Flush()
    {
        for (var at = 0; at < _batchCount; at++) Rows.Add(_batch.AsSpan(at * Rows.Width, Rows.Width), _hashes[at]);
        _batchCount = 0;
    }
}
