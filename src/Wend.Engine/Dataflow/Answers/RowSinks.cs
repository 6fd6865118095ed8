using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Wend.Engine.Dataflow.Operators;
using Wend.Engine.Dataflow.Plans;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>Where a worker's share of <see cref="Results.Rows"/> goes.</summary>
internal abstract class RowSink
{
    public abstract long Count { get; }

    /// <param name="row">The sort key and the JSON.</param>
    public Operator InputFrom(Columns row) => new Input(this, row);

    /// <summary>Either is null where the plan does not make it.</summary>
    protected abstract void Add(byte[]? key, byte[]? json, long weight);

    private sealed class Input(RowSink sink, Columns row) : Operator
    {
        public override void Push(long rank, long weight) => sink.Add(BytesAt(0), BytesAt(1), weight);

        private byte[]? BytesAt(int column) =>
            Symbols.IsWhole(row[column]) ? null : Encoded.BytesOf(row.Frame.ListAt(row.Slots[column]));
    }
}

/// <summary>The rows of a query.</summary>
internal sealed class QueryRows(QueryBudget budget) : RowSink
{
    private readonly SortedRows _rows = new(budget);
    private AnswerRows? _pages;
    private long _count;

    public override long Count => _count;

    public Fields Next(long mostRows) => (_pages ??= _rows.InOrder()).Next(mostRows);

    protected override void Add(byte[]? key, byte[]? json, long weight)
    {
        _count += weight;
        if (json is null) return;

        Debug.Assert(weight == 1, "a sort key tells each row from all others");
        _rows.Add(key is null or [] ? [0] : key, json);
    }
}

/// <summary>The rows of a view, as a set. Equal rows come to one worker.</summary>
internal abstract class LiveRows : RowSink
{
    /// <summary>Null during the fill, whose rows are not wanted.</summary>
    protected WeightedRows<string>? Changes { get; private set; }

    public virtual Weighted<string>[] TakeChanges()
    {
        var changes = Changes?.ToArray() ?? [];
        Changes = new();
        return changes;
    }
}

/// <summary>Tells its rows apart by 128-bit hashes, so that it need not hold them.</summary>
internal sealed class AllLiveRows(QueryBudget budget) : LiveRows
{
    private readonly RowSet _hashes = new(2, budget);
    private long[] _weights = [];
    private long _changedBytes;

    public override long Count => _hashes.Count;

    protected override void Add(byte[]? key, byte[]? json, long weight)
    {
        var hash = XxHash128.HashToUInt128(json);
        var number = _hashes.Add([(long)hash, (long)(hash >> 64)]);
        RowSet.Grow(ref _weights, number, budget);

        var before = _weights[number];
        var after = _weights[number] += weight;
        Debug.Assert(after >= 0, "a row goes only after it has come");
        if (after == 0) _hashes.Remove(number);
        if (Changes is null || (before != 0 && after != 0)) return;

        if (Changes.Count == 0) _changedBytes = 0;
        budget.CheckRoom(_changedBytes += sizeof(char) * (long)json!.Length);
        Changes.Add(Encoding.UTF8.GetString(json), Math.Sign(weight));
    }
}

/// <summary>For a view with a limit. It holds all rows in order, since any may come to be among the first.</summary>
internal sealed class FirstLiveRows(long limit, QueryBudget budget) : LiveRows
{
    private const int BytesPerRow = 120;

    private readonly SortedDictionary<byte[], string> _ranked = new(Utf8Text.Order);
    private string[] _first = [];

    public override long Count => _first.Length;

    public override Weighted<string>[] TakeChanges()
    {
        foreach (var row in _first) Changes?.Add(row, -1);
        _first = [.. _ranked.Values.Distinct().Take((int)Math.Min(limit, int.MaxValue))];
        foreach (var row in _first) Changes?.Add(row, 1);
        return base.TakeChanges();
    }

    protected override void Add(byte[]? key, byte[]? json, long weight)
    {
        Debug.Assert(Math.Abs(weight) == 1, "a sort key tells each row from all others");
        budget.Charge(weight * (BytesPerRow + key!.Length + (2L * json!.Length)));
        if (weight > 0) _ranked.Add(key, Encoding.UTF8.GetString(json));
        else _ranked.Remove(key);
    }
}
