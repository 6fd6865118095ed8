using System.Globalization;
using System.Text;
using Wend.Graph.Indexes;
using Wend.Languages;
using Wend.Languages.Paths;

namespace Wend.Engine.XPath;

/// <summary>XPath's tests of a string against a constant, on UTF-8.</summary>
internal static class ValueTests
{
    public static ValuePredicate Of(string function, Constant constant)
    {
        var part = Encoding.UTF8.GetBytes(constant.Text);
        return function == "contains" ? value => TextSearch.IndexOf<byte>(value, part) >= 0 : value => value.StartsWith(part);
    }

    /// <summary>Null if the comparison is of strings.</summary>
    public static double? NumberFor(Constant constant, Comparison comparison) =>
        constant.Kind != ConstantKind.String ? double.Parse(constant.Text, CultureInfo.InvariantCulture)
        : comparison.IfLess == comparison.IfGreater ? null
        : NumberOf(Encoding.UTF8.GetBytes(constant.Text));

    public static ValuePredicate Against(Constant constant, Comparison comparison)
    {
        var text = Encoding.UTF8.GetBytes(constant.Text);
        if (NumberFor(constant, comparison) is not { } bound) return value => value.SequenceEqual(text) == comparison.IfEqual;
        return value => NumberOf(value) is var number && (double.IsNaN(number) || double.IsNaN(bound))
            ? comparison is { IfLess: true, IfGreater: true }
            : comparison.Accepts(number.CompareTo(bound));
    }

    // XPath's numbers have no exponent and no plus sign.
    private static double NumberOf(ReadOnlySpan<byte> text)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        text = text.Trim(" \t\r\n"u8);
        return text is [not (byte)'+', ..] and [.., (>= (byte)'0' and <= (byte)'9') or (byte)'.']
            && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number)
            ? number
            : double.NaN;
    }
}
