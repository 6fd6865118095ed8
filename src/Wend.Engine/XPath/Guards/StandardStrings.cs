using System.Globalization;
using Wend.Engine.Values;

namespace Wend.Engine.XPath.Guards;

/// <summary>XPath 1.0's string functions, where System.Xml's count UTF-16 units or write exponents.</summary>
internal static class StandardStrings
{
    public static string Spell(double number)
    {
        if (!double.IsFinite(number)) return number.ToString(CultureInfo.InvariantCulture);
        if (Math.Abs(number).ToString(CultureInfo.InvariantCulture).Split('E') is not [var mantissa, var power])
        {
            return (number + 0.0).ToString(CultureInfo.InvariantCulture);
        }
        var (digits, exponent) = (mantissa.Replace(".", ""), int.Parse(power, CultureInfo.InvariantCulture));
        var unsigned = exponent < 0 ? $"0.{new string('0', -exponent - 1)}{digits}"
            : exponent + 1 < digits.Length ? digits.Insert(exponent + 1, ".")
            : digits.PadRight(exponent + 1, '0');
        return number < 0 ? $"-{unsigned}" : unsigned;
    }

    /// <param name="text">The string.</param>
    /// <param name="first">From 1.</param>
    /// <param name="length">Null for all the rest.</param>
    public static string Substring(string text, double first, double? length)
    {
        var start = Math.Floor(first + 0.5);
        var end = length is { } some ? start + Math.Floor(some + 0.5) : double.PositiveInfinity;
        return double.IsNaN(start) ? "" : ScalarFunctions.Between(text, start, end);
    }
}
