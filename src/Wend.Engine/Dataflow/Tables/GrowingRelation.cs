using System.Runtime.CompilerServices;
using Wend.Engine.Runtime;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// For a query, in which facts only come, so their numbers are the queue. Filing a fact is mostly waiting for memory, and takes
/// as long as deriving it. So facts are filed in batches, and a large batch on another core while the next is derived.
/// </summary>
internal sealed class GrowingRelation(int width, QueryBudget budget) : Relation(width, budget)
{
    private const int LargestBatch = 4096;

    /// <summary>Bounds the memory of what is derived but not yet filed.</summary>
    private const int MostWaiting = 256;

    /// <summary>How many rows ahead their slots are fetched.</summary>
    private const int Lead = 16;

    private readonly int _width = width;
    private readonly Queue<Task<(long[] Cells, int Count)>> _filing = [];
    private Task _lastFiling = Task.CompletedTask;
    private long[] _batch = [];
    private int _batchCount;
    private int _batchRoom;

    // While batches are being filed, only these rows may be read.
    private long[] _filed = [];
    private int _filedCount;
    private int _toldCount;

    public override IEnumerable<int> Changes(bool isAdded) => Enumerable.Range(0, isAdded ? Rows.Count : 0);

    public override void Add(ReadOnlySpan<long> row, long rank, long weight) => row.CopyTo(NextRow());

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
            if (Readers.Count == 0) _toldCount = _filedCount;
            while (_toldCount < _filedCount) Tell(_filed.AsSpan(_toldCount++ * _width, _width), 0, 1);
            if (_filing.Count > 0) AwaitOldest();
            else if (_batchCount > 0) ((_filed, _filedCount), _batchCount) = (File(_batch, _batchCount), 0);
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
        if (_filing.Count == MostWaiting) AwaitOldest();
        var filing = FileAfterAsync(_lastFiling, _batch);
        _filing.Enqueue(filing);
        (_lastFiling, _batch, _batchCount) = (filing, GC.AllocateUninitializedArray<long>(_batch.Length), 0);
    }

    private void AwaitOldest() => (_filed, _filedCount) = _filing.Dequeue().GetAwaiter().GetResult();

    private async Task<(long[] Cells, int Count)> FileAfterAsync(Task earlier, long[] batch)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        return File(batch, LargestBatch);
    }

    private (long[] Cells, int Count) File(long[] batch, int count)
    {
        var (rows, width) = (Rows, _width);
        Span<int> hashes = stackalloc int[Lead];
        for (var at = 0; at < count + Math.Min(count, Lead); at++)
        {
            var behind = at - Math.Min(count, Lead);
            if (behind >= 0) rows.Add(batch.AsSpan(behind * width, width), hashes[behind & (Lead - 1)]);
            if (at < count) rows.Prefetch(hashes[at & (Lead - 1)] = RowSet.HashOf(batch.AsSpan(at * width, width)));
        }
        return (rows.Cells, rows.Bound);
    }
}
