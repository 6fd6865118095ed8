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

    /// <summary>Starts work beside this thread's, for the same budget if there is one.</summary>
    public static Task<T> Start<T>(Func<T> work) => Budget.Current?.Fork(work) ?? Task.Run(work);

    public static List<T> Concat<T>(IReadOnlyCollection<List<T>> parts)
    {
        List<T> all = new(parts.Sum(part => part.Count));
        foreach (var part in parts) all.AddRange(part);
        return all;
    }
}
