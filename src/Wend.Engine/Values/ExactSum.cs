using System.Globalization;
using System.Numerics;

namespace Wend.Engine.Values;

/// <summary>A sum with no rounding, so that taking a number out undoes adding it, in any order.</summary>
internal struct ExactSum
{
    private const int DecimalPlaces = Arithmetic.MostDecimalPlaces;

    /// <summary>Enough for the 17 digits of the least double.</summary>
    private const int DoublePlaces = 341;

    private static readonly BigInteger DecimalUnit = BigInteger.Pow(10, DecimalPlaces);
    private static readonly BigInteger DoubleUnitsInDecimalUnit = BigInteger.Pow(10, DoublePlaces - DecimalPlaces);
    private static readonly BigInteger LargestDecimal = new BigInteger(decimal.MaxValue) * DecimalUnit;

    // The two are kept apart, since the second is far wider and mostly zero.
    private BigInteger _ofDecimals;
    private BigInteger _ofDoubles;

    public void Add(Value number, int weight)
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
        var units = _ofDecimals / count;
        if (_ofDoubles.IsZero && BigInteger.Abs(units) < LargestDecimal)
        {
            var exact = (decimal)(units / DecimalUnit) + ((decimal)(units % DecimalUnit) / (decimal)DecimalUnit);
            var rounded = Math.Round(exact, places);
            if (rounded != 0 || _ofDecimals.IsZero) return Value.Of(rounded);
        }
        var all = ((_ofDecimals * DoubleUnitsInDecimalUnit) + _ofDoubles) / count;
        var text = string.Create(CultureInfo.InvariantCulture, $"{all}e-{DoublePlaces}");
        return Arithmetic.Respelt(Arithmetic.ValueOf(double.Parse(text, CultureInfo.InvariantCulture)));
    }
}
