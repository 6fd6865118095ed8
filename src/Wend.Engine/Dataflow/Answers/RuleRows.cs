using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Wend.Engine.Dataflow.Rewrites;
using Wend.Engine.Dataflow.Tables;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Languages.Rules;

namespace Wend.Engine.Dataflow.Answers;

/// <summary>Writes a worker's facts of <see cref="Outputs.Rows"/> as JSON.</summary>
internal sealed class RuleRows(Question question, Flow flow)
{
    private const int BytesPerSortedRow = 64;

    private readonly Relation _rows = flow[Outputs.Rows];
    private readonly int _cellCount = question.Columns?.Length ?? 1;
    private readonly DerivedObjects _objects = new(flow.Symbols, flow.Effort.Budget);
    private readonly ArrayBufferWriter<byte> _json = new();

    // Only with objects, where a row can change while its cells do not: each row as written, and the rows of each object.
    private readonly Dictionary<int, string> _written = [];
    private readonly KeyedRows _rowsByObject = new(1, 2, flow.Effort.Budget);
    private readonly WeightedRows<string> _distinct = new();

    private bool HasObjects => flow.Plan.Arities.ContainsKey(Outputs.Members);

    /// <summary>In a view, between steps.</summary>
    public long Count => HasObjects ? _distinct.Count : _rows.Rows.Count;

    public IEnumerable<(byte[] Key, Action<IBufferWriter<byte>> Write)> Sorted(bool isSet, bool withReasons)
    {
        if (HasObjects) _objects.Apply(flow[Outputs.Members]);
        var reasons = withReasons ? new Derivations(flow[Outputs.Reasons].Rows, flow.Symbols, flow.Effort.Budget) : null;
        var (keys, numbers) = (KeysOf(_cellCount + (withReasons ? 1 : 0)), Enumerable.Range(0, _rows.Rows.Count).ToArray());
        Array.Sort(keys, numbers, Utf8Text.Order);
        HashSet<string> seen = [];
        return keys.Zip(numbers).Where(row => !isSet || seen.Add(TextOf(row.Second)))
            .Select(row => (row.First, (Action<IBufferWriter<byte>>)(output => output.Write(JsonOf(row.Second, reasons)))));
    }

    /// <summary>For each step of a view, before the flow forgets it.</summary>
    public Weighted<string>[] Changes(bool isFill)
    {
        var changes = new WeightedRows<string>();
        if (HasObjects)
        {
            AddChangesOfObjects(changes);
        }
        else if (!isFill)
        {
            foreach (var number in _rows.Changes(isAdded: false)) changes.Add(TextOf(number), -1);
            foreach (var number in _rows.Changes(isAdded: true)) changes.Add(TextOf(number), 1);
        }
        return isFill ? [] : changes.ToArray();
    }

    private void AddChangesOfObjects(WeightedRows<string> changes)
    {
        HashSet<int> gone = [.. _rows.Changes(isAdded: false)], come = [.. _rows.Changes(isAdded: true)];
        int[] altered =
        [
            .. _objects.Apply(flow[Outputs.Members])
                .SelectMany(value => _rowsByObject.RowsOf([value]), (_, row) => (int)row[1]),
        ];
        foreach (var (numbers, weight) in ((IEnumerable<int>, int)[])
        [
            (gone.Union(altered), -1),
            (come.Union(altered).Except(gone), 1),
        ])
        {
            foreach (var number in numbers)
            {
                var text = weight > 0 ? _written[number] = TextOf(number) : _written.Remove(number, out var old) ? old : "";
                flow.Effort.Budget.Charge(weight * (BytesPerSortedRow + (2L * text.Length)));
                if (_distinct.Add(text, weight) == Math.Max(0, weight)) changes.Add(text, weight);
                foreach (var cell in _rows.Rows[number])
                {
                    if (flow.Symbols.IsObject(cell)) _rowsByObject.Add([cell, number], weight);
                }
            }
        }
    }

    private byte[][] KeysOf(int firstColumn)
    {
        Dictionary<(long Value, SortOrder Order), byte[]> known = [];
        var keys = new byte[_rows.Rows.Count][];
        for (var number = 0; number < keys.Length; number++)
        {
            _json.ResetWrittenCount();

            // A page leaves out a key that is like the one before, so none may be empty.
            _json.Write<byte>([0]);
            for (var column = firstColumn; column < _rows.Rows.Width; column++)
            {
                var (value, order) = (_rows.Rows[number][column], question.Orders.Length > column - firstColumn
                    ? question.Orders[column - firstColumn]
                    : SortOrder.BreakingTies);
                _json.Write(
                    CollectionsMarshal.GetValueRefOrAddDefault(known, (value, order), out _) ??=
                        SortKeys.Of(flow.Symbols.ValueOf(value), order));
            }
            flow.Effort.Budget.CheckCancelled();
            flow.Effort.Budget.Charge(BytesPerSortedRow + _json.WrittenCount);
            keys[number] = _json.WrittenSpan.ToArray();
        }
        return keys;
    }

    private string TextOf(int number) => Encoding.UTF8.GetString(JsonOf(number, null));

    private ReadOnlySpan<byte> JsonOf(int number, Derivations? reasons)
    {
        long CellAt(int column) => _rows.Rows[number][column];

        _json.ResetWrittenCount();
        if (question.Columns is null)
        {
            _objects.Write(CellAt(0), _json);
        }
        else
        {
            _json.WriteObject(
                question.Columns.Select((name, column) => (name, (Action)(() => _objects.Write(CellAt(column), _json)))));
        }
        if (reasons is null) return _json.WrittenSpan;

        byte[] members = [.. _json.WrittenSpan[..^1]];
        _json.ResetWrittenCount();
        _json.Write(members);
        _json.Write(members.Length > 1 ? ",\"why\":"u8 : "\"why\":"u8);
        reasons.Write(flow.Symbols.TextOf(CellAt(_cellCount)), _json);
        _json.Write("}"u8);
        return _json.WrittenSpan;
    }
}
