using System.Globalization;
using System.Numerics;

namespace Wend.Cluster.Writing.Json;

/// <summary>A JSON number of any size and precision, in a form in which equal numbers are equal records.</summary>
/// <param name="IsNegative">False for zero.</param>
/// <param name="Digits">With no zero at either end, and so empty for zero.</param>
/// <param name="Exponent">The power of ten by which the digits are multiplied.</param>
internal readonly record struct ExactNumber(bool IsNegative, string Digits, BigInteger Exponent)
{
    public static ExactNumber Parse(string json)
    {
        var parts = json.TrimStart('-').Split('e', 'E');
        var (mantissa, exponent) = (parts[0], parts.ElementAtOrDefault(1) ?? "0");
        var significant = mantissa.Replace(".", "").TrimStart('0');
        var digits = significant.TrimEnd('0');
        if (digits.Length == 0) return new(IsNegative: false, "", 0);

        var decimalPlaces = mantissa.Contains('.') ? mantissa.Length - mantissa.IndexOf('.') - 1 : 0;
        var trailingZeros = significant.Length - digits.Length;
        var power = BigInteger.Parse(exponent, CultureInfo.InvariantCulture) - decimalPlaces + trailingZeros;
        return new(json.StartsWith('-'), digits, power);
    }
}
