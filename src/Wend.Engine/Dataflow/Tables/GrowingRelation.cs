using System.Diagnostics;
using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// For a query, in which facts only come, so their numbers are the queue. Inserting a fact is mostly waiting for memory, and
/// takes as long as deriving it. So facts are inserted in batches, and a large batch on another core while the next is derived.
/// </summary>
internal sealed class GrowingRelation(int width, QueryBudget budget) : Relation(width, budget)
{
    private const int LargestBatch = 4096;

    /// <summary>Bounds the memory of what is derived but not yet inserted.</summary>
    private const int MostWaiting = 256;

    /// <summary>How many rows ahead their slots are fetched.</summary>
    private const int Lead = 16;

    private readonly int _width = width;
    private readonly Queue<Task<(long[] Words, int Count)>> _insertions = [];
    private Task _lastInsertion = Task.CompletedTask;
    private long[] _batch = [];
    private int _batchCount;
    private int _batchRoom;

    // While batches are being inserted, only these rows may be read.
    private long[] _inserted = [];
    private int _insertedCount;
    private int _toldCount;

    public override IEnumerable<int> Changes(bool isAdded) => Enumerable.Range(0, isAdded ? Rows.Count : 0);

    public override void Add(ReadOnlySpan<long> row, long rank, long weight)
    {
        Debug.Assert(weight > 0, "in a query, facts only come");
        row.CopyTo(NextRow());
    }

    /// <summary>Room for a row, which counts as added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<long> NextRow()
    {
        if (_batchCount == _batchRoom) MakeRoom();
        return _batch.AsSpan(_batchCount++ * _width, _width);
    }

    public override bool Drain()
    {
        var before = _toldCount;
        while (true)
        {
            if (Readers.Count == 0) _toldCount = _insertedCount;
            while (_toldCount < _insertedCount) Tell(_inserted.AsSpan(_toldCount++ * _width, _width), 0, 1);
            if (_insertions.Count > 0) AwaitOldest();
            else if (_batchCount > 0) InsertBatchHere();
            else return _toldCount > before;
        }
    }

    private void MakeRoom()
    {
        if (_batchRoom < LargestBatch)
        {
            _batchRoom = Math.Max(8, 2 * _batchRoom);
            Array.Resize(ref _batch, _batchRoom * _width);
            return;
        }
        if (_insertions.Count == MostWaiting) AwaitOldest();
        var insertion = InsertAfterAsync(_lastInsertion, _batch);
        _insertions.Enqueue(insertion);
        (_lastInsertion, _batch, _batchCount) = (insertion, GC.AllocateUninitializedArray<long>(_batch.Length), 0);
    }

    private void InsertBatchHere()
    {
        Debug.Assert(_insertions.Count == 0, "one thread at a time inserts");
        (_inserted, _insertedCount) = Insert(_batch, _batchCount);
        _batchCount = 0;
    }

    private void AwaitOldest() => (_inserted, _insertedCount) = _insertions.Dequeue().GetAwaiter().GetResult();

    private async Task<(long[] Words, int Count)> InsertAfterAsync(Task earlier, long[] batch)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        return Insert(batch, LargestBatch);
    }

    private (long[] Words, int Count) Insert(long[] batch, int count)
    {
        var (rows, width) = (Rows, _width);
        Span<int> hashes = stackalloc int[Lead];
        for (var at = 0; at < count + Math.Min(count, Lead); at++)
        {
            var behind = at - Math.Min(count, Lead);
            if (behind >= 0) rows.Add(batch.AsSpan(behind * width, width), hashes[behind & (Lead - 1)]);
            if (at < count) rows.Prefetch(hashes[at & (Lead - 1)] = RowSet.HashOf(batch.AsSpan(at * width, width)));
        }
        return (rows.Words, rows.Bound);
    }
}
