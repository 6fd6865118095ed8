using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>
/// A count, sum, mean, least or greatest, of values that come and go. All but the count skip what they cannot use.
/// </summary>
internal sealed class Accumulator(string function, bool isDistinct = false)
{
    private const int PlacesOfMean = 15;

    // Numbers that are equal but spelt differently are kept apart, so that the result does not depend on which came first.
    private static readonly Comparer<Value> Order = Comparer<Value>.Create((left, right) =>
        Comparisons.ByValue.Compare(left, right) is not 0 and var order ? order : string.CompareOrdinal(left.Text, right.Text));

    private Dictionary<string, int>? _distinct;
    private SortedDictionary<Value, int>? _sorted;
    private long _count;
    private ExactSum _sum;

    public Value[] Result => function switch
    {
        "count" => [Value.Of(_count)],
        "sum" => [_sum.Over(1)],
        _ when _count == 0 => [],
        "avg" => [_sum.Over(_count, PlacesOfMean)],
        _ =>
            [_sorted!.Keys.First() is { IsNumeric: true } number
                ? new Value(NodeKind.Number, number.Text)
                : Value.Of(_sorted.Keys.First().Text!)],
    };

    public static Value[] Of(string function, Value[] values)
    {
        var accumulator = new Accumulator(function);
        foreach (var value in values) accumulator.Add(value, 1);
        return accumulator.Result;
    }

    /// <summary>The weight is 1 or -1.</summary>
    public void Add(Value value, int weight)
    {
        Budget.Checkpoint();
        if (isDistinct && function is not ("min" or "max") && !Flips(Comparisons.KeyOf(value), weight)) return;
        if (function is "sum" or "avg")
        {
            if (!value.IsNumeric) return;
            _sum.Add(value, weight);
        }
        else if (function is "min" or "max")
        {
            if (value.Text is null || value.Kind == NodeKind.Null) return;
            _sorted ??= new(function == "min" ? Order : Comparer<Value>.Create((left, right) => Order.Compare(right, left)));
            if ((_sorted[value] = _sorted.GetValueOrDefault(value) + weight) == 0) _sorted.Remove(value);
        }
        _count += weight;
    }

    private bool Flips(string key, int weight)
    {
        var count = CollectionsMarshal.GetValueRefOrAddDefault(_distinct ??= [], key, out _) += weight;
        if (count == 0) _distinct.Remove(key);
        return count == (weight > 0 ? 1 : 0);
    }
}
