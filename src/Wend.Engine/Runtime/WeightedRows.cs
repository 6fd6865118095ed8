using System.Runtime.InteropServices;

namespace Wend.Engine.Runtime;

internal readonly record struct Weighted<T>(T Row, int Weight);

/// <summary>
/// Rows with signed weights: what every operator of a view takes and gives. A first evaluation is a change from
/// nothing, so it runs through the same code as any other. No row is kept with weight zero.
/// </summary>
internal sealed class WeightedRows<T>
    where T : notnull
{
    private readonly Dictionary<T, int> _weights = [];

    public int Count => _weights.Count;

    public IEnumerable<T> Rows => _weights.Keys;

    public int this[T row] => _weights.GetValueOrDefault(row);

    /// <summary>Returns the row's new weight.</summary>
    public int Add(T row, int weight)
    {
        var sum = CollectionsMarshal.GetValueRefOrAddDefault(_weights, row, out _) += weight;
        if (sum == 0) _weights.Remove(row);
        return sum;
    }

    public Weighted<T>[] ToArray()
    {
        var (rows, count) = (new Weighted<T>[Count], 0);
        foreach (var (row, weight) in _weights) rows[count++] = new(row, weight);
        return rows;
    }
}
