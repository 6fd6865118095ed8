using Wend.Graph;

namespace Wend.Engine;

/// <summary>What may stop one participant in a query: being cancelled, or using too much memory.</summary>
internal sealed class QueryBudget(Limits limits, CancellationToken cancellation)
{
    private readonly long _maxBytes = limits[Limit.QueryMemory] << 20;
    private long _bytes;

    /// <summary>Called often enough in every long loop that a query stops within milliseconds.</summary>
    public void CheckCancelled() => cancellation.ThrowIfCancellationRequested();

    /// <summary>Accounts for memory that grows with the data, before it is allocated.</summary>
    public void Charge(long bytes)
    {
        if ((_bytes += bytes) > _maxBytes) throw limits.Exceeded(Limit.QueryMemory);
    }
}
