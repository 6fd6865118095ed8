using System.Globalization;
using System.Numerics;

namespace Wend.Engine.Values;

/// <summary>A sum with no rounding, so that taking a number out undoes adding it, in any order.</summary>
internal struct ExactSum
{
    private const int DecimalPlaces = Arithmetic.MostDecimalPlaces;

    /// <summary>Most numbers have no more places than this, and so few digits that they fit a long in these units.</summary>
    private const int ShortPlaces = 6;

    /// <summary>Enough for the 17 digits of the least double.</summary>
    private const int DoublePlaces = 341;

    private static readonly BigInteger DecimalUnit = BigInteger.Pow(10, DecimalPlaces);
    private static readonly BigInteger DoubleUnitsInDecimalUnit = BigInteger.Pow(10, DoublePlaces - DecimalPlaces);
    private static readonly BigInteger LargestDecimal = new BigInteger(decimal.MaxValue) * DecimalUnit;

    private static readonly BigInteger DecimalUnitsInShortUnit = BigInteger.Pow(10, DecimalPlaces - ShortPlaces);

    // The three are kept apart, since each is far slower than the one before, and mostly zero.
    private Int128 _ofShort;
    private BigInteger _ofDecimals;
    private BigInteger _ofDoubles;

    /// <summary>False if the value is no number.</summary>
    public bool TryAdd(Value value, long weight)
    {
        if (ShortUnitsOf(value.Text) is { } units) _ofShort += (Int128)units * weight;
        else if (value.IsNumeric) AddLong(value, weight);
        else return false;
        return true;
    }

    private static long? ShortUnitsOf(ReadOnlySpan<char> text)
    {
        const int MostWholeDigits = 12;
        var digits = text.StartsWith('-') ? text[1..] : text;
        var point = digits.IndexOf('.') is >= 0 and var found ? found : digits.Length;
        var places = Math.Max(0, digits.Length - point - 1);
        if (point is 0 or > MostWholeDigits || places > ShortPlaces) return null;

        var units = 0L;
        for (var at = 0; at < digits.Length; at++)
        {
            if (at == point) continue;
            if (!char.IsAsciiDigit(digits[at])) return null;
            units = (units * 10) + (digits[at] - '0');
        }
        for (; places < ShortPlaces; places++) units *= 10;
        return digits.Length < text.Length ? -units : units;
    }

    private void AddLong(Value number, long weight)
    {
        if (Arithmetic.DecimalOf(number) is { } exact)
        {
            var whole = decimal.Truncate(exact);
            var fraction = new BigInteger((exact - whole) * (decimal)DecimalUnit);
            _ofDecimals += weight * ((new BigInteger(whole) * DecimalUnit) + fraction);
            return;
        }
        var spelt = Arithmetic.ValueOf(number.Number).Text!.Split('e');
        var exponent = spelt is [_, var written] ? int.Parse(written, CultureInfo.InvariantCulture) : 0;
        var shifted = $"{spelt[0]}e{exponent + DoublePlaces}";
        _ofDoubles += weight * BigInteger.Parse(shifted, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    /// <param name="count">What to divide the sum by.</param>
    /// <param name="places">A decimal is rounded to so many, unless that would leave nothing of it.</param>
    public readonly Value Over(long count, int places = DecimalPlaces)
    {
        var ofDecimals = _ofDecimals + ((BigInteger)_ofShort * DecimalUnitsInShortUnit);
        var units = ofDecimals / count;
        if (_ofDoubles.IsZero && BigInteger.Abs(units) < LargestDecimal)
        {
            var exact = (decimal)(units / DecimalUnit) + ((decimal)(units % DecimalUnit) / (decimal)DecimalUnit);
            var rounded = Math.Round(exact, places);
            if (rounded != 0 || ofDecimals.IsZero) return Value.Of(rounded);
        }
        var all = ((ofDecimals * DoubleUnitsInDecimalUnit) + _ofDoubles) / count;
        var text = string.Create(CultureInfo.InvariantCulture, $"{all}e-{DoublePlaces}");
        return Arithmetic.Respelt(Arithmetic.ValueOf(double.Parse(text, CultureInfo.InvariantCulture)));
    }
}
