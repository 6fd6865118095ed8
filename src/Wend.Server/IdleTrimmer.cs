using Microsoft.Extensions.Hosting;

namespace Wend.Server;

/// <summary>
/// Gives memory back to the system once the server falls idle after heavy work. The collector runs only when more is needed, so
/// the leavings of a load, which are several times its result, would otherwise stay resident.
/// </summary>
internal sealed class IdleTrimmer : BackgroundService
{
    private const long MostWhileIdle = 1 << 20;
    private const long LeastWorthTrimming = 128 << 20;

    /// <summary>Compacting more could pause a member for long enough to be taken for dead.</summary>
    private const long LargestHeap = 1L << 30;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(4));
        for (long atTick = 0, atTrim = 0; await timer.WaitForNextTickAsync(stoppingToken); atTick = GC.GetTotalAllocatedBytes())
        {
            var (allocated, heap) = (GC.GetTotalAllocatedBytes(), GC.GetTotalMemory(forceFullCollection: false));
            if (allocated - atTick > MostWhileIdle || allocated - atTrim < Math.Max(LeastWorthTrimming, heap / 2)
                || heap > LargestHeap)
            {
                continue;
            }
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            atTrim = allocated;
        }
    }
}
