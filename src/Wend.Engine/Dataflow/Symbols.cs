using System.IO.Hashing;
using System.Runtime.InteropServices;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph.Budgets;
using Wend.Graph.Documents;

namespace Wend.Engine.Dataflow;

/// <summary>
/// One worker's values as integers, equal just if the values are. A node is its id, and a whole number is held in the integer
/// itself. Anything else is a number in this table, which means nothing to another worker.
/// </summary>
internal sealed class Symbols(QueryBudget budget)
{
    /// <summary>What a function gives if it cannot use its arguments.</summary>
    public const long Nothing = long.MinValue;

    /// <summary>The kind of a value whose text is JSON: a list, a copy or a cell.</summary>
    public const NodeKind Json = NodeKind.Array;

    // The top bits are 0 for a node, 11 for a whole number, and 10 for an entry.
    private const long Zero = -(1L << 61);
    private const long LargestWhole = 1_000_000_000_000_000_000;
    private const int BytesPerEntry = 120;

    private readonly Dictionary<(NodeKind Kind, string Text), long> _numbers = [];
    private readonly List<Value> _values = [Value.Of("")];

    public int Count => _values.Count;

    public static bool IsNode(long value) => value >= 0;

    public static bool IsWhole(long value) => value >> 62 == -1;

    public static bool IsEntry(long value) => value >> 62 == -2;

    public static bool Fits(Int128 number) => Int128.Abs(number) <= LargestWhole;

    public static long OfWhole(long number) => Zero + number;

    public static long WholeOf(long value) => value - Zero;

    public long Of(string text) => Of(NodeKind.String, text);

    /// <summary>A number gets one spelling, so that 1.50 is 1.5.</summary>
    public long Of(Value value) => value.Kind != NodeKind.Number ? Of(value.Kind, value.Text!)
        : !value.IsNumeric ? Nothing
        : Arithmetic.DecimalOf(value) is not { } number ? Of(NodeKind.Number, Arithmetic.Respelt(value).Text!)
        : decimal.IsInteger(number) && Math.Abs(number) <= LargestWhole ? OfWhole((long)number)
        : Of(NodeKind.Number, Value.Of(number).Text!);

    public long Of(NodeKind kind, string text)
    {
        Budget.Checkpoint();
        if (_numbers.TryGetValue((kind, text), out var known)) return known;
        budget.Charge(BytesPerEntry + (2L * text.Length));
        _values.Add(new Value(kind, text));
        return _numbers[(kind, text)] = Nothing + _values.Count - 1;
    }

    /// <summary>For anything but a node.</summary>
    public Value ValueOf(long value) => IsWhole(value) ? Value.Of(WholeOf(value)) : _values[(int)(value - Nothing)];

    public string TextOf(long value) => ValueOf(value).Text!;

    public bool IsObject(long value) => IsEntry(value) && ValueOf(value).Kind == NodeKind.Object;

    /// <summary>The same on every worker.</summary>
    public long HashOf(long value) =>
        IsEntry(value) ? (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(TextOf(value).AsSpan())) : value;

    /// <summary>As a row shows it. An object is shown by its id.</summary>
    public string JsonOf(long value) => ValueOf(value) is var scalar && scalar.Kind == Json ? scalar.Text! : RowJson.Of(scalar);
}
