namespace Wend.Graph.Budgets;

/// <summary>The state of the heap, in bytes.</summary>
/// <param name="Limit">The most that it may have: the runtime's limit, the container's, or the machine's memory.</param>
/// <param name="Used">What it holds, with any garbage that is not yet collected.</param>
/// <param name="Allocated">All that the process has ever allocated.</param>
internal readonly record struct HeapReading(long Limit, long Used, long Allocated);

internal interface IHeap
{
    HeapReading Read();

    /// <summary>Has the garbage collected while the program goes on.</summary>
    void StartCollecting();

    /// <summary>Pauses the program until all garbage is collected.</summary>
    void Collect();
}

internal sealed class ProcessHeap : IHeap
{
    public static long Limit { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public HeapReading Read() => new(Limit, GC.GetTotalMemory(forceFullCollection: false), GC.GetTotalAllocatedBytes());

    public void StartCollecting() => GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: false);

    public void Collect() => GC.Collect();
}
