using System.Globalization;
using System.Text;
using Wend.Graph;
using Wend.Graph.Documents;
using Wend.Languages;

namespace Wend.Engine.Values;

/// <summary>The types of RDF literals that compare by value. A row shows each as a text.</summary>
internal enum LiteralType : byte
{
    None,
    Number,

    /// <summary>A date, or a date and a time.</summary>
    Moment,
}

/// <summary>
/// What a term gives. One of this very class is a scalar that the query stated or computed. Told apart by identity.
/// </summary>
internal class Value(NodeKind kind, string? text)
{
    private static readonly Value True = new(NodeKind.Boolean, "true");
    private static readonly Value False = new(NodeKind.Boolean, "false");

    public NodeKind Kind => kind;

    public string? Text => text;

    public LiteralType Type { get; init; }

    /// <summary>The double nearest to its text, or NaN if that is no number.</summary>
    public double Number => text is [(>= '0' and <= '9') or '-' or '+' or '.', ..] && text[^1] is (>= '0' and <= '9') or '.'
        && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    public bool IsNumeric => !double.IsNaN(Number);

    /// <summary>Its text, but YAML's <c>True</c> as <c>true</c>.</summary>
    public string? PlainText => kind == NodeKind.Boolean ? text?.ToLowerInvariant() : text;

    /// <summary>Its text, but for a moment the one spelling in which moments sort by time.</summary>
    public string? OrderedText => Type == LiteralType.Moment ? Literals.InstantOf(text!) : text;

    /// <summary>Its text, but for a document its name.</summary>
    public string? NameOrText =>
        this is NodeValue { Node: { IsGraphNode: false, Index: 0 } } document ? Encoding.UTF8.GetString(document.Place) : text;

    /// <summary>A node holds by being there, as in the conditions of paths.</summary>
    public bool IsTrue => this is NodeValue || (kind, text) is not (NodeKind.Boolean, "false");

    public static Value Of(bool truth) => truth ? True : False;

    public static Value Of(string text) => new(NodeKind.String, text);

    public static Value Of(long number) => new(NodeKind.Number, number.ToString(CultureInfo.InvariantCulture));

    public static Value Of(decimal number) =>
        new(NodeKind.Number, number.ToString("0.############################", CultureInfo.InvariantCulture));

    public static Value Of(Constant constant) => new(
        constant.Kind switch
        {
            ConstantKind.Number => NodeKind.Number,
            ConstantKind.Boolean => NodeKind.Boolean,
            _ => NodeKind.String,
        }, constant.Text);

    /// <summary>Compares two numeric values on all their digits.</summary>
    public int CompareNumberTo(Value other) => Number.CompareTo(other.Number) is var order && (order != 0 || text == other.Text)
        ? order
        : DecimalText.Of(Encoding.UTF8.GetBytes(text!)).CompareTo(DecimalText.Of(Encoding.UTF8.GetBytes(other.Text!)));
}

/// <summary>A node, with what its site told of it.</summary>
internal sealed class NodeValue(NodeId node, ReadOnlyMemory<byte> place, NodeKind kind, string? text) : Value(kind, text)
{
    public NodeId Node => node;

    /// <summary>The name of its source, or of a graph node itself.</summary>
    public ReadOnlySpan<byte> Place => place.Span;

    /// <summary>Whether a row shows its text, and not its id.</summary>
    public bool ShowsText { get; init; }

    public NodeDetails? Details { get; init; }

    /// <summary>About what it takes in memory.</summary>
    public long Bytes => 100 + (sizeof(char) * ((long)(Text?.Length ?? 0) + (Details?.Copy?.Length ?? 0)));

    public string Id => Details?.Id ?? Encoding.UTF8.GetString(Place);
}

/// <summary>What few queries want of a node.</summary>
internal sealed record NodeDetails(string? Id, string? Label, int Position, string? Copy);

/// <summary>An empty list is a member with no value.</summary>
internal readonly record struct Member(string Label, Value? Value, bool IsInList = false);

/// <summary>A new object, with the id that a Skolem function gave it, if any.</summary>
internal sealed class Made(Member[] members, string? key = null) : Value(NodeKind.Object, null)
{
    public Member[] Members => members;

    public string? Key => key;
}

/// <summary>A node and all below it, as JSON.</summary>
internal sealed class Copied(string json, string? label) : Value(NodeKind.Object, null)
{
    public string Json => json;

    public string? Label => label;
}

/// <summary>Several lists of values as one value, so that they take one column.</summary>
internal sealed class Several(params Value[][] parts) : Value(NodeKind.Array, null)
{
    public Value[][] Parts => parts;
}

/// <summary>A sort key, or a row as JSON.</summary>
internal sealed class Encoded(byte[] bytes) : Value(NodeKind.Array, null)
{
    public byte[] Bytes => bytes;

    /// <summary>The bytes of a list that holds just one of these.</summary>
    public static byte[] BytesOf(Value[] list) => ((Encoded)list[0]).Bytes;
}
