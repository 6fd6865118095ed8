using Wend.Graph;

namespace Wend.Engine;

/// <summary>What may stop one participant in a query: being cancelled, or using too much memory.</summary>
internal sealed class QueryBudget(Limits limits, CancellationToken cancellation)
{
    private readonly long _maxBytes = limits[Limit.QueryMemory] << 20;
    private long _bytes;

    public long Bytes => _bytes;

    /// <summary>What outlives a query is stopped by whichever query is working on it.</summary>
    public CancellationToken Cancellation { get; set; } = cancellation;

    /// <summary>Called often enough in every long loop that a query stops within milliseconds.</summary>
    public void CheckCancelled() => Cancellation.ThrowIfCancellationRequested();

    /// <summary>Checks that something short-lived fits.</summary>
    public void CheckRoom(long bytes)
    {
        if (_bytes + bytes > _maxBytes) throw limits.Exceeded(Limit.QueryMemory);
    }

    /// <summary>Accounts for memory that grows with the data, before it is allocated.</summary>
    public void Charge(long bytes)
    {
        CheckRoom(bytes);
        Interlocked.Add(ref _bytes, bytes);
    }
}
