using System.Globalization;
using System.Text;
using Wend.Graph.Indexes;
using Wend.Languages;
using Wend.Languages.Paths;

namespace Wend.Engine.XPath;

/// <summary>XPath's tests of a value, and its reading of numbers, on UTF-8.</summary>
internal static class ValueTests
{
    public static ValuePredicate Of(string function, Constant constant)
    {
        var part = Encoding.UTF8.GetBytes(constant.Text);
        return function == "contains" ? value => TextSearch.IndexOf<byte>(value, part) >= 0 : value => value.StartsWith(part);
    }

    /// <summary>Null if the comparison is of strings.</summary>
    public static double? NumberFor(Constant constant, Comparison comparison) =>
        constant.Kind == ConstantKind.String && comparison.IsEquality ? null : NumberOf(constant);

    public static ValuePredicate Against(Constant constant, Comparison comparison)
    {
        var text = Encoding.UTF8.GetBytes(constant.Text);
        if (NumberFor(constant, comparison) is not { } bound) return value => value.SequenceEqual(text) == comparison.IfEqual;
        return value => Holds(NumberOf(value), comparison, bound);
    }

    /// <summary>NaN differs from everything, and is in no order.</summary>
    public static bool Holds(double one, Comparison comparison, double other) =>
        one < other ? comparison.IfLess
        : one > other ? comparison.IfGreater
        : one == other ? comparison.IfEqual
        : comparison.IfLess && comparison.IfGreater;

    /// <summary>For a string or a number.</summary>
    public static double NumberOf(Constant constant) => constant.Kind == ConstantKind.String
        ? NumberOf(Encoding.UTF8.GetBytes(constant.Text))
        : double.Parse(constant.Text, CultureInfo.InvariantCulture);

    /// <summary>XPath's numbers have no exponent and no plus sign. Any other text is NaN.</summary>
    public static double NumberOf(ReadOnlySpan<byte> text)
    {
        const int MostExactDigits = 15;
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        var (whole, length) = (0L, 0);
        while (length < text.Length && length < MostExactDigits && char.IsAsciiDigit((char)text[length]))
        {
            whole = (10 * whole) + (text[length++] - '0');
        }
        if (length > 0 && length == text.Length) return whole;

        text = text.Trim(" \t\r\n"u8);
        return text is [not (byte)'+', ..] and [.., (>= (byte)'0' and <= (byte)'9') or (byte)'.']
            && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
    }
}
