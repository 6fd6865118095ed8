using System.Runtime.CompilerServices;
using Wend.Graph;
using Wend.Graph.Budgets;

namespace Wend.Engine.Runtime;

/// <summary>
/// One worker's or coordinator's account with its request's <see cref="Budget"/>. It holds what the engine knows that it will
/// allocate to the limit on a query's memory, before that is allocated. The scheduler catches the rest afterwards.
/// </summary>
internal sealed class QueryBudget(Limits limits, CancellationToken cancellation)
{
    private readonly long _maxBytes = limits[Limit.QueryMemory] << 20;
    private long _bytes;
    private long _reportedBytes;
    private int _lastBeat;
    private bool _isScratch;

    /// <summary>Whether it is a view's, whose spare room costs more than growing often does.</summary>
    public bool IsLasting { get; init; }

    public long Bytes => _bytes;

    /// <summary>What outlives a query is stopped by whichever query is working on it.</summary>
    public CancellationToken Cancellation { get; set; } = cancellation;

    /// <summary>Called often enough in every long loop that a query stops, or gives way, within milliseconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckCancelled()
    {
        Cancellation.ThrowIfCancellationRequested();
        if (_lastBeat != Beat.Count) PassCheckpoint();
    }

    /// <summary>An account for something that is soon dropped whole. It has the room that is left in this one.</summary>
    public QueryBudget ForScratch() => new(limits, Cancellation) { _bytes = _bytes, _isScratch = true };

    /// <summary>Checks that something short-lived fits.</summary>
    public void CheckRoom(long bytes)
    {
        if (_bytes + bytes > _maxBytes) throw limits.Exceeded(Limit.QueryMemory);
        CheckCancelled();
    }

    /// <summary>Accounts for memory that grows with the data, before it is allocated.</summary>
    public void Charge(long bytes)
    {
        CheckRoom(bytes);
        if (bytes >= Job.MostSmallBytes) Budget.Reserve(bytes);
        Interlocked.Add(ref _bytes, bytes);
    }

    // The beat is noted last, so that while one thread waits here, the query's other threads come here too.
    private void PassCheckpoint()
    {
        var beat = Beat.Count;
        var bytes = _bytes;
        if (!_isScratch) Budget.Current?.Job.CountKept(bytes - Interlocked.Exchange(ref _reportedBytes, bytes));
        Budget.Checkpoint();
        _lastBeat = beat;
    }
}
