using Wend.Graph.Budgets;

namespace Wend.Engine.Runtime;

/// <summary>Going through many small documents or rows is mostly waiting for memory, which cores can do side by side.</summary>
internal static class Cores
{
    /// <summary>For documents or rows.</summary>
    public static T[] Share<T>(int count, Func<Range, T> work) => Share(count, leastPart: 4096, work);

    /// <summary>
    /// Cuts a number of items into consecutive parts that are each worth a core, and gives the result for each.
    /// </summary>
    public static T[] Share<T>(int count, int leastPart, Func<Range, T> work)
    {
        var parts = Math.Clamp(count / leastPart, 1, Environment.ProcessorCount);
        Range PartAt(long part) => (int)(count * part / parts)..(int)(count * (part + 1) / parts);
        Task<T>[] others = [.. Enumerable.Range(1, parts - 1).Select(part => Start(() => work(PartAt(part))))];
        return [work(PartAt(0)), .. Task.WhenAll(others).GetAwaiter().GetResult()];
    }

    /// <summary>
    /// Does some work for each of a number of items that differ in cost, so each core takes the next when it is free.
    /// </summary>
    /// <param name="count">The number of items.</param>
    /// <param name="coreCount">This thread is core 0.</param>
    /// <param name="work">It is given the core and the item.</param>
    public static void Spread(int count, int coreCount, Action<int, int> work)
    {
        var next = 0;
        bool Drain(int core)
        {
            try
            {
                for (int item; (item = Interlocked.Increment(ref next) - 1) < count;) work(core, item);
                return true;
            }
            finally
            {
                // After a failure, the others stop too.
                Volatile.Write(ref next, count);
            }
        }

        Task<bool>[] others = [.. Enumerable.Range(1, coreCount - 1).Select(core => Start(() => Drain(core)))];
        Drain(0);

        // Waiting for one task runs it here if it has not begun, which is sooner than its thread wakes.
        foreach (var other in others) other.GetAwaiter().GetResult();
    }

    /// <summary>Starts work beside this thread's, for the same budget if there is one.</summary>
    public static Task<T> Start<T>(Func<T> work) => Budget.Current?.Fork(work) ?? Task.Run(work);

    public static List<T> Concat<T>(IReadOnlyCollection<List<T>> parts)
    {
        List<T> all = new(parts.Sum(part => part.Count));
        foreach (var part in parts) all.AddRange(part);
        return all;
    }
}
