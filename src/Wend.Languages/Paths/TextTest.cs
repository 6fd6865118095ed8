using System.Text;

namespace Wend.Languages.Paths;

/// <summary>A comparison operator, as the orders of its operands for which it holds.</summary>
internal sealed record Comparison(string Symbol, bool IfLess, bool IfEqual, bool IfGreater)
{
    /// <summary>Longer symbols first, which is the order to try them in.</summary>
    public static IReadOnlyList<Comparison> All { get; } =
    [
        new("!=", true, false, true),
        new("<=", true, true, false),
        new(">=", false, true, true),
        new("=", false, true, false),
        new("<", true, false, false),
        new(">", false, false, true),
    ];

    public static Comparison Equal { get; } = All.First(comparison => comparison.Symbol == "=");

    public static Comparison NotEqual { get; } = All.First(comparison => comparison.Symbol == "!=");

    /// <summary>Whether it is <c>=</c> or <c>!=</c>, which need no order.</summary>
    public bool IsEquality => IfLess == IfGreater;

    /// <summary>The operator to use with the operands swapped.</summary>
    public Comparison Mirrored =>
        All.First(other => (other.IfLess, other.IfEqual, other.IfGreater) == (IfGreater, IfEqual, IfLess));

    public bool Accepts(int order) => order < 0 ? IfLess : order == 0 ? IfEqual : IfGreater;

    public override string ToString() => Symbol;
}

/// <summary>A test of the node's own text, which a node without text fails.</summary>
internal abstract class TextTest : Condition
{
    public override IEnumerable<Condition> Atoms => [];

    public static TextTest Against(Constant constant, Comparison comparison) => constant.Kind switch
    {
        ConstantKind.Number => new ComparesNumber(comparison, constant.Text),
        ConstantKind.Boolean => new ComparesBoolean(comparison, constant.Text),
        _ => new ComparesText(comparison, constant.Text),
    };

    public abstract bool Holds(ReadOnlySpan<byte> text);
}

/// <summary>A test of text, except at a boolean, which YAML may also spell <c>True</c> or <c>TRUE</c>.</summary>
internal sealed class ComparesBoolean(Comparison comparison, string constant) : TextTest
{
    public ComparesText AsText { get; } = new(comparison, constant);

    public override bool Holds(ReadOnlySpan<byte> text) => AsText.Holds(text);

    public bool HoldsAtBoolean(ReadOnlySpan<byte> text) => Holds(text[0] is (byte)'t' or (byte)'T' ? "true"u8 : "false"u8);

    public override string ToString() => $". {AsText.Comparison} {constant}";
}

internal sealed class ComparesText(Comparison comparison, string constant) : TextTest
{
    public string Written => constant;

    public Comparison Comparison => comparison;

    public byte[] Constant { get; } = Encoding.UTF8.GetBytes(constant);

    public override bool Holds(ReadOnlySpan<byte> text) => comparison.Accepts(text.SequenceCompareTo(Constant));

    public override string ToString() => $". {comparison} {QueryText.Quote(constant)}";
}

internal sealed class ComparesNumber(Comparison comparison, string constant) : TextTest
{
    public Comparison Comparison => comparison;

    public byte[] Constant { get; } = Encoding.UTF8.GetBytes(constant);

    public override bool Holds(ReadOnlySpan<byte> text) =>
        DecimalText.TryRead(text, out var number) && comparison.Accepts(number.CompareTo(DecimalText.Of(Constant)));

    public override string ToString() => $". {comparison} {constant}";
}

internal sealed class ContainsText(string part, bool atStart) : TextTest
{
    public byte[] Part { get; } = Encoding.UTF8.GetBytes(part);

    public override bool Holds(ReadOnlySpan<byte> text) =>
        atStart ? text.StartsWith(Part) : TextSearch.IndexOf<byte>(text, Part) >= 0;

    public override string ToString() => $"{(atStart ? "starts-with" : "contains")}(., {QueryText.Quote(part)})";
}

internal sealed class MatchesText(string written, Pattern pattern) : TextTest
{
    public override bool Holds(ReadOnlySpan<byte> text) => pattern.IsMatch(Encoding.UTF8.GetString(text));

    public override string ToString() => $"matches(., {QueryText.Quote(written)})";
}
