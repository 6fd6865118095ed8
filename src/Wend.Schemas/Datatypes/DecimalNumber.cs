namespace Wend.Schemas.Datatypes;

/// <summary>A decimal number of any length.</summary>
/// <param name="Sign">-1, 0 or 1.</param>
/// <param name="Whole">The digits before the point, with no zero at the start.</param>
/// <param name="Fraction">Those after it, with no zero at the end.</param>
internal sealed record DecimalNumber(int Sign, string Whole, string Fraction)
{
    public static DecimalNumber? Parse(ReadOnlySpan<char> text)
    {
        var digits = text is ['+' or '-', .. var unsigned] ? unsigned : text;
        var point = digits.IndexOf('.');
        var whole = point < 0 ? digits : digits[..point];
        var fraction = point < 0 ? [] : digits[(point + 1)..];
        if (whole.Length + fraction.Length == 0) return null;
        if (whole.ContainsAnyExceptInRange('0', '9') || fraction.ContainsAnyExceptInRange('0', '9')) return null;

        whole = whole.TrimStart('0');
        fraction = fraction.TrimEnd('0');
        var sign = whole.Length + fraction.Length == 0 ? 0 : text[0] == '-' ? -1 : 1;
        return new DecimalNumber(sign, whole.ToString(), fraction.ToString());
    }

    public int CompareTo(DecimalNumber other)
    {
        if (Sign != other.Sign) return Sign - other.Sign;
        var order = Whole.Length - other.Whole.Length;
        if (order == 0) order = string.CompareOrdinal(Whole, other.Whole);
        if (order == 0) order = string.CompareOrdinal(Fraction, other.Fraction);
        return Sign * order;
    }
}
