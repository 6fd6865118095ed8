namespace Wend.Graph.Collections;

internal static class Batches
{
    /// <summary>Cuts items into lists, each of which ends with the item that brings it to a weight.</summary>
    public static IEnumerable<List<T>> InBatches<T>(this IEnumerable<T> items, Func<T, long> weightOf, long usualWeight)
    {
        List<T> batch = [];
        var weight = 0L;
        foreach (var item in items)
        {
            batch.Add(item);
            weight += weightOf(item);
            if (weight < usualWeight) continue;
            yield return batch;
            (batch, weight) = ([], 0);
        }
        if (batch.Count > 0) yield return batch;
    }
}
