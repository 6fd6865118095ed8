using System.Globalization;
using System.Numerics;
using Wend.Graph;
using Wend.Graph.Documents;

namespace Wend.Engine.Values;

/// <summary>
/// Arithmetic is decimal, so that 0.1 + 0.2 is 0.3. Where decimals cannot hold an operand or the result, it is done in doubles.
/// </summary>
internal static class Arithmetic
{
    public const int MostDecimalPlaces = 28;

    /// <summary>From here up, decimals keep more digits than doubles do.</summary>
    private const double LeastSafeDecimal = 1e-11;

    private const double LargestDecimal = 7.9e28;

    /// <summary>Null if the text is no number, or one that is too large or too small for a decimal.</summary>
    public static decimal? DecimalOf(Value value) =>
        value.Number is var number && Math.Abs(number) < LargestDecimal
        && decimal.TryParse(value.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact) && Holds(exact, number)
            ? exact
            : null;

    /// <exception cref="ProblemException">It is infinite.</exception>
    public static Value ValueOf(double number) => double.IsFinite(number)
        ? new Value(NodeKind.Number, (number + 0.0).ToString(CultureInfo.InvariantCulture).Replace("E+", "e").Replace('E', 'e'))
        : throw new ProblemException(ProblemKind.OverLimit, "a number is too large for arithmetic, which ends near 1e308");

    /// <summary>One spelling for a number, so that 1.50 is 1.5. No digit of one that decimals cannot hold is lost.</summary>
    public static Value Respelt(Value number)
    {
        if (DecimalOf(number) is { } exact) return Value.Of(exact);
        return double.IsFinite(number.Number) && ValueOf(number.Number) is var nearest && nearest.CompareNumberTo(number) == 0
            ? nearest
            : new Value(NodeKind.Number, number.Text);
    }

    /// <summary>Null if an argument is no number, or on division by zero.</summary>
    public static Value? Apply(string function, Value[] arguments)
    {
        var (left, right) = (arguments[0].Number, arguments.Length > 1 ? arguments[1].Number : 0);
        if (double.IsNaN(left) || double.IsNaN(right) || (function is "/" or "mod" && right == 0)) return null;

        var estimate = InDoubles(function, left, right);
        if (Math.Abs(estimate) < LargestDecimal && DecimalOf(arguments[0]) is { } one
            && (arguments.Length > 1 ? DecimalOf(arguments[1]) : 0) is { } other)
        {
            // Only these two can give digits beyond a decimal's last place.
            var exact = InDecimals(function, one, other);
            if (function is not ("*" or "/") || Holds(exact, estimate)) return Value.Of(exact);
        }
        return Respelt(ValueOf(estimate));
    }

    private static bool Holds(decimal exact, double number) =>
        Math.Abs(number) >= LeastSafeDecimal || Math.Abs((double)exact - number) <= Math.Abs(number) * 1e-15;

    private static decimal InDecimals(string function, decimal left, decimal right) => function == "round"
        ? Math.Round(left, (int)Math.Clamp(right, 0, MostDecimalPlaces), MidpointRounding.AwayFromZero)
        : Compute(function, left, right);

    private static double InDoubles(string function, double left, double right)
    {
        if (function != "round") return Compute(function, left, right);

        var scale = Math.Pow(10, (int)Math.Clamp(right, 0, 250));
        return Math.Abs(left) < LargestDecimal ? Math.Round(left * scale, MidpointRounding.AwayFromZero) / scale : left;
    }

    private static T Compute<T>(string function, T left, T right)
        where T : IFloatingPoint<T> => function switch
        {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "/" => left / right,
            "mod" => left % right,
            "abs" => T.Abs(left),
            "floor" => T.Floor(left),
            "ceiling" => T.Ceiling(left),
            _ => left,
        };
}
