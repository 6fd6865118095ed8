using System.Diagnostics;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Dataflow.Terms;

namespace Wend.Engine.Dataflow.Operators;

/// <summary>One group of an aggregate.</summary>
internal interface IFold
{
    /// <summary>Takes the share in a frame: a value, and in the next column its sort key.</summary>
    void Add(Columns share, long weight);

    long[] Results();
}

/// <summary>An aggregate. It takes all of a step's shares, and then tells how the results of their groups have changed.</summary>
/// <param name="newFold">Makes a group.</param>
/// <param name="result">The keys and the result.</param>
/// <param name="next">Takes the results.</param>
/// <param name="workspace">Whose it is.</param>
internal sealed class Reducer(Func<IFold> newFold, Columns result, Operator next, Workspace workspace) : IStepped
{
    private const int BytesPerGroup = 200;

    private readonly RowSet _keys = new(result.Count - 1, workspace.Budget);
    private readonly List<int> _touched = [];
    private Group?[] _groups = [];

    public int KeyCount => _keys.Width;

    public bool IsStirred => _touched.Count > 0;

    public Operator InputFrom(Columns keys, Columns share) => new Input(this, keys, share);

    /// <summary>With no keys there is one group, which has a count, a sum and a list even if it is empty.</summary>
    public void AddSoleGroup() => Touch([]);

    public void Apply(bool isAdding)
    {
        foreach (var number in _touched)
        {
            var group = _groups[number]!;
            var exists = group.ShareCount > 0 || KeyCount == 0;
            group.Next ??= exists ? group.Fold.Results() : [];
            foreach (var value in isAdding ? Without(group.Next, group.Results) : Without(group.Results, group.Next))
            {
                result.Load([.. _keys[number], value]);
                next.Push(0, isAdding ? 1 : -1);
            }
            if (!isAdding) continue;

            (group.Results, group.Next, group.IsTouched) = (group.Next, null, false);
            if (!exists || !workspace.IsLive) Drop(number);
        }
        if (isAdding) _touched.Clear();
    }

    private static IEnumerable<long> Without(long[] values, long[] others) => others is [] ? values : values.Except(others);

    private Group Touch(ReadOnlySpan<long> key)
    {
        var number = _keys.Add(key);
        RowSet.Grow(ref _groups, number, workspace.Budget);
        if (_groups[number] is null) workspace.Budget.Charge(BytesPerGroup);

        var group = _groups[number] ??= new Group(newFold());
        if (!group.IsTouched) _touched.Add(number);
        group.IsTouched = true;
        return group;
    }

    private void Drop(int number)
    {
        _groups[number] = null;
        if (workspace.IsLive) _keys.Remove(number);
        workspace.Budget.Charge(-BytesPerGroup);
    }

    private sealed class Input(Reducer reducer, Columns keys, Columns share) : Operator
    {
        private readonly long[] _key = new long[keys.Count];

        public override void Push(long rank, long weight)
        {
            keys.CopyTo(_key);
            var group = reducer.Touch(_key);
            group.ShareCount += weight;
            Debug.Assert(group.ShareCount >= 0, "a share goes only after it has come");
            group.Fold.Add(share, weight);
        }
    }

    private sealed class Group(IFold fold)
    {
        public IFold Fold => fold;

        public long ShareCount { get; set; }

        public long[] Results { get; set; } = [];

        /// <summary>The results after the step that is under way.</summary>
        public long[]? Next { get; set; }

        public bool IsTouched { get; set; }
    }
}
