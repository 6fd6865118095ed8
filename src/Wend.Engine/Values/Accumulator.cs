using System.Diagnostics;
using System.Runtime.InteropServices;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>
/// A count, sum, mean, least or greatest, of values that come and go. All but the count skip what they cannot use.
/// </summary>
/// <param name="function">Its name.</param>
/// <param name="isDistinct">Whether values that a row shows alike count once.</param>
/// <param name="onlyGrows">Whether no value goes, so that only the best need be kept.</param>
internal sealed class Accumulator(string function, bool isDistinct = false, bool onlyGrows = false)
{
    private const int PlacesOfMean = 15;

    // Numbers that are equal but spelt differently are kept apart, so that the result does not depend on which came first.
    public static readonly Comparer<Value> Order = Comparer<Value>.Create((left, right) =>
        Comparisons.ByValue.Compare(left, right) is not 0 and var order ? order : string.CompareOrdinal(left.Text, right.Text));

    private static readonly Comparer<Value> Reversed = Comparer<Value>.Create((left, right) => Order.Compare(right, left));

    private readonly bool _adds = function is "sum" or "avg";
    private readonly Comparer<Value>? _bestFirst = function switch { "min" => Order, "max" => Reversed, _ => null };
    private Dictionary<string, long>? _distinct;
    private SortedDictionary<Value, long>? _sorted;
    private Value? _best;
    private long _count;
    private ExactSum _sum;

    /// <summary>A text that a sum or a mean has skipped, since it has digits but is no number.</summary>
    public string? Skipped { get; private set; }

    public Value[] Result => function switch
    {
        "count" => [Value.Of(_count)],
        "sum" => [_sum.Over(1)],
        _ when _count == 0 => [],
        "avg" => [_sum.Over(_count, PlacesOfMean)],
        _ => [Plain(_best ?? _sorted!.Keys.First())],
    };

    public void Add(Value value, long weight)
    {
        Budget.Checkpoint();
        if (isDistinct && _bestFirst is null) weight = ChangeOfDistinct(Comparisons.KeyOf(value), weight);
        if (weight == 0) return;

        if (_adds && !_sum.TryAdd(value, weight))
        {
            if (Skipped is null && value.Text?.Any(char.IsDigit) == true) Skipped = value.Text;
            return;
        }
        if (_bestFirst is not null)
        {
            if (value.Text is null || value.Kind == NodeKind.Null) return;
            Rank(value, weight);
        }
        _count += weight;
    }

    private static Value Plain(Value best) => best.IsNumeric ? new Value(NodeKind.Number, best.Text) : Value.Of(best.Text!);

    private void Rank(Value value, long weight)
    {
        if (onlyGrows)
        {
            Debug.Assert(weight > 0, "no value goes");
            if (_best is null || _bestFirst!.Compare(value, _best) < 0) _best = value;
            return;
        }

        _sorted ??= new(_bestFirst);
        _sorted[value] = _sorted.GetValueOrDefault(value) + weight;
        if (_sorted[value] == 0) _sorted.Remove(value);
    }

    /// <summary>1 if the key comes, -1 if it goes, and otherwise 0.</summary>
    private int ChangeOfDistinct(string key, long weight)
    {
        var count = CollectionsMarshal.GetValueRefOrAddDefault(_distinct ??= [], key, out _) += weight;
        if (count == 0) _distinct.Remove(key);
        return Math.Sign(count) - Math.Sign(count - weight);
    }
}
