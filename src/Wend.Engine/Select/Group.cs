using Wend.Engine.Values;
using Wend.Languages.Select;

namespace Wend.Engine.Select;

/// <summary>What one binding gives to its group: the binding, and its values for each aggregate.</summary>
internal sealed record Share(string GroupKey, Bound Source, Value?[] Binding, Value[][] Values);

/// <summary>The bindings with one value for each key. Adding or removing one does not go through the others.</summary>
internal sealed class Group(Block block)
{
    private static readonly Comparer<Share> Order =
        Comparer<Share>.Create((left, right) => Bound.Order.Compare(left.Source, right.Source));

    private readonly SortedSet<Share> _shares = new(Order);
    private readonly Accumulator[] _accumulators =
        [.. block.Aggregates.Select(aggregate => new Accumulator(aggregate.Function, aggregate.IsDistinct))];

    /// <summary>It stands for the group: its keys are the group's, and its place is the row's.</summary>
    public Share? First => _shares.Min;

    /// <summary>The weight is 1 or -1.</summary>
    public void Add(Share share, int weight)
    {
        if (weight > 0) _shares.Add(share);
        else _shares.Remove(share);
        for (var at = 0; at < _accumulators.Length; at++)
        {
            foreach (var value in share.Values[at]) _accumulators[at].Add(value, weight);
        }
    }

    /// <summary>The binding for the block's head.</summary>
    public Value?[] Bind(Value?[] outer)
    {
        Value?[] binding = [.. First?.Binding ?? outer];
        foreach (var (at, aggregate) in block.Aggregates.Index())
        {
            var listed = _shares.SelectMany(share => share.Values[at]);
            Value[] values = aggregate.Function != "list"
                ? _accumulators[at].Result
                : [.. aggregate.IsDistinct ? listed.DistinctBy(Comparisons.KeyOf) : listed];
            binding[aggregate.Slot] = new Several(values);
        }
        return binding;
    }
}
