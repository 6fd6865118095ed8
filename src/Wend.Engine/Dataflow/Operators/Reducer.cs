using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Values;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>
/// An aggregate. It takes all of a step's solutions, and then tells how the results of their groups have changed.
/// </summary>
/// <param name="reduction">The function.</param>
/// <param name="solution">The keys, the value and its sort key.</param>
/// <param name="result">The keys and the result.</param>
/// <param name="next">Takes the results.</param>
/// <param name="flow">Whose it is.</param>
internal sealed class Reducer(Reduction reduction, Columns solution, Columns result, Operator next, Flow flow) : Operator
{
    private const int BytesPerGroup = 200;
    private const int BytesPerItem = 80;

    private readonly RowSet _keys = new(result.Count - 1, flow.Effort.Budget);
    private readonly long[] _row = new long[solution.Count];
    private readonly List<int> _touched = [];
    private Group?[] _groups = [];

    private Symbols Symbols => flow.Symbols;

    public override void Push(long rank, long weight)
    {
        solution.CopyTo(_row);
        var (group, value) = (Touch(_row.AsSpan(0, _keys.Width)), _row[^2]);
        group.Count += weight;
        if (reduction.Function == "count") return;
        if (reduction.Function is "sum" or "avg" or "min" or "max")
        {
            (group.Numbers ??= new Accumulator(reduction.Function)).Add(Symbols.ValueOf(value), (int)weight);
            return;
        }
        group.Items ??= new(Group.Order);
        var item = (Symbols.TextOf(_row[^1]), value);
        flow.Effort.Budget.Charge(BytesPerItem * weight);
        if ((group.Items[item] = group.Items.GetValueOrDefault(item) + (int)weight) == 0) group.Items.Remove(item);
    }

    /// <summary>With no keys there is one group, which has a count, a sum and a list even if it is empty.</summary>
    public void AddSoleGroup() => Touch([]);

    /// <summary>Is called first to take old results away, unless there can be none, and then to add the new.</summary>
    public void Apply(bool isAdding)
    {
        foreach (var number in _touched)
        {
            var group = _groups[number]!;
            group.Next ??= group.Count > 0 || _keys.Width == 0 ? ResultsOf(group) : [];
            foreach (var value in isAdding ? group.Next.Except(group.Results) : group.Results.Except(group.Next))
            {
                result.Load([.. _keys[number], value]);
                next.Push(0, isAdding ? 1 : -1);
            }
            if (!isAdding) continue;
            (group.Results, group.Next, group.IsTouched) = (group.Next, null, false);
            if (group.Count > 0 || _keys.Width == 0) continue;
            _groups[number] = null;
            _keys.Remove(number);
            flow.Effort.Budget.Charge(-BytesPerGroup);
        }
        if (isAdding) _touched.Clear();
    }

    private Group Touch(ReadOnlySpan<long> key)
    {
        var number = _keys.Add(key);
        RowSet.Grow(ref _groups, number, flow.Effort.Budget);
        if (_groups[number] is null) flow.Effort.Budget.Charge(BytesPerGroup);
        var group = _groups[number] ??= new Group();
        if (!group.IsTouched) _touched.Add(number);
        group.IsTouched = true;
        return group;
    }

    private long[] ResultsOf(Group group)
    {
        var items = group.Items ?? [];
        var values = items.SelectMany(item => Enumerable.Repeat(item.Key.Value, item.Value));
        var listed = reduction.IsDistinct || reduction.IsSelection ? values.Distinct() : values;
        return reduction.Function switch
        {
            "count" => [Symbols.OfWhole(group.Count)],
            "list" => [Symbols.Of(Symbols.Json, $"[{LargeValues.Join(",", listed.Select(Symbols.JsonOf))}]")],
            "string" => [Symbols.Of(LargeValues.Join(reduction.Separator, listed.Select(Symbols.TextOf)))],
            "first" => [.. listed.Take(reduction.Count)],
            "last" => [.. values.Reverse().Distinct().Take(reduction.Count)],
            "nth" => [.. listed.Skip(reduction.Count - 1).Take(1)],
            "nearest" => [.. items.Keys.TakeWhile(item => item.Key == items.Keys.First().Key).Select(item => item.Value)],
            _ => [.. (group.Numbers ?? new Accumulator(reduction.Function)).Result.Select(Symbols.Of)],
        };
    }

    private sealed class Group
    {
        // A sort key ends with the places of the value's variables, so only the nearest nodes can tie.
        public static Comparer<(string Key, long Value)> Order { get; } =
            Comparer<(string Key, long Value)>.Create((left, right) =>
                string.CompareOrdinal(left.Key, right.Key) is not 0 and var order ? order : left.Value.CompareTo(right.Value));

        public long Count { get; set; }

        public Accumulator? Numbers { get; set; }

        public SortedDictionary<(string Key, long Value), int>? Items { get; set; }

        public long[] Results { get; set; } = [];

        public long[]? Next { get; set; }

        public bool IsTouched { get; set; }
    }
}
