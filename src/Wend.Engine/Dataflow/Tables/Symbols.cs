using System.Buffers;
using System.Diagnostics;
using System.IO.Hashing;
using System.Text;
using Wend.Engine.Runtime;
using Wend.Engine.Values;
using Wend.Graph;
using Wend.Graph.Budgets;
using Wend.Graph.Collections;
using Wend.Graph.Documents;

namespace Wend.Engine.Dataflow.Tables;

/// <summary>
/// One worker's values as integers, equal just if the values are. A node is its id, and a whole number is held in the integer
/// itself. Anything else is an <b>entry</b>: a number in this table, which means nothing to another worker.
/// </summary>
internal sealed class Symbols
{
    /// <summary>What a function gives if it cannot use its arguments.</summary>
    public const long Nothing = long.MinValue;

    /// <summary>The kind of a value whose text is JSON: a list, a copy or a cell of a row.</summary>
    public const NodeKind Json = NodeKind.Array;

    /// <summary>The kind of a value that is no text, but the bytes of what a map has made.</summary>
    public const NodeKind Skeleton = NodeKind.Document;

    // The top bits are 0 for a node, 11 for a whole number, and 10 for an entry.
    private const long Zero = -(1L << 61);
    private const long LargestWhole = 1_000_000_000_000_000_000;

    // An entry's first byte is this, or has a scalar's kind in its low four bits and its type above them.
    private const byte ListMark = 0xFF;
    private const int BytesPerEntry = 48;
    private const int BytesPerValue = 72;

    private readonly NameTable _entries = new();
    private readonly ArrayBufferWriter<byte> _scratch = new();
    private readonly QueryBudget _budget;
    private Value?[] _scalars = [];

    public Symbols(QueryBudget budget)
    {
        _budget = budget;

        // The first number is Nothing's.
        _entries.Intern([ListMark]);
    }

    /// <summary>What it has charged to the budget.</summary>
    public long Bytes { get; private set; }

    public static bool IsNode(long value) => value >= 0;

    public static bool IsWhole(long value) => value >> 62 == -1;

    public static bool IsEntry(long value) => value >> 62 == -2;

    public static bool Fits(Int128 number) => Int128.Abs(number) <= LargestWhole;

    public static long OfWhole(long number) => Zero + number;

    public static long WholeOf(long value) => value - Zero;

    /// <summary>A whole number that stands for a hash.</summary>
    public static long OfHash(long hash) => OfWhole(hash % (LargestWhole - 11));

    public long Of(string text) => Of(NodeKind.String, text);

    /// <summary>A number gets one spelling, so that 1.50 is 1.5.</summary>
    public long Of(Value value) => value.Kind != NodeKind.Number ? Of(value.Kind, value.Text!, value.Type)
        : !value.IsNumeric ? Nothing
        : Arithmetic.DecimalOf(value) is not { } number ? Of(NodeKind.Number, Arithmetic.Respelt(value).Text!)
        : decimal.IsInteger(number) && Math.Abs(number) <= LargestWhole ? OfWhole((long)number)
        : Of(NodeKind.Number, Value.Of(number).Text!);

    public long Of(NodeKind kind, string text, LiteralType type = LiteralType.None)
    {
        _scratch.ResetWrittenCount();
        _scratch.Put((byte)((int)kind | ((int)type << 4)));
        Encoding.UTF8.GetBytes(text, _scratch);
        return OfEntry(_scratch.WrittenSpan);
    }

    public long Of(NodeKind kind, ReadOnlySpan<byte> text)
    {
        _scratch.ResetWrittenCount();
        _scratch.Put(kind);
        _scratch.Write(text);
        return OfEntry(_scratch.WrittenSpan);
    }

    public long OfList(Value[] list) => OfEntry(EntryFor(list));

    /// <summary>For the bytes of an entry, here or on another worker.</summary>
    public long OfEntry(ReadOnlySpan<byte> entry)
    {
        Budget.Checkpoint();
        if (_entries.Find(entry) is >= 0 and var known) return Nothing + known;

        // The table doubles.
        Charge(BytesPerEntry + (2L * entry.Length));
        return Nothing + _entries.Intern(entry);
    }

    public ReadOnlySpan<byte> EntryOf(long value) => _entries[(int)(value - Nothing)];

    /// <summary>The bytes that a list's entry would have, valid until the next call.</summary>
    public ReadOnlySpan<byte> EntryFor(Value[] list)
    {
        _scratch.ResetWrittenCount();
        _scratch.Put(ListMark);
        ValueCodec.Write(list, _scratch);
        return _scratch.WrittenSpan;
    }

    public static Value[] ListIn(ReadOnlySpan<byte> entry)
    {
        Debug.Assert(entry[0] == ListMark, "the entry is a list");
        ReadOnlyMemory<byte> bytes = entry[1..].ToArray();
        return ValueCodec.Take(ref bytes);
    }

    /// <summary>For anything but a node. A scalar is a list of one.</summary>
    public Value[] ListOf(long value) =>
        IsEntry(value) && EntryOf(value)[0] == ListMark ? ListIn(EntryOf(value)) : [ValueOf(value)];

    /// <summary>For anything but a node or a list.</summary>
    public Value ValueOf(long value)
    {
        Debug.Assert(!IsNode(value), "only a node's owner knows its value");
        if (IsWhole(value)) return Value.Of(WholeOf(value));

        var number = (int)(value - Nothing);
        RowSet.Grow(ref _scalars, number, _budget);
        if (_scalars[number] is { } known) return known;

        var entry = _entries[number];
        Charge(BytesPerValue + (2L * entry.Length));
        var text = Encoding.UTF8.GetString(entry[1..]);
        return _scalars[number] = new Value((NodeKind)(entry[0] & 0xF), text) { Type = (LiteralType)(entry[0] >> 4) };
    }

    public string TextOf(long value) => ValueOf(value).Text!;

    /// <summary>Null unless the subject is a node, and the value a scalar.</summary>
    public DerivedValue? DerivedValueOf(long subject, string label, long value) =>
        IsNode(subject) && !IsNode(value) && ValueOf(value) is { Kind: >= NodeKind.String and <= NodeKind.Null } scalar
            ? new(new NodeId(subject), label, scalar.Kind, scalar.Text!)
            : null;

    public bool IsOfKind(long value, NodeKind kind) => IsEntry(value) && EntryOf(value)[0] == (byte)kind;

    public bool IsObject(long value) => IsOfKind(value, NodeKind.Object);

    /// <summary>Whether it is an object that is only known to exist. No predicate's name starts as its id does.</summary>
    public bool IsUnknown(long value) => IsObject(value) && EntryOf(value)[1] == '?';

    /// <summary>The same on every worker.</summary>
    public long HashOf(long value) => IsEntry(value) ? (long)XxHash3.HashToUInt64(EntryOf(value)) : value;

    /// <summary>As a row shows it. An object is shown by its id.</summary>
    public string JsonOf(long value) => RowJson.Of(ValueOf(value));

    /// <summary>As a program would state it.</summary>
    public string Shown(long value) => IsObject(value) ? TextOf(value) : JsonOf(value);

    private void Charge(long bytes)
    {
        _budget.Charge(bytes);
        Bytes += bytes;
    }
}
