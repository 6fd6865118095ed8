using System.Diagnostics;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>A group of an aggregate of rules that needs no order: a count, sum, mean, least or greatest.</summary>
internal sealed class NumberFold(string function, Workspace workspace) : IFold
{
    private readonly Accumulator? _numbers = function == "count" ? null : new(function, onlyGrows: !workspace.IsLive);
    private long _count;

    public void Add(Columns share, long weight)
    {
        _count += weight;
        _numbers?.Add(workspace.Symbols.ValueOf(share[0]), weight);
    }

    public long[] Results() => _numbers is null
        ? [Symbols.OfWhole(_count)]
        : Array.ConvertAll(workspace.Warnings.ResultOf(_numbers), workspace.Symbols.Of);
}

/// <summary>A group of an aggregate of rules that goes by the order of its values.</summary>
internal sealed class OrderedFold(Reduction reduction, Workspace workspace) : IFold
{
    private const int BytesPerItem = 80;

    // A sort key ends with the places of the value's variables, so only the nearest nodes can tie.
    private static readonly Comparer<(string Key, long Value)> Order = Comparer<(string Key, long Value)>.Create((left, right) =>
        string.CompareOrdinal(left.Key, right.Key) is not 0 and var order ? order : left.Value.CompareTo(right.Value));

    private readonly SortedDictionary<(string Key, long Value), int> _items = new(Order);

    public void Add(Columns share, long weight)
    {
        var item = (workspace.Symbols.TextOf(share[1]), share[0]);
        workspace.Budget.Charge(BytesPerItem * weight);
        _items[item] = _items.GetValueOrDefault(item) + (int)weight;
        if (_items[item] == 0) _items.Remove(item);
    }

    public long[] Results()
    {
        var symbols = workspace.Symbols;
        var values = _items.SelectMany(item => Enumerable.Repeat(item.Key.Value, item.Value));
        var listed = reduction.IsDistinct || reduction.IsSelection ? values.Distinct() : values;
        return reduction.Function switch
        {
            "list" => [symbols.Of(Symbols.Json, $"[{LargeValues.Join(",", listed.Select(symbols.JsonOf))}]")],
            "string" => [symbols.Of(LargeValues.Join(reduction.Separator, listed.Select(symbols.TextOf)))],
            "first" => [.. listed.Take(reduction.Count)],
            "last" => [.. values.Reverse().Distinct().Take(reduction.Count)],
            "nth" => [.. listed.Skip(reduction.Count - 1).Take(1)],
            "nearest" => [.. _items.Keys.TakeWhile(item => item.Key == _items.Keys.First().Key).Select(item => item.Value)],
            _ => throw new UnreachableException(),
        };
    }
}

/// <summary>A group of a <see cref="Grouping"/>. Adding or removing one share does not go through the others.</summary>
internal sealed class GroupFold : IFold
{
    private const int BytesPerShare = 200;

    private readonly Grouping _grouping;
    private readonly Workspace _workspace;

    // Null for a list.
    private readonly Accumulator?[] _accumulators;

    // By sort key, which no two shares have in common. Where none goes and nothing is listed, the first is enough.
    private readonly SortedDictionary<byte[], Value[][]>? _shares;
    private Value[][]? _first;

    public GroupFold(Grouping grouping, Workspace workspace)
    {
        (_grouping, _workspace) = (grouping, workspace);
        _accumulators = Array.ConvertAll(grouping.Functions, function =>
            function.Function == "list" ? null : new Accumulator(function.Function, function.IsDistinct, !workspace.IsLive));
        _shares = workspace.IsLive || _accumulators.Contains(null) ? new(Utf8Text.Order) : null;
    }

    public void Add(Columns share, long weight)
    {
        if (share.Frame.ListAt(share.Slots[0]) is not [Several { Parts: var parts }]) return;

        for (var at = 0; at < _accumulators.Length; at++)
        {
            foreach (var value in parts[_grouping.FirstFunctionPart + at]) _accumulators[at]?.Add(value, weight);
        }
        if (parts[0] is not []) Order(parts, weight);
    }

    public long[] Results()
    {
        var first = _first ?? _shares?.Values.FirstOrDefault();
        var results = _accumulators.Select((accumulator, at) =>
            accumulator is null ? ListOf(at) : _workspace.Warnings.ResultOf(accumulator));
        var opening = first?[.._grouping.FirstFunctionPart] ?? [[new Encoded([0])]];
        return [_workspace.Symbols.OfList([new Several([.. opening, .. results])])];
    }

    private void Order(Value[][] parts, long weight)
    {
        var key = Encoded.BytesOf(parts[0]);
        if (_shares is null)
        {
            if (_first is null || key.AsSpan().SequenceCompareTo(Encoded.BytesOf(_first[0])) < 0) _first = parts;
            return;
        }

        Debug.Assert(Math.Abs(weight) == 1, "a sort key tells each share from all others");
        var texts = parts.Sum(part => part.Sum(value => (value as NodeValue)?.Bytes ?? (2L * (value.Text?.Length ?? 0))));
        _workspace.Budget.Charge(weight * (BytesPerShare + key.Length + texts));
        if (weight > 0) _shares.Add(key, parts);
        else _shares.Remove(key);
    }

    private Value[] ListOf(int function)
    {
        var listed = _shares!.Values.SelectMany(parts => parts[_grouping.FirstFunctionPart + function]);
        return [.. _grouping.Functions[function].IsDistinct ? listed.DistinctBy(Comparisons.KeyOf) : listed];
    }
}
